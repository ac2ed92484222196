(** Replacements: their pre-images, their first match and their lengths. *)

From Seq Require Import Statements Facts.Languages Facts.Matches.

Section Preimages.
  Context {A : Type}.
  Implicit Types (s t u : list A) (q r : regex A).

  Lemma replace_re_empty q u s : q [] = true -> seq_replace_re s q u = u ++ s.
  Proof.
    intro; rewrite replace_re_replaces; unfold starts; now rewrite shortest_empty, drop_none.
  Qed.

  Lemma unreplace_minimal q u r s :
    q [] = false -> re_unreplace (minimal q) u r s = r (seq_replace_re s q u).
  Proof.
    intro no_empty; revert r; induction s as [|e s IH]; intro r; cbn [re_unreplace seq_replace_re].
    - now rewrite starts_nil, no_empty.
    - unfold andb at 1; rewrite exists_minimal, starts_minimal, IH by easy.
      destruct (starts q (e :: s)); [apply orb_false_r | easy].
  Qed.

  Lemma unreplace_all_minimal `{Sort A} q u r s :
    re_unreplace_all (minimal (nonempty q)) u r s = r (seq_replace_re_all s q u).
  Proof.
    revert r; induction s as [[|e s] IH] using shorter_induction; intro r; [easy|].
    rewrite replace_re_all_replaces; unfold re_unreplace_all; cbn [unreplace_from Z.ltb Z.compare].
    rewrite exists_minimal by apply nonempty_nil.
    rewrite starts_minimal, !unreplace_from_drop, !IH by lengths.
    destruct (starts _ (e :: s)) eqn:hit; [|now rewrite (drop_none 0)].
    apply shortest_positive in hit; [|apply nonempty_nil].
    cbn [drop]; case_if; [apply orb_false_r | lia].
  Qed.

  Lemma minimal_slice q s k (n := shortest 0 q (drop k s)) :
    0 <= k <= seq_len s -> starts q (drop k s) = true ->
    0 <= n <= seq_len s - k /\ minimal q (seq_extract s k n) = true.
  Proof.
    intros ? (? & _)%shortest_matches; split; [lengths|].
    unfold seq_extract; case_if; [lia | now apply minimal_prefix].
  Qed.
End Preimages.

(** * Pre-images *)

Theorem in_replace_re : Statement.in_replace_re.
Proof.
  statement; destruct (q []) eqn:empty; [rewrite replace_re_empty | rewrite unreplace_minimal]; intuition.
Qed.

Theorem in_replace_re_all : Statement.in_replace_re_all.
Proof. statement; now rewrite unreplace_all_minimal. Qed.

Theorem in_replace : Statement.in_replace.
Proof.
  statement; unfold seq_replace; destruct (equal_spec t []) as [->|].
  - rewrite replace_re_empty by apply equal_refl; tauto.
  - rewrite <- (unreplace_minimal _ u r), minimal_word; [tauto|].
    apply not_true_is_false; rewrite in_to_re; congruence.
Qed.

Theorem in_replace_all : Statement.in_replace_all.
Proof.
  statement; destruct (equal_spec t []) as [->|]; [now rewrite replace_all_empty|].
  unfold seq_replace_all; now rewrite <- (unreplace_all_minimal _ u r), nonempty_word, minimal_word.
Qed.

(** * The first match *)

Theorem replace : Statement.replace.
Proof.
  statement; unfold seq_replace, seq_indexof.
  generalize (replaces_first _ u _ _ s (replace_re_replaces (seq_to_re t) u)); case_if; [easy|].
  intros (_ & hit & ->); now rewrite shortest_word.
Qed.

Theorem replace_all_step : Statement.replace_all_step.
Proof.
  statement; destruct (equal_spec t []) as [->|filled]; [now rewrite orb_true_r, replace_all_empty|].
  replace (seq_len t <=? 0) with false by (destruct t; [easy|lengths]).
  rewrite orb_false_r; unfold seq_indexof.
  generalize (replaces_first _ u _ _ s (replace_all_replaces t u filled)); case_if; [easy|].
  intros (_ & hit & ->); now rewrite shortest_word.
Qed.

Theorem replace_re : Statement.replace_re.
Proof.
  statement; generalize (replaces_first _ u _ _ s (replace_re_replaces q u)).
  case_if; [split; [easy|lia]|]; intros (inside & hit & result); split; [lia|]; intros _.
  destruct (minimal_slice _ _ _ inside hit); eauto.
Qed.

Theorem replace_re_all_step : Statement.replace_re_all_step.
Proof.
  statement; generalize (replaces_first _ u _ _ s (replace_re_all_replaces q u)).
  case_if; [split; [easy|lia]|]; intros (inside & hit & result); split; [lia|]; intros _.
  destruct (minimal_slice _ _ _ inside hit) as ((_ & ?) & ?).
  destruct (shortest_positive _ _ (nonempty_nil q) hit); eauto.
Qed.

Theorem replace_all_same : Statement.replace_all_same.
Proof. statement; intros ->; apply (replace_all_induction u u (fun s v => v = s)); congruence. Qed.

(** * Lengths *)

Theorem length_replace : Statement.length_replace.
Proof.
  statement; unfold seq_replace, seq_contains, seq_indexof; rewrite Z.leb_antisym.
  generalize (replaces_first _ u _ _ s (replace_re_replaces (seq_to_re t) u)).
  destruct (_ <? 0); cbn [negb]; [now intros ->|]; intros (inside & hit & ->).
  destruct (minimal_slice _ _ _ inside hit) as (fits & _); rewrite shortest_word in * by easy; lengths.
Qed.

Theorem length_replace_all : Statement.length_replace_all.
Proof.
  statement; split; intro.
  - apply (replace_all_induction t u (fun s v => seq_len s <= seq_len v)); intros; lengths.
  - apply (replace_all_induction t u (fun s v => seq_len v <= seq_len s)); intros; lengths.
Qed.
