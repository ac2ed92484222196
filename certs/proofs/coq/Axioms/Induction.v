(** Induction along a sequence. *)

From Seq Require Import Statements Facts.Languages Facts.Positions.

Theorem induction : Statement.induction.
Proof.
  statement; induction s as [|e s IH]; [auto|]; intro.
  destruct (classic (whole s = true)); [auto | now right; exists e, s].
Qed.

Theorem induction_back : Statement.induction_back.
Proof.
  statement; induction s as [|e s IH] using rev_ind; [auto|]; intro.
  destruct (classic (whole s = true)); [auto | now right; exists e, s].
Qed.

Theorem induction_rest : Statement.induction_rest.
Proof.
  statement; induction s as [|e s IH]; intro; [now exists []; split; [|left]|].
  destruct (classic (whole s = true)); [auto|]; exists (e :: s); rewrite extract_rest; auto.
Qed.
