(** The rule [words] as a whole: from sequences of elements to words over types ([abstraction.rs]). *)

From Seq Require Export Rules.Words.Soundness.
From Seq Require Import Rules.Words.Basics.
Local Open Scope nat_scope.

Section Types.
  Context {E Q : Type} {M : monoid}.

  (** * The literals *)

  (** Each move of the automata has the number of a guard, and a target. *)
  Variables (guards : list (E -> bool)) (is_final : Q -> bool) (moves : Q -> list (nat * Q)).

  Fixpoint accepts state (s : list E) : Prop :=
    match s with
    | [] => is_final state = true
    | e :: rest => exists guard onward,
        In (guard, onward) (moves state) /\ nth guard guards (fun _ => false) e = true /\ accepts onward rest
    end.

  (** Each element of the equations comes with the type that the certificate gives it. *)
  Inductive part := Element (e : E) (claimed : list bool) | Sequence (x : nat).
  Variables (sides : list (list part * list part)) (memberships : list (nat * Q * bool)).

  Definition concatenation (model : nat -> list E) :=
    flat_map (fun p => match p with Element e _ => [e] | Sequence x => model x end).
  Definition literals_hold model :=
    (forall l r, In (l, r) sides -> concatenation model l = concatenation model r) /\
    forall x state is_inside, In (x, state, is_inside) memberships ->
      accepts state (model x) <-> is_inside = true.

  (** * The finite problem *)

  Definition type_of e := map (fun guard : E -> bool => guard e) guards.
  Variables (types : list (list bool)) (letter_of : list bool -> letter M).

  (** The monoid's elements are matrices over the states, and each type's letter has the matrix of
      the moves whose guards it makes true. *)
  Variable leads : M -> Q -> Q -> Prop.
  Definition are_transition_matrices :=
    (forall p q, leads one p q <-> p = q) /\
    (forall m n p r, leads (times m n) p r <-> exists q, leads m p q /\ leads n q r) /\
    forall type p q, In type types ->
      leads (matrix_of (letter_of type)) p q <->
      exists guard, In (guard, q) (moves p) /\ nth guard type false = true.

  Definition symbol_of p := match p with Element _ type => Letter (letter_of type) | Sequence x => Var x end.
  Definition root := {|
    equations := map (both (map symbol_of)) sides;
    known x := {| images m := forall state is_inside, In (x, state, is_inside) memberships ->
                    (exists last, leads m state last /\ is_final last = true) <-> is_inside = true;
                  is_filled := false; ends _ := Any |} |}.

  Definition has_other_type :=
    exists l r e claimed, In (l, r) sides /\ In (Element e claimed) (l ++ r) /\ type_of e <> claimed.

  (** * Proofs *)

  Let letters := map (fun e => letter_of (type_of e)).

  Lemma accepts_by_matrix s : are_transition_matrices -> (forall e, In (type_of e) types) -> forall state,
    (exists last, leads (image (letters s)) state last /\ is_final last = true) <-> accepts state s.
  Proof.
    intros (identity & product & single) typed.
    assert (forall guard e, nth guard (type_of e) false = nth guard guards (fun _ => false) e) as truth.
    { intros; apply (map_nth (fun guard : E -> bool => guard e) guards (fun _ => false)). }
    induction s as [|e s IH]; intro state; cbn.
    - setoid_rewrite identity; split; [now intros (? & -> & ?)|eauto].
    - setoid_rewrite product; setoid_rewrite <- IH; setoid_rewrite <- truth; split.
      + intros (last & (q & first & ?) & ?); rewrite single in first by easy; destruct first as (? & ? & ?);
          eauto 8.
      + intros (guard & q & ? & ? & last & ? & ?); exists last; split; [exists q; rewrite single|]; eauto.
  Qed.

  Lemma types_solve model :
    are_transition_matrices -> (forall e, In (type_of e) types) -> ~ has_other_type -> literals_hold model ->
    solves (fun x => letters (model x)) root.
  Proof.
    intros matrices typed claims [equal_sides members]; split.
    - apply Forall_map, Forall_forall; intros [l r] listed; unfold holds; cbn [both fst snd].
      enough (forall w, incl w (l ++ r) ->
                value (fun x => letters (model x)) (map symbol_of w) = letters (concatenation model w))
                  as mapped
        by (rewrite !mapped, (equal_sides l r); auto with datatypes).
      induction w as [|[e claimed|x] w IH]; [easy| |]; intros [? ?]%incl_cons_inv; cbn [map symbol_of].
      + rewrite value_letter, IH by easy; cbn; do 2 f_equal; apply NNPP; intro; apply claims.
        exists l, r, e, claimed; auto.
      + rewrite value_cons, IH by easy; symmetry; apply map_app.
    - intro x; split; [|easy]; intros state is_inside ?; rewrite accepts_by_matrix; auto.
  Qed.

  (** * The conclusion *)

  (** One of the literals is false, or some element has none of the types, or an element of the
      equations has another type. [is_refuted] holds the rest: that samples fit all lengths. *)
  Theorem words_sound model :
    are_transition_matrices -> is_refuted root ->
    ~ literals_hold model \/ (exists e, ~ In (type_of e) types) \/ has_other_type.
  Proof.
    intros matrices refuted; apply NNPP; intro none.
    apply (refutation_sound root (fun x => letters (model x)) refuted), types_solve; try tauto.
    intro e; apply NNPP; eauto 6.
  Qed.
End Types.
