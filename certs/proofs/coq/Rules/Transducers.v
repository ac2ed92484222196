(** The rule [preimage], the clauses of [define] for a transducer, and the reader's reduction of
    final outputs. A state [q] holds the parameters or registers, so [(T p x y)] is [relates T q x y]. *)

From Seq Require Import Facts.Languages.

(** * Definitions *)

Section Definitions.
  Context {Q A B : Type}.

  Definition each_move_writes (T : machine Q A B) lo hi :=
    forall q e written target, In (written, target) (next T q e) -> lo <= seq_len written <= hi.

  (** ** One state and no register *)

  Record loop := { guard : A -> bool; output : A -> list B }.

  Definition applying (moves : list loop) e := filter (fun move => guard move e) moves.

  Definition one_state (is_final : bool) (moves : list loop) : machine unit A B :=
    {| final _ := is_final; next _ e := map (fun move => (output move e, tt)) (applying moves e) |}.

  (** The output of the last move that applies, or nothing. *)
  Definition piece (moves : list loop) e :=
    fold_left (fun otherwise move => if guard move e then output move e else otherwise) moves [].

  Definition two_moves_apply (moves : list loop) e := 2 <=? seq_len (applying moves e).

  (** ** Final outputs. Only a final state has an [ending]. *)

  Context (T : machine Q A B) (ending : Q -> option (list B)).

  (** What the script means: each accepting run, in order, also writes the ending of its last state. *)
  Fixpoint ended_outputs q x : list (list B) :=
    match x with
    | [] => match ending q with Some last => [last] | None => outputs T q [] end
    | e :: w => flat_map (fun move => map (app (fst move)) (ended_outputs (snd move) w)) (next T q e)
    end.

  (** A move into a state with an ending gets a twin, which also writes that. [None] is the new state. *)
  Definition with_twin (move : list B * Q) :=
    match ending (snd move) with Some last => [(fst move ++ last, None)] | None => [] end
    ++ [(fst move, Some (snd move))].

  Definition reduced : machine (option Q) A B :=
    {| final state := match state with
                      | Some q => if ending q then false else final T q
                      | None => true
                      end;
       next state e := match state with Some q => flat_map with_twin (next T q e) | None => [] end |}.

  (** The reader's term for a call. The empty input has no last move. *)
  Definition call {R} q (x : list A) (on_empty : list B -> R) (otherwise : R) :=
    match ending q, x with Some last, [] => on_empty last | _, _ => otherwise end.
End Definitions.

(** * Lemmas *)

Section Runs.
  Context {Q A B : Type} (T : machine Q A B).

  Lemma in_outputs_nil q y : In y (outputs T q []) <-> final T q = true /\ y = [].
  Proof. cbn; destruct (final T q); cbn; intuition congruence. Qed.

  Lemma in_outputs_cons q e x y :
    In y (outputs T q (e :: x)) <->
    exists written target z, In (written, target) (next T q e) /\ In z (outputs T target x) /\
                             y = written ++ z.
  Proof.
    cbn [outputs]; rewrite in_flat_map; setoid_rewrite in_map_iff; split.
    - intros ([written target] & ? & z & <- & ?); exists written, target, z; auto.
    - intros (written & target & z & ? & ? & ->); exists (written, target); eauto.
  Qed.

  Lemma relates_spec `{Sort B} q x y : relates T q x y = true <-> In y (outputs T q x).
  Proof.
    unfold relates, preimage; rewrite existsb_exists; setoid_rewrite in_to_re.
    split; [now intros (? & ? & <-) | eauto].
  Qed.

  Lemma output_length lo hi : each_move_writes T lo hi ->
    forall x q y, In y (outputs T q x) -> lo * seq_len x <= seq_len y <= hi * seq_len x.
  Proof.
    intro each; induction x as [|e x IH]; intros q y.
    - intros (_ & ->)%in_outputs_nil; cbn; lia.
    - intros (written & target & z & move%each & later%IH & ->)%in_outputs_cons.
      rewrite len_cons, len_app; lia.
  Qed.

  Lemma reduced_outputs ending x : forall q e,
    outputs (reduced T ending) (Some q) (e :: x) = ended_outputs T ending q (e :: x).
  Proof.
    induction x as [|e2 x IH]; intros q e.
    - cbn; induction (next T q e) as [|[written target] later others]; [easy|].
      cbn [flat_map]; rewrite flat_map_app, others; f_equal.
      unfold with_twin; cbn; destruct (ending target) eqn:last; cbn; now rewrite last, app_nil_r.
    - remember (e2 :: x) as w eqn:not_empty; cbn.
      induction (next T q e) as [|[written target] later others]; [easy|].
      cbn [flat_map]; rewrite flat_map_app, others; f_equal; subst w; rewrite <- IH.
      unfold with_twin; cbn [fst snd]; destruct (ending target); apply app_nil_r.
  Qed.
End Runs.

Section OneState.
  Context {A B : Type} (moves : list (@loop A B)).

  Lemma piece_applying e : piece moves e = fold_left (fun _ move => output move e) (applying moves e) [].
  Proof.
    unfold piece; generalize (@nil B); induction moves as [|move later IH]; intro; [easy|].
    cbn; destruct (guard move e); apply IH.
  Qed.

  Lemma output_is_fold is_final : (forall e, two_moves_apply moves e <> true) ->
    forall x y start, In y (outputs (one_state is_final moves) tt x) ->
    start ++ y = fold_left (fun so_far e => so_far ++ piece moves e) x start.
  Proof.
    intro no_choice; induction x as [|e x IH]; intros y start.
    - intros (_ & ->)%in_outputs_nil; apply app_nil_r.
    - intros (written & [] & z & (move & [= <-] & applies)%in_map_iff & later & ->)%in_outputs_cons.
      cbn [fold_left]; rewrite <- (IH z), app_assoc, piece_applying by easy.
      specialize (no_choice e); unfold two_moves_apply in no_choice.
      destruct (applying moves e) as [|only [|]]; [easy | now destruct applies as [->|] | lengths].
  Qed.
End OneState.

(** * The rules *)

Section Rules.
  Context {Q A B : Type} `{Sort B} (T : machine Q A B) (q : Q) (x : list A).

  Theorem preimage_sound y (r : regex B) :
    negb (relates T q x y) || negb (seq_in_re y r) || seq_in_re x (preimage T q r) = true.
  Proof.
    destruct (relates T q x y) eqn:run, (seq_in_re y r) eqn:member; try easy.
    apply relates_spec in run; apply existsb_exists; now exists y.
  Qed.

  Theorem transducer_lengths_sound y lo hi : each_move_writes T lo hi ->
    negb (relates T q x y) || (lo * seq_len x <=? seq_len y) = true /\
    negb (relates T q x y) || (seq_len y <=? hi * seq_len x) = true.
  Proof.
    intro each; destruct (relates T q x y) eqn:run; [|easy].
    apply relates_spec, (output_length T lo hi each) in run; lia.
  Qed.

  Theorem transducer_fold_sound is_final moves y default :
    negb (relates (one_state is_final moves) tt x y)
    || equal y (seq_foldl (fun so_far e => so_far ++ piece moves e) [] x)
    || two_moves_apply moves (witness default (two_moves_apply moves)) = true.
  Proof.
    rewrite !orb_true_iff; destruct (relates _ tt x y) eqn:run; [|auto].
    destruct (classic (exists e, two_moves_apply moves e = true)) as [choice|none].
    - right; exact (epsilon_spec _ _ choice).
    - left; right; apply equal_true, (output_is_fold moves is_final) with (start := []).
      + eauto.
      + now apply relates_spec in run.
  Qed.

  Theorem transducer_applied_sound (a := seq_in_re x (preimage T q re_all)) (t := transduce T q x) :
    negb a || relates T q x t = true /\ a || equal t [] = true.
  Proof.
    subst a t; unfold seq_in_re, relates, preimage, transduce, seq_to_re.
    destruct (outputs T q x); cbn [existsb hd]; now rewrite equal_refl.
  Qed.

  (** The predicate and the function that the reader builds are those that the script means. *)
  Theorem final_outputs_sound ending y (meant := ended_outputs T ending q x) :
    (call ending q x (equal y) (relates (reduced T ending) (Some q) x y) = true <-> In y meant) /\
    call ending q x (fun last => last) (transduce (reduced T ending) (Some q) x) = hd [] meant.
  Proof.
    subst meant; unfold call, transduce; destruct x as [|e w].
    - cbn [ended_outputs]; destruct (ending q) eqn:last.
      + rewrite equal_true; cbn; intuition congruence.
      + rewrite relates_spec; cbn; now rewrite last.
    - destruct (ending q); now rewrite relates_spec, reduced_outputs.
  Qed.
End Rules.
