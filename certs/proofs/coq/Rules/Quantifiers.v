(** The rule [instance], and [define] on [exists]. [W] is the tuples of the statement's variables. *)

From Seq Require Import Facts.Reflection.

Theorem instance_sound {W} (f : W -> bool) values : exists_ f || negb (f values) = true.
Proof. destruct (f values) eqn:?; [|apply orb_true_r]; rewrite orb_false_r; apply decide_true; eauto. Qed.

Theorem witness_sound {W} (default : W) (f : W -> bool) : negb (exists_ f) || f (witness default f) = true.
Proof.
  destruct (exists_ f) eqn:some; [|easy]; apply (epsilon_spec _ (fun w => f w = true)), (proj1 (decide_true _) some).
Qed.
