(** Searches for a word, by slices. *)

From Seq Require Import Statements Facts.Languages Facts.Occurrences.

Theorem prefix : Statement.prefix.
Proof. statement; rewrite extract_from, drop_none by easy; apply prefixof_take. Qed.

Theorem suffix : Statement.suffix.
Proof.
  statement; rewrite suffixof_spec; split.
  - intros (u & ->); now rewrite extract_from, drop_exact, take_all by lengths.
  - unfold seq_extract; case_if; [intros ->; exists s; now rewrite app_nil_r|].
    rewrite take_all by lengths; intros ->; eexists; symmetry; apply take_drop.
Qed.

Theorem contains_somewhere : Statement.contains_somewhere.
Proof.
  statement; intros (u & v & ->)%contains_spec; exists (seq_len u).
  split; [lengths | now rewrite extract_middle].
Qed.

Theorem contains_at : Statement.contains_at.
Proof. statement; intros ->; apply contains_extract. Qed.

Theorem index_matches : Statement.index_matches.
Proof. statement; destruct (indexof_least s t i) as [(? & _)|(? & (? & ?) & _)]; [now left | now right]. Qed.

Theorem index_first : Statement.index_first.
Proof.
  statement; intros (? & hit%occurs_of_slice); [|lia].
  destruct (indexof_least s t i) as [(_ & none)|(? & _ & none)]; [now destruct (none j)|].
  split; [lia|]; apply Z.nlt_ge; intro; now apply (none j).
Qed.

Theorem last_index_matches : Statement.last_index_matches.
Proof. statement; destruct (last_indexof_greatest s t) as [(? & _)|(? & _)]; [now left | now right]. Qed.

Theorem last_index_last : Statement.last_index_last.
Proof.
  statement; intros (? & hit%occurs_of_slice); [|easy].
  destruct (last_indexof_greatest s t) as [(_ & none)|(_ & greatest)]; [now destruct (none j) | auto].
Qed.
