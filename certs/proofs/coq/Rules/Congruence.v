(** The rule [congruence], as [rules/congruence.rs] checks it. *)

From Coq Require Import QArith_base.
From Seq Require Import Facts.Reflection.
Local Open Scope nat_scope.

Inductive sort := Boolean | OtherSort (name : nat).
(** A numeral is in its lowest terms. *)
Inductive op :=
| Truth (b : bool) | Not | Eq | Number (q : Q) | Element (index : nat) | Construct (index : nat) | Other (name : nat).
Inductive term := App (o : op) (s : sort) (args : list term).

#[local] Instance sort_sort : Sort sort.
Proof. unfold Sort; repeat decide equality. Defined.
#[local] Instance op_sort : Sort op.
Proof. unfold Sort; repeat decide equality. Defined.
#[local] Instance term_sort : Sort term.
Proof.
  unfold Sort; fix again 1; decide equality; [apply list_eq_dec, again | apply sort_sort | apply op_sort].
Defined.

Definition truth b := App (Truth b) Boolean [].
Definition is_formula t := match t with App _ Boolean _ => true | _ => false end.
Definition is_literal o s :=
  match o, s with
  | Truth _, Boolean | (Number _ | Element _ | Construct _), OtherSort _ => true
  | _, _ => false
  end.
Definition is_value t := match t with App o s [] => is_literal o s | _ => false end.

(** * The check *)

(** [root] is what following the parents gives, which the compression of paths does not change. *)
Record classes := { root : term -> term; absurd : bool }.

Definition alike c a b := equal (root c a) (root c b).

Definition join c a b :=
  let (a, b) := (root c a, root c b) in
  if equal a b then c else
  let (child, parent) := if is_value a then (b, a) else (a, b) in
  {| root t := let old := root c t in if equal old child then parent else old;
     absurd := absurd c || is_value a && is_value b |}.

Fixpoint assume c formula (b : bool) :=
  let c := join c formula (truth b) in
  match formula with
  | App Not _ [inner] => if is_formula inner then assume c inner (negb b) else c
  | App Eq _ [one; other] => if b then join c one other else c
  | _ => c
  end.

Fixpoint pairwise c these those :=
  match these, those with
  | [], [] => true
  | a :: these, b :: those => alike c a b && pairwise c these those
  | _, _ => false
  end.

Definition congruent c a b :=
  let '(App o s these, App o2 s2 those) := (a, b) in
  if equal o Eq && equal b (truth true)
  then match these with [one; other] => alike c one other | _ => false end
  else equal o o2 && equal s s2 && pairwise c these those.

Fixpoint merge c pairs :=
  match pairs with [] => absurd c | (a, b) :: later => congruent c a b && merge (join c a b) later end.

Definition congruence clause pairs :=
  forallb is_formula clause &&
  merge (fold_left (fun c l => assume c l false) clause {| root t := t; absurd := false |}) pairs.

(** * Its soundness *)

(** [V] is the disjoint union of the sorts. All other operators are any functions. *)
Record interpretation (V : Type) := {
  meaning : op -> sort -> list V -> V;
  of_bool b := meaning (Truth b) Boolean [];
  two_valued o args : exists b, meaning o Boolean args = of_bool b;
  negation s b : meaning Not s [of_bool b] = of_bool (negb b);
  equality s x y : meaning Eq s [x; y] = of_bool true <-> x = y;
  literals_differ o s o2 s2 : is_literal o s = true -> is_literal o2 s2 = true ->
    meaning o s [] = meaning o2 s2 [] -> (o, s) = (o2, s2) }.
Arguments meaning {V}. Arguments of_bool {V}.

