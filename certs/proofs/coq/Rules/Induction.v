(** The rule [define], for induction. [W] is the tuples of the statement's variables. *)

From Seq Require Import Facts.Languages.

Theorem induction_sound {W} (f : W -> bool) (m : W -> Z) :
  negb (exists_ f) ||
  exists_ (fun w => f w && negb (exists_ (fun v => (0 <=? m w) && (m v <? m w) && f v))) = true.
Proof.
  destruct (exists_ f) eqn:some; [|easy]; apply decide_true in some as (w & example); apply decide_true.
  induction w as [w IH]
    using (well_founded_induction (Wf_nat.well_founded_ltof _ (fun w => Z.to_nat (m w + 1)))).
  destruct (exists_ (fun v => (0 <=? m w) && (m v <? m w) && f v)) eqn:smaller.
  - apply decide_true in smaller as (v & ?); apply (IH v); unfold Wf_nat.ltof; lia.
  - exists w; now rewrite example, smaller.
Qed.
