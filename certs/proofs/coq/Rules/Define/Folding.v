(** The rule [define] for folding, as [rules/folding.rs] computes it. *)

From Seq Require Import Rules.Formulas.

Section Folding.
  Context {A : Type} `{Sort A} `{Precedence (formula A)}.

  Definition fold (t : formula A) :=
    match t with
    | Not f => not_ f
    | And parts => and_ parts
    | Or parts => or_ parts
    | Ite c f g =>
        if same c (Const true) then f else if same c (Const false) then g else if same f g then f
        else if equal f (Const true) && equal g (Const false) then c
        else if equal f (Const false) && equal g (Const true) then not_ c
        else t
    | Iff f g =>
        if same f (Const true) then g else if same g (Const true) then f
        else if same f (Const false) then not_ g else if same g (Const false) then not_ f
        else eq_ f g
    | _ => t
    end.

  (** Terms of any other sort, with values in [V]. *)
  Inductive operand := Numeral (name : nat) | Opaque (name : nat) | Choice (c : formula A) (a b : operand).

  Instance operand_sort : Sort operand.
  Proof. intros a b; decide equality; try apply Nat.eq_dec; now apply formula_sort. Defined.

  Definition fold_choice t :=
    match t with
    | Choice c a b => if same c (Const true) then a else if same c (Const false) then b else if same a b then a else t
    | _ => t
    end.

  Definition is_numeral t := match t with Numeral _ => true | _ => false end.

  (** [compare] writes an equation or an inequality. *)
  Definition lift_choice (compare : operand -> operand -> formula A) one other :=
    let lifted k c a b with_branch :=
      if is_numeral k && (is_numeral a || is_numeral b) then Some (Ite c (with_branch a) (with_branch b)) else None in
    match one, other with
    | Choice c a b, _ => lifted other c a b (fun branch => compare branch other)
    | _, Choice c a b => lifted one c a b (compare one)
    | _, _ => None
    end.

  Definition fold_inequality compare a b := match lift_choice compare a b with Some f => f | None => compare a b end.
  Definition fold_equation `{Precedence operand} compare a b :=
    match lift_choice compare a b with
    | Some f => f
    | None => if same a b then Const true else if precedes a b then compare a b else compare b a
    end.

  Context (model : A -> bool) {V : Type} (numerals opaques : nat -> V).

  Theorem folding_sound t : holds model (fold t) = holds model t.
  Proof.
    destruct t as [| |f| | |f g|c f g]; cbn [fold];
      [easy | easy | apply holds_not | apply holds_and | apply holds_or | ..];
      repeat (destruct (same _ _) as [->|_]); rewrite ?holds_not, ?holds_eq;
        try (cbn; now repeat destruct (holds model _)).
    repeat (destruct (_ && _) eqn:branches;
      [rewrite andb_true_iff, !equal_true in branches; destruct branches as (-> & ->) | clear branches]);
      rewrite ?holds_not; cbn; now destruct (holds model c).
  Qed.

  Fixpoint value t :=
    match t with
    | Numeral name => numerals name
    | Opaque name => opaques name
    | Choice c a b => if holds model c then value a else value b
    end.

  Theorem folded_choice_sound t : value (fold_choice t) = value t.
  Proof.
    destruct t as [| |c a b]; try easy; cbn [fold_choice]; repeat (destruct (same _ _) as [->|_]); try easy.
    cbn; now destruct (holds model c).
  Qed.

  Definition means compare (relation : V -> V -> bool) :=
    forall a b, holds model (compare a b) = relation (value a) (value b).

  Lemma lifted_holds compare relation a b f :
    means compare relation -> lift_choice compare a b = Some f -> holds model f = holds model (compare a b).
  Proof.
    intro meaning; unfold lift_choice; destruct a, b; try discriminate; destruct (_ && _); intros [= <-];
      cbn [holds]; rewrite !meaning; cbn [value]; now destruct (holds model c).
  Qed.

  Theorem folded_inequality_sound compare relation a b :
    means compare relation -> holds model (fold_inequality compare a b) = holds model (compare a b).
  Proof. unfold fold_inequality; destruct (lift_choice _ _ _) eqn:?; eauto using lifted_holds. Qed.

  Theorem folded_equation_sound `{Precedence operand} `{Sort V} compare a b :
    means compare equal -> holds model (fold_equation compare a b) = holds model (compare a b).
  Proof.
    intro meaning; unfold fold_equation; destruct (lift_choice _ _ _) eqn:?; [eauto using lifted_holds|].
    destruct (same a b) as [->|]; [|destruct (precedes a b)]; rewrite !meaning; [now rewrite equal_refl | easy |].
    apply eq_iff_eq_true; now rewrite !equal_true.
  Qed.
End Folding.

Example drops_neutral_parts_and_repeats :
  let p := Atom 0%nat in let q := Atom 1%nat in
  map (@fold _ _ (fun _ _ => false)) [And [p; Const true; q; p]; Or [p; Const true]; Ite p (Const false) (Const true)] =
  [And [p; q]; Const true; Not p].
Proof. reflexivity. Qed.
