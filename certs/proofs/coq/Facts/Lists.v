(** Lengths, [take], [drop], ranges and first hits. *)

From Seq Require Export Facts.Reflection.

Section Lists.
  Context {A : Type}.
  Implicit Types (s t u : list A) (i k n : Z).

  Lemma len_nonneg s : 0 <= seq_len s.
  Proof. unfold seq_len; lia. Qed.
  Lemma len_nil : seq_len (@nil A) = 0.
  Proof. reflexivity. Qed.
  Lemma len_cons e s : seq_len (e :: s) = 1 + seq_len s.
  Proof. unfold seq_len; cbn [length]; lia. Qed.
  Lemma len_app s t : seq_len (s ++ t) = seq_len s + seq_len t.
  Proof. unfold seq_len; rewrite app_length; lia. Qed.
  Lemma len_rev s : seq_len (rev s) = seq_len s.
  Proof. unfold seq_len; now rewrite rev_length. Qed.
  Lemma len_map {B} (f : A -> B) s : seq_len (map f s) = seq_len s.
  Proof. unfold seq_len; now rewrite map_length. Qed.
  Lemma len_zero s : seq_len s <= 0 -> s = [].
  Proof. destruct s; [easy | unfold seq_len; cbn [length]; lia]. Qed.

  Lemma take_firstn n s : take n s = firstn (Z.to_nat n) s.
  Proof.
    revert n; induction s as [|e s IH]; intro n; cbn [take]; [now rewrite firstn_nil|].
    case_if; [|now replace (Z.to_nat n) with O by lia].
    replace (Z.to_nat n) with (S (Z.to_nat (n - 1))) by lia; now rewrite IH.
  Qed.
  Lemma drop_skipn n s : drop n s = skipn (Z.to_nat n) s.
  Proof.
    revert n; induction s as [|e s IH]; intro n; cbn [drop]; [now rewrite skipn_nil|].
    case_if; [|now replace (Z.to_nat n) with O by lia].
    replace (Z.to_nat n) with (S (Z.to_nat (n - 1))) by lia; now rewrite IH.
  Qed.

  Lemma len_take n s : seq_len (take n s) = Z.max 0 (Z.min n (seq_len s)).
  Proof. unfold seq_len; rewrite take_firstn, firstn_length; lia. Qed.
  Lemma len_drop n s : seq_len (drop n s) = Z.max 0 (seq_len s - Z.max 0 n).
  Proof. unfold seq_len; rewrite drop_skipn, skipn_length; lia. Qed.
  Lemma len_extract s i n :
    seq_len (seq_extract s i n) = if i <? 0 then 0 else Z.max 0 (Z.min n (seq_len s - i)).
  Proof. unfold seq_extract; case_if; [easy|]; rewrite len_take, len_drop; lia. Qed.

  Lemma take_drop n s : take n s ++ drop n s = s.
  Proof. rewrite take_firstn, drop_skipn; apply firstn_skipn. Qed.
  Lemma take_none n s : n <= 0 -> take n s = [].
  Proof. intro; apply len_zero; rewrite len_take; lia. Qed.
  Lemma drop_all n s : seq_len s <= n -> drop n s = [].
  Proof. intro; apply len_zero; rewrite len_drop; lia. Qed.
  Lemma drop_none n s : n <= 0 -> drop n s = s.
  Proof. intro; rewrite <- (take_drop n s) at 2; now rewrite take_none. Qed.
  Lemma take_all n s : seq_len s <= n -> take n s = s.
  Proof. intro; rewrite <- (take_drop n s) at 2; now rewrite drop_all, app_nil_r. Qed.

  Lemma take_app n s t : take n (s ++ t) = take n s ++ take (n - seq_len s) t.
  Proof. rewrite !take_firstn, firstn_app; unfold seq_len; do 2 f_equal; lia. Qed.
  Lemma drop_app n s t : drop n (s ++ t) = drop n s ++ drop (n - seq_len s) t.
  Proof. rewrite !drop_skipn, skipn_app; unfold seq_len; do 2 f_equal; lia. Qed.
  Lemma take_exact n s t : n = seq_len s -> take n (s ++ t) = s.
  Proof. intro; rewrite take_app, take_all, take_none by lia; apply app_nil_r. Qed.
  Lemma drop_exact n s t : n = seq_len s -> drop n (s ++ t) = t.
  Proof. intro; now rewrite drop_app, drop_all, drop_none by lia. Qed.

  Lemma take_take k n s : take k (take n s) = take (Z.min k n) s.
  Proof. rewrite !take_firstn, firstn_firstn; f_equal; lia. Qed.
  Lemma drop_take k n s : 0 <= k -> drop k (take n s) = take (n - k) (drop k s).
  Proof. intro; rewrite !take_firstn, !drop_skipn, skipn_firstn_comm; f_equal; lia. Qed.
  Lemma drop_drop k n s : 0 <= k -> 0 <= n -> drop k (drop n s) = drop (n + k) s.
  Proof.
    revert n; induction s as [|e s IH]; intros n ? ?; [easy|].
    destruct (Z.eq_dec n 0) as [->|]; [easy|]; cbn [drop].
    do 2 (case_if; try lia); rewrite IH by lia; f_equal; lia.
  Qed.

  Lemma split_at k s : 0 <= k <= seq_len s -> exists t u, s = t ++ u /\ seq_len t = k.
  Proof. intro; exists (take k s), (drop k s); rewrite take_drop, len_take; split; [easy|lia]. Qed.

  Lemma app_same_length s t s2 t2 : s ++ t = s2 ++ t2 -> seq_len s = seq_len s2 -> s = s2 /\ t = t2.
  Proof.
    intros same_text same_length; split.
    - rewrite <- (take_exact _ s t eq_refl), same_text; now apply take_exact.
    - rewrite <- (drop_exact _ s t eq_refl), same_text; now apply drop_exact.
  Qed.

  Lemma extract_middle s t u i n : i = seq_len s -> n = seq_len t -> seq_extract (s ++ t ++ u) i n = t.
  Proof.
    intros; pose proof (len_nonneg s); unfold seq_extract; case_if; [lia|].
    now rewrite drop_exact, take_exact.
  Qed.

  Lemma split_around k s : 0 <= k < seq_len s -> exists t e u, s = t ++ e :: u /\ seq_len t = k.
  Proof.
    intro; destruct (split_at k s) as (t & [|e u] & -> & ?); [lia| |eauto].
    rewrite app_nil_r in *; lia.
  Qed.

  Lemma nth_middle `{Outside A} s e t i : i = seq_len s -> seq_nth (s ++ e :: t) i = e.
  Proof. intro; unfold seq_nth, seq_at; now rewrite (extract_middle s [e] t). Qed.
End Lists.

#[global] Hint Rewrite @len_nil @len_cons @len_app @len_rev @len_map @len_take @len_drop @len_extract : len.

(** Linear arithmetic that knows the lengths of lists. *)
Ltac lengths :=
  autorewrite with len in *;
  repeat match goal with
         | |- context [seq_len ?s] => note_nonneg s
         | _ : context [seq_len ?s] |- _ => note_nonneg s
         end;
  repeat case_if; try lia;
  repeat match goal with _ : context [if ?c then _ else _] |- _ => destruct c eqn:? end; lia
with note_nonneg s :=
  lazymatch goal with _ : 0 <= seq_len s |- _ => fail | _ => pose proof (len_nonneg s) end.

Lemma in_range k low high : In k (range low high) <-> low <= k <= high.
Proof.
  unfold range; rewrite in_map_iff; split.
  - intros (n & <- & inside%in_seq); lia.
  - exists (Z.to_nat (k - low)); rewrite in_seq; lia.
Qed.

Lemma range_empty low high : high < low -> range low high = [].
Proof. intro; unfold range; now replace (Z.to_nat _) with O by lia. Qed.

Lemma range_step low high : low <= high -> range low high = low :: range (low + 1) high.
Proof.
  intro; unfold range.
  replace (Z.to_nat (high + 1 - low)) with (S (Z.to_nat (high + 1 - (low + 1)))) by lia.
  cbn [seq map]; rewrite <- seq_shift, map_map; f_equal; [lia | apply map_ext; lia].
Qed.

Lemma exists_in_range test low high :
  existsb test (range low high) = true <-> exists k, low <= k <= high /\ test k = true.
Proof. rewrite existsb_exists; now setoid_rewrite in_range. Qed.

(** [first] gives the least hit of a range, or -1 if there is none. *)
Lemma first_spec test low high (k := first test (range low high)) :
  k = -1 /\ (forall j, low <= j <= high -> test j = false) \/
  low <= k <= high /\ test k = true /\ (forall j, low <= j < k -> test j = false).
Proof.
  subst k; remember (Z.to_nat (high + 1 - low)) as n eqn:size; revert low size.
  induction n as [|n IH]; intros low size.
  - left; rewrite range_empty by lia; split; [easy|lia].
  - rewrite range_step by lia; unfold first in *; cbn [find]; destruct (test low) eqn:here.
    + right; repeat split; try easy; lia.
    + destruct (IH (low + 1)) as [(? & none)|(? & ? & none)]; [lia|left|right];
        repeat split; try easy; try lia; intros j ?;
        (destruct (Z.eq_dec j low) as [->|]; [easy | apply none; lia]).
Qed.
