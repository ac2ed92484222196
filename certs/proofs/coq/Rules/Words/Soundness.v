(** The rule [words], from a system over letters on: a closed graph whose cycles lower the measure
    has no system with a solution. The definitions are in [System], [Steps], [Compression] and [Graph]. *)

From Seq Require Export Rules.Words.Compression Rules.Words.Graph.
From Seq Require Import Rules.Words.Cycles Rules.Words.Substitutions Rules.Words.Refinements.
From Seq Require Import Rules.Words.Pairs Rules.Words.Blocks.
Local Open Scope nat_scope.

Section Soundness.
  Context {M : monoid}.

  (** The steps, with their checks and their cases. The code only takes steps at normalised systems,
      where each variable occurs and each equation is normal. *)
  Inductive step (S : system M) : (case M -> Prop) -> Prop :=
  | Count l r counted : In (l, r) (equations S) -> miscounts S counted l r -> step S (among [])
  | Split above below l1 l2 r1 r2 :
      equations S = above ++ (l1 ++ l2, r1 ++ r2) :: below -> equally_long l1 r1 (l1 ++ l2) (r1 ++ r2) ->
      step S (among [halves S above below l1 l2 r1 r2])
  | Solve x w :
      In ([Var x], w) (equations S) \/ In (w, [Var x]) (equations S) -> ~ In (Var x) w ->
      step S (among [substituted S x w])
  | Nielsen l r e : In (l, r) (equations S) -> is_normal l r -> step S (among (nielsen S e l r))
  | Choose x m : step S (among (choose S x m))
  | Narrow l r : In (l, r) (equations S) -> step S (among [narrow S l r])
  | Empty x : occurs x S -> step S (among (empty S x))
  | Guess x e a : step S (among (guess S x e a))
  | Pop x e new : occurs x S -> step S (pop S new x e)
  | Pair first second new : pair_is_free S first second -> step S (among [pair_case S first second new])
  | Blocks a again period samples new :
      powers_repeat a again period ->
      (forall whole, is_choice S a whole ->
                     blocks_are_free S a whole /\ samples_suffice S a again period whole (samples whole)) ->
      step S (block_cases S a samples new).

  (** Every system gets a step. Each case normalises to an absurd system, or to one of the graph. *)
  Definition is_closed (is_step : system M -> (case M -> Prop) -> Prop) systems edges :=
    forall i S, nth_error systems i = Some S ->
    exists cases, is_step S cases /\
    forall c, cases c ->
    exists T, normalises (result c) T /\
      (is_absurd T \/
       exists j, nth_error systems j = Some T /\
                 In {| source := i; target := j; lowers := is_shorter c |} edges).

  Theorem step_sound S cases : step S cases -> covers cases S.
  Proof.
    destruct 1; eauto using count_covers, split_covers, solve_covers, nielsen_covers, choose_covers,
      narrow_covers, empty_covers, guess_covers, pop_covers, pair_covers, block_covers.
  Qed.

  Theorem normalisation_sound (S T : system M) values :
    normalises S T -> solves values S ->
    ~ is_absurd T /\ exists new, solves new T /\ descends false (measure new T) (measure values S).
  Proof.
    intros normal (new & ? & ?)%(normalises_descends _ _ normal); split; [|eauto].
    now intros ?%(absurd_unsolved _ new).
  Qed.

  Theorem cycle_test_sound count edges :
    are_within count edges -> is_acyclic count edges = true -> cycles_lower edges.
  Proof. apply acyclic_cycles_lower. Qed.

  (** The argument on cycles, for any steps that cover their systems. *)
  Theorem cycles_sound systems edges :
    is_closed (fun S cases => covers cases S) systems edges -> cycles_lower edges ->
    forall S values, In S systems -> ~ solves values S.
  Proof.
    intros closed lowering S values (i & ?)%In_nth_error ?.
    pose (solved i m :=
            exists S values, nth_error systems i = Some S /\ solves values S /\ m = measure values S).
    apply (no_descent edges solved lowering) with (m := measure values S) (node := i);
      [|now exists S, values].
    clear - closed; intros i ? (S & values & (cases & covering & onward)%closed & solution & ->).
    destruct (covering _ solution) as (c & middle & (T & normal & goes)%onward & solution2 & down).
    destruct (normalisation_sound _ _ _ normal solution2) as (? & new & ? & down2).
    destruct goes as [|(j & ? & listed)]; [easy|].
    eexists _, (measure new T); split; [exact listed|]; repeat split; [now exists T, new|].
    exact (descends_trans _ _ _ _ _ down2 down).
  Qed.

  Theorem graph_sound systems edges :
    is_closed step systems edges -> cycles_lower edges -> forall S values, In S systems -> ~ solves values S.
  Proof.
    intro closed; apply cycles_sound; intros i S (cases & ?%step_sound & ?)%closed; now exists cases.
  Qed.

  (** What [explore] checks. *)
  Definition is_refuted root :=
    exists first, normalises root first /\
      (is_absurd first \/
       exists systems edges, In first systems /\ is_closed step systems edges /\
                             are_within (length systems) edges /\ is_acyclic (length systems) edges = true).

  Theorem refutation_sound root values : is_refuted root -> ~ solves values root.
  Proof.
    intros (first & normal & refuted) (? & new & ? & _)%(normalisation_sound _ _ _ normal).
    destruct refuted as [|(systems & edges & ? & ? & ? & ?)]; [easy|].
    apply (graph_sound systems edges) with first new; eauto using cycle_test_sound.
  Qed.
End Soundness.
