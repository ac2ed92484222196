(** Searches for a word, in terms of the slice at which it occurs. *)

From Seq Require Export Facts.Languages.

(** In a range that is searched from its end, [first] gives the greatest hit, or -1 if there is none. *)
Lemma first_reversed_spec test low high (k := first test (rev (range low high))) :
  k = -1 /\ (forall j, low <= j <= high -> test j = false) \/
  low <= k <= high /\ test k = true /\ (forall j, k < j <= high -> test j = false).
Proof.
  subst k; remember (Z.to_nat (high + 1 - low)) as n eqn:size; revert high size.
  induction n as [|n IH]; intros high size.
  - left; rewrite range_empty by lia; split; [easy|lia].
  - assert (range low high = range low (high - 1) ++ [high]) as ->.
    { unfold range; rewrite <- size, seq_S, map_app; cbn [map]; repeat f_equal; lia. }
    rewrite rev_unit; unfold first in *; cbn [find]; destruct (test high) eqn:here.
    + right; repeat split; try easy; lia.
    + destruct (IH (high - 1)) as [(? & none)|(? & ? & none)]; [lia|left|right];
        repeat split; try easy; try lia; intros j ?;
        (destruct (Z.eq_dec j high) as [->|]; [easy | apply none; lia]).
Qed.

Section Occurrences.
  Context {A : Type} `{Sort A}.
  Implicit Types (s t u : list A) (i j k n : Z).

  Lemma extract_from s i n : 0 <= i -> seq_extract s i n = take n (drop i s).
  Proof. intro; unfold seq_extract; case_if; [lia|easy]. Qed.

  Lemma extract_app_left s t i n : i + n <= seq_len s -> seq_extract (s ++ t) i n = seq_extract s i n.
  Proof.
    intro; unfold seq_extract; case_if; [easy|].
    rewrite drop_app, take_app, (take_none (n - _)) by lengths; apply app_nil_r.
  Qed.

  Lemma prefixof_take t s : seq_prefixof t s = true <-> t = take (seq_len t) s.
  Proof.
    rewrite prefixof_spec; split; [intros (u & ->); now rewrite take_exact|].
    intro front; exists (drop (seq_len t) s); rewrite front at 1; now rewrite take_drop.
  Qed.

  Lemma prefixof_app_left u s t : seq_len u <= seq_len s -> seq_prefixof u (s ++ t) = seq_prefixof u s.
  Proof.
    intro; apply eq_true_iff_eq.
    now rewrite !prefixof_take, take_app, (take_none _ t), app_nil_r by lia.
  Qed.

  Lemma contains_extract s i n : seq_contains s (seq_extract s i n) = true.
  Proof.
    apply contains_spec; unfold seq_extract; case_if; [now exists [], s|].
    exists (take i s), (drop n (drop i s)); now rewrite !take_drop.
  Qed.

  (** [t] occurs in [s] at [k]. The bounds only matter if [t] is empty. *)
  Definition occurs s t k := 0 <= k <= seq_len s - seq_len t /\ t = seq_extract s k (seq_len t).

  Lemma occurs_of_slice s t k : 0 <= k <= seq_len s -> t = seq_extract s k (seq_len t) -> occurs s t k.
  Proof. intros ? slice; split; [apply (f_equal seq_len) in slice; lengths | easy]. Qed.

  Lemma occurs_prefixof s t k : occurs s t k <-> 0 <= k <= seq_len s /\ seq_prefixof t (drop k s) = true.
  Proof.
    rewrite prefixof_take; split; intros (? & slice).
    - split; [lengths | now rewrite <- extract_from].
    - apply occurs_of_slice; [easy | now rewrite extract_from].
  Qed.

  Lemma indexof_least s t i (k := seq_indexof s t i) :
    k = -1 /\ (forall j, 0 <= i <= j -> ~ occurs s t j) \/
    0 <= i <= k /\ occurs s t k /\ (forall j, i <= j < k -> ~ occurs s t j).
  Proof.
    subst k; setoid_rewrite occurs_prefixof; unfold seq_indexof, seq_prefixof.
    destruct (indexof_re_spec s (seq_to_re t) i) as [(? & none)|(? & ? & ? & none)]; [left|right];
      repeat split; try easy; try lia; intros j ? (? & hit); now rewrite none in hit by lia.
  Qed.

  Lemma last_indexof_greatest s t (k := seq_last_indexof s t) :
    k = -1 /\ (forall j, ~ occurs s t j) \/ occurs s t k /\ (forall j, occurs s t j -> j <= k).
  Proof.
    subst k; setoid_rewrite occurs_prefixof; unfold seq_last_indexof, positions.
    destruct (first_reversed_spec (fun k => seq_prefixof t (drop k s)) 0 (seq_len s))
      as [(? & none)|(? & ? & none)]; [left|right]; (split; [easy|]); intros j (? & hit).
    - now rewrite none in hit.
    - apply Z.nlt_ge; intro; now rewrite none in hit.
  Qed.
End Occurrences.
