(** The rules [assume] and [resolve], and the replay of a refutation in [refutation.rs]. *)

From Seq Require Import Rules.Formulas.

Section Replay.
  Context {A : Type} `{Sort A}.

  (** An atom, and whether it stands positively. *)
  Definition literal : Type := formula A * bool.

  Definition to_literal (f : formula A) : literal :=
    match strip_not f with (Const false, positive) => (Const true, negb positive) | other => other end.

  (** An assignment lists the true literals, the newest first. *)
  Definition is_open (assignment : list literal) (l : literal) :=
    match find (fun entry => equal (fst entry) (fst l)) assignment with
    | Some entry => eqb (snd entry) (snd l)
    | None => true
    end.

  Fixpoint propagate (proved : list (list literal)) assignment (hints : list nat) : bool :=
    match hints with
    | [] => false
    | hint :: later =>
        match option_map (filter (is_open assignment)) (nth_error proved hint) with
        | None => false
        | Some [] => true
        | Some (forced :: others) =>
            forallb (fun l => equal (fst l) (fst forced) && eqb (snd l) (snd forced)) others
            && propagate proved (forced :: assignment) later
        end
    end.

  Definition resolve proved (clause : list literal) :=
    propagate proved (rev (map (fun l => (fst l, negb (snd l))) clause)).

  (** [Use] is any other rule with its terms and numbers. A use that fails has no conclusions. *)
  Context {Use : Type} (conclusions : Use -> list (list (formula A))) (assertions : list (formula A)).

  Inductive step :=
  | Assume (index : nat) | Resolve (clause : list (formula A)) (hints : list nat) | Apply (use : Use) (choice : nat).

  Definition conclude proved (next : step) : option (list literal) :=
    match next with
    | Assume index => option_map (fun f => [to_literal f]) (nth_error assertions index)
    | Resolve clause hints =>
        if resolve proved (map to_literal clause) hints then Some (map to_literal clause) else None
    | Apply use choice => option_map (map to_literal) (nth_error (conclusions use) choice)
    end.

  Fixpoint replay proved (steps : list step) : bool :=
    match steps with
    | [] => match rev proved with [] :: _ => true | _ => false end
    | next :: later =>
        match conclude proved next with Some clause => replay (proved ++ [clause]) later | None => false end
    end.

  Context (model : A -> bool).

  Definition is_met (l : literal) := holds model (fst l) = snd l.
  Definition satisfied := Exists is_met.

  Lemma literal_met f : is_met (to_literal f) <-> holds model f = true.
  Proof.
    rewrite (holds_stripped model f), eqb_true_iff; unfold to_literal, is_met.
    destruct (strip_not f) as [[[]| | | | | |] []]; easy.
  Qed.

  Lemma met_is_open assignment l : Forall is_met assignment -> is_met l -> is_open assignment l = true.
  Proof.
    rewrite Forall_forall; intros each met; unfold is_open; destruct (find _ _) eqn:found; [|easy].
    apply find_some in found as (?%each & alike); rewrite equal_true in alike.
    apply eqb_true_iff; unfold is_met in *; congruence.
  Qed.

  Lemma propagation_refutes proved hints : Forall satisfied proved ->
    forall assignment, Forall is_met assignment -> propagate proved assignment hints = false.
  Proof.
    rewrite Forall_forall; intro earlier; induction hints as [|hint later IH]; intros assignment met; [easy|].
    cbn; destruct (nth_error proved hint) as [clause|] eqn:listed; [cbn|easy].
    apply nth_error_In, earlier, Exists_exists in listed as (l & inside & true_literal).
    assert (open : In l (filter (is_open assignment) clause)) by (apply filter_In; auto using met_is_open).
    destruct (filter _ _) as [|forced others]; [easy|]; destruct (forallb _ _) eqn:unit; [|easy].
    apply IH; constructor; [|easy]; destruct open as [->|other]; [easy|].
    eapply forallb_forall, andb_true_iff in unit as (alike & ?%eqb_prop); [|exact other].
    rewrite equal_true in alike; unfold is_met in *; congruence.
  Qed.

  Theorem resolve_sound proved clause hints :
    Forall satisfied proved -> resolve proved clause hints = true -> satisfied clause.
  Proof.
    intros earlier accepted; apply NNPP; intros falsified%Forall_Exists_neg.
    unfold resolve in accepted; rewrite propagation_refutes in accepted; try easy.
    apply Forall_rev, Forall_map; revert falsified; apply Forall_impl.
    intros [f positive]; unfold is_met; cbn; now destruct (holds model f), positive.
  Qed.

  Theorem assume_sound proved index clause :
    forallb (holds model) assertions = true -> conclude proved (Assume index) = Some clause -> satisfied clause.
  Proof.
    rewrite forallb_forall; cbn; intro each; destruct (nth_error _ _) eqn:listed; intros [= <-].
    left; eapply literal_met, each, nth_error_In, listed.
  Qed.

  (** No model in which the other rules are sound satisfies assertions that have a refutation. *)
  Theorem refutation_sound steps :
    (forall use, all_hold model (conclusions use)) -> replay [] steps = true ->
    forallb (holds model) assertions = false.
  Proof.
    intros sound accepted; apply not_true_is_false; intro is_model.
    revert accepted; generalize (Forall_nil satisfied); generalize (@nil (list literal)).
    induction steps as [|next later IH]; intros proved earlier; cbn [replay].
    - apply Forall_rev in earlier; destruct earlier as [|[] ? last]; try easy.
    - destruct (conclude proved next) as [clause|] eqn:concluded; [|easy].
      apply IH, Forall_app; repeat constructor; [easy|].
      destruct next as [index|written hints|use choice]; [eapply assume_sound; eassumption | cbn in concluded..].
      + destruct (resolve _ _ _) eqn:accepted; [|easy]; injection concluded as <-; eauto using resolve_sound.
      + destruct (nth_error _ _) eqn:listed; [|easy]; injection concluded as <-.
        apply nth_error_In, (proj1 (forallb_forall _ _) (sound use)), existsb_exists in listed as (f & ? & ?).
        apply Exists_map, Exists_exists; exists f; now rewrite literal_met.
  Qed.
End Replay.

(** [p ∨ q], [¬p] and [¬q] are refuted with the clause that defines the [or], and not without it. *)
Example refutes_a_disjunction :
  let p := Atom 0 in let q := Atom 1 in
  let check hints := replay (fun _ : unit => [[Not (Or [p; q]); p; q]]) [Or [p; q]; Not p; Not q] []
                            [Assume 0; Assume 1; Assume 2; Apply tt 0; Resolve [] hints] in
  (check [0; 1; 3; 2], check [0; 1; 2], check [0; 3; 1; 2])%nat = (true, false, false).
Proof. reflexivity. Qed.
