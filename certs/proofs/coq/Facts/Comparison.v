(** The tactics with which the bridge compares a ground term with the Rust evaluator's value. *)

From Coq Require Export Reals Lra.
From Seq Require Export Facts.Reflection.

Tactic Notation "agree" integer(case) uconstr(term) uconstr(value) :=
  let alike := constr:(equal term value) in
  lazymatch eval vm_compute in alike with true => idtac | _ => fail "differs on case" case end.

Lemma to_int_is x n : (IZR n <= x < IZR n + 1)%R -> to_int x = n.
Proof. intro; unfold to_int; rewrite <- (tech_up x (n + 1)); rewrite ?plus_IZR; lia || lra. Qed.

(** Reals do not compute, so the equation is proved. *)
Ltac on_reals :=
  try apply to_int_is; unfold real_le, real_lt, decide, quotient, to_real, equal; cbn [quotient_zero Z.opp];
  repeat (case_if; try lra); try reflexivity; try (exfalso; lra); cbn; lra.

Tactic Notation "derive" integer(case) uconstr(term) uconstr(value) :=
  tryif assert (term = value) by on_reals then idtac else fail "differs on case" case.
