(** Arrays. *)

From Seq Require Import Statements Facts.Languages.

Theorem select_const : Statement.select_const.
Proof. now statement. Qed.

Theorem select_store : Statement.select_store.
Proof. statement; unfold select, store; repeat case_if; congruence. Qed.

Theorem array_extensionality : Statement.array_extensionality.
Proof.
  statement; apply NNPP; intro neither; apply neither; left.
  extensionality z2; apply NNPP; intro; apply neither; right; now exists z2.
Qed.
