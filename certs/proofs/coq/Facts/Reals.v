(** Coq's reals rest on two axioms. Both follow from excluded middle and choice. *)

From Coq Require Import ClassicalEpsilon.
From Coq Require ClassicalDedekindReals.

(** The statements are taken from the axioms themselves, which the proofs do not use. *)
Local Notation statement_of axiom := ltac:(let statement := type of axiom in exact statement) (only parsing).

Theorem sig_forall_dec_from_choice : statement_of ClassicalDedekindReals.sig_forall_dec.
Proof.
  intros P _; destruct (excluded_middle_informative (forall n, P n)) as [always|fails]; [now right|].
  left; apply constructive_indefinite_description, not_all_ex_not, fails.
Qed.

Theorem sig_not_dec_from_choice : statement_of ClassicalDedekindReals.sig_not_dec.
Proof. intro P; destruct (excluded_middle_informative (~ P)); [now right | now left]. Qed.