Section Soundness.
  Context {V : Type} (model : interpretation V).

  Fixpoint value (t : term) : V := let (o, s, args) := t in meaning model o s (map value args).

  Definition faithful c := absurd c = false /\ forall t, value (root c t) = value t.

  Lemma values_differ a b : is_value a = true -> is_value b = true -> value a = value b -> a = b.
  Proof.
    destruct a as [o s []], b as [o2 s2 []]; try easy; intros one other alike.
    now injection (literals_differ _ model o s o2 s2 one other alike) as -> ->.
  Qed.

  Lemma join_faithful c a b : faithful c -> value a = value b -> faithful (join c a b).
  Proof.
    intros (consistent & roots); rewrite <- (roots a), <- (roots b); unfold join.
    generalize (root c a), (root c b); clear a b; intros a b equal_values.
    destruct (equal_spec a b) as [|different]; [easy|].
    destruct (is_value a) eqn:?; split; cbn; rewrite ?consistent; try easy.
    - destruct (is_value b) eqn:?; [|easy]; now destruct different; apply values_differ.
    - intro t; rewrite <- (roots t); case_if; congruence.
    - intro t; rewrite <- (roots t); case_if; congruence.
  Qed.

  Lemma formula_two_valued t : is_formula t = true -> exists b, value t = of_bool model b.
  Proof. destruct t as [o [] args]; [intro; apply two_valued | easy]. Qed.

  Lemma assume_faithful : forall t c b, faithful c -> value t = of_bool model b -> faithful (assume c t b).
  Proof.
    fix again 1; intros t c b so_far given; pose proof (join_faithful c t (truth b) so_far given) as joined.
    destruct t as [[] s args]; try exact joined.
    - destruct args as [|inner []]; try exact joined; cbn [assume].
      destruct (is_formula inner) eqn:formula; [|exact joined]; apply again; [exact joined|].
      destruct (formula_two_valued _ formula) as (b2 & known); cbn in given; rewrite known in *.
      rewrite negation in given; apply literals_differ in given as [= <-]; now rewrite ?negb_involutive.
    - destruct args as [|one [|other []]], b; try exact joined.
      apply join_faithful; [exact joined | eapply equality, given].
  Qed.

  Lemma alike_values c a b : faithful c -> alike c a b = true -> value a = value b.
  Proof. unfold alike; rewrite equal_true; intros (_ & roots) one_class; now rewrite <- (roots a), one_class. Qed.

  Lemma congruent_values c a b : faithful c -> congruent c a b = true -> value a = value b.
  Proof.
    intro so_far; destruct a as [o s these], b as [o2 s2 those]; unfold congruent.
    destruct (equal o Eq && _) eqn:equation.
    - rewrite andb_true_iff, !equal_true in equation; destruct equation as (-> & ->).
      destruct these as [|one [|other []]]; try easy; intro; eapply equality, alike_values; eassumption.
    - rewrite !andb_true_iff, !equal_true; intros ((<- & <-) & args); cbn; f_equal; clear equation.
      revert those args; induction these as [|a these IH]; intros [|b those]; try easy; cbn.
      intros (? & ?)%andb_true_iff; f_equal; eauto using alike_values.
  Qed.

  Lemma merge_faithful pairs : forall c, faithful c -> merge c pairs = false.
  Proof.
    induction pairs as [|[a b] later IH]; intros c so_far; [apply so_far|]; cbn [merge].
    destruct (congruent c a b) eqn:?; [|easy]; apply IH, join_faithful; eauto using congruent_values.
  Qed.

  Theorem congruence_sound clause pairs :
    congruence clause pairs = true -> Exists (fun l => value l = of_bool model true) clause.
  Proof.
    intros (formulas & merged)%andb_true_iff; revert merged.
    set (c := {| root t := t; absurd := false |}); assert (so_far : faithful c) by easy; clearbody c.
    revert c so_far; induction clause as [|l clause IH]; intros c so_far; cbn [fold_left].
    - now rewrite merge_faithful.
    - apply andb_true_iff in formulas as (([] & known)%formula_two_valued & formulas); [now left|].
      intro merged; right; revert merged; now apply IH, assume_faithful.
  Qed.
End Soundness.

(** [a ≠ b ∨ f(a) = f(b)] needs both of its pairs. *)
Example accepts_equal_arguments :
  let apply name := App (Other name) (OtherSort 0) in
  let a := apply 0 [] in let b := apply 1 [] in
  let goal := App Eq Boolean [apply 2 [a]; apply 2 [b]] in
  let check := congruence [App Not Boolean [App Eq Boolean [a; b]]; goal] in
  (check [(apply 2 [a], apply 2 [b]); (goal, truth true)], check [(goal, truth true)]) = (true, false).
Proof. now vm_compute. Qed.

(** The laws of an interpretation can be met. *)
Example some_interpretation : interpretation term.
Proof.
  refine {| meaning o s args :=
              match o, s, args with
              | Not, _, [x] => truth (equal x (truth false))
              | Eq, _, [x; y] => truth (equal x y)
              | Truth b, Boolean, _ => truth b
              | _, Boolean, _ => truth false
              | _, _, _ => App o s []
              end |}.
  - intros [] [|x [|y []]]; eexists; reflexivity.
  - now intros [] [].
  - intros [] x y; destruct (equal_spec x y); split; easy.
  - intros [] [] o2 s2; try discriminate; destruct o2, s2; try discriminate; unfold truth; congruence.
Qed.
