(** Lexicographic measures, and the solution of equations that lower one. *)

From Coq Require Import Wf_nat.
From Seq Require Export Facts.Reflection.

(** Some component that is not negative falls, and none before it rises. *)
Inductive lowers : list Z -> list Z -> Prop :=
| falls_here next old nexts olds :
    0 <= old -> next < old -> length nexts = length olds -> lowers (next :: nexts) (old :: olds)
| falls_later next old nexts olds : next <= old -> lowers nexts olds -> lowers (next :: nexts) (old :: olds).

(** The formula of [termination.rs]. It is built only for words of one length that are not empty. *)
Fixpoint does_not_fall olds nexts : bool :=
  match olds, nexts with
  | [old], [next] => (old <? 0) || (old <=? next)
  | old :: olds, next :: nexts =>
      negb (Nat.eqb (length nexts) (length olds)) ||
      ((old <? 0) || (old <=? next)) && (does_not_fall olds nexts || (old <? next))
  | _, _ => true
  end.

Lemma falls_lowers olds : forall nexts, does_not_fall olds nexts = false -> lowers nexts olds.
Proof.
  induction olds as [|old olds IH]; intros [|next nexts]; try easy; [now destruct olds|].
  specialize (IH nexts); destruct olds as [|second olds].
  - destruct nexts; [cbn; intro; apply falls_here; easy || lia | easy].
  - remember (second :: olds) as later; replace (does_not_fall (old :: later) _) with
      (negb (Nat.eqb (length nexts) (length later)) ||
       ((old <? 0) || (old <=? next)) && (does_not_fall later nexts || (old <? next))) by now subst.
    intros (?%negb_false_iff%Nat.eqb_eq & [here|(?%IH & there)%orb_false_iff]%andb_false_iff)%orb_false_iff;
      [apply falls_here | apply falls_later]; easy || lia.
Qed.

Lemma lowers_length nexts olds : lowers nexts olds -> length nexts = length olds.
Proof. induction 1; cbn; congruence. Qed.

Theorem measure_well_founded : well_founded lowers.
Proof.
  intro olds; remember (length olds) as n eqn:size; symmetry in size; revert olds size.
  induction n as [|n shorter]; intros [|old olds] size; try discriminate; [now constructor | injection size as size].
  (* Negative components all count as -1. *)
  enough (bounded : forall bound olds, length olds = n -> forall old, old < Z.of_nat bound -> Acc lowers (old :: olds))
    by (apply (bounded (Z.to_nat (old + 1))); easy || lia).
  clear olds old size; intro bound; induction bound as [bound smaller] using lt_wf_ind.
  intros olds size; induction (shorter olds size) as [olds _ later]; intros old ?.
  constructor; inversion 1 as [|? ? ? ? ? rest]; subst.
  - apply (smaller (pred bound)); easy || lia.
  - apply later; [easy | now apply lowers_length | lia].
Qed.

(** [X] is the calls: a function with its arguments. [F f x] is the body of [x] where [f] answers its calls. *)
Section Solution.
  Context {X V : Type} (group : X -> nat) (measure : X -> list Z) (F : (X -> V) -> X -> V).

  Definition earlier y x := (group y < group x)%nat \/ group y = group x /\ lowers (measure y) (measure x).
  Definition solves_below n f := forall x, (group x < n)%nat -> f x = F f x.

  Lemma earlier_well_founded : well_founded earlier.
  Proof.
    intro x; remember (group x) as n eqn:rank; revert x rank; induction n as [n lower] using lt_wf_ind.
    intro x; remember (measure x) as m eqn:size; revert x size.
    induction (measure_well_founded m) as [m _ fallen]; intros x -> ->; constructor; intros y [|(? & ?)]; eauto.
  Qed.

  (** That a body needs only earlier calls may rest on the equations of earlier groups. *)
  Theorem unique_solution (default : V) :
    (forall f g x, solves_below (group x) f -> (forall y, earlier y x -> f y = g y) -> F f x = F g x) ->
    exists f, (forall x, f x = F f x) /\ forall g, (forall x, g x = F g x) -> forall x, f x = g x.
  Proof.
    intro guarded.
    set (step x (known : forall y, earlier y x -> V) :=
           F (fun y => match excluded_middle_informative (earlier y x) with left is => known y is |
             right _ => default end) x).
    set (f := Fix earlier_well_founded _ step).
    assert (solves : forall x, f x = F f x).
    { intro x; induction (earlier_well_founded x) as [x _ IH]; unfold f at 1; rewrite Fix_eq.
      - symmetry; apply guarded; [intros y ?; apply IH; now left|].
        intros y ?; now destruct (excluded_middle_informative _).
      - intros y one other alike; unfold step; f_equal; extensionality z;
          now destruct (excluded_middle_informative _). }
    exists f; split; [easy|]; intros g also x; induction (earlier_well_founded x) as [x _ IH].
    rewrite solves, also; apply guarded; [intros y _; apply solves | exact IH].
  Qed.
End Solution.
