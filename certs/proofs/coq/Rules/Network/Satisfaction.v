(** What cells ask of the rests of the sequences. The whole sequences satisfy the first cells, and a
    step or a covering entry keeps satisfaction. *)

From Seq Require Export Rules.Network.Stages.

Section Satisfaction.
  Context {V Q : Type} `{Regexes V}.
  Implicit Types (n : node V Q) (c : cell V Q) (y : list V) (rest written : nat -> list V).

  Fixpoint joined rest parts (waiting : list (list V)) :=
    match parts, waiting with
    | part :: parts, old :: waiting => (old ++ rest part) ++ joined rest parts waiting
    | _, _ => []
    end.

  (** If its sources have [rest] yet to write, the node can go on to write [y] and accept. *)
  Inductive satisfies rest : node V Q -> cell V Q -> list V -> Prop :=
  | open_input sort y : Forall sort y -> satisfies rest (Input sort) (Ended false) y
  | ended_input sort : satisfies rest (Input sort) (Ended true) []
  | unwritten word y : satisfies rest (Word word) (Unwritten y) y
  | joins parts waiting : satisfies rest (Concatenation parts) (Waiting waiting) (joined rest parts waiting)
  | has_run kind source c y : runs kind c (rest source) y -> satisfies rest (Stage kind source) c y
  | compares sign a b s t :
      (s ++ rest a = t ++ rest b <-> sign = true) -> satisfies rest (Comparison sign a b) (Delays s t) []
  | no_comparison sign a b : satisfies rest (Comparison sign a b) Dropped []
  | counts summands bound sum :
      sum + total rest summands <= bound -> satisfies rest (Counter summands bound) (Sum sum) []
  | no_counter summands bound : satisfies rest (Counter summands bound) Dropped [].

  Lemma first_cell_satisfied value n y :
    (forall pattern new source, n = Stage (Replace true pattern new) source -> nullable pattern = false) ->
    node_holds value n y -> satisfies value n (first_cell n) y.
  Proof.
    intro not_nullable; destruct n as [| |parts| | |]; cbn.
    - now constructor.
    - intros ->; constructor.
    - intros ->; replace (concat _) with (joined value parts (map (fun _ => []) parts)); [constructor|].
      clear; induction parts; cbn; congruence.
    - constructor; apply stage_runs; [intros ? ? ->; eauto | easy].
    - intros (? & ->); now constructor.
    - intros (? & ->); now constructor.
  Qed.

  (** Of the cells that others cover, a stage has only the regex of a member. *)
  Lemma run_has_own_cell kind c x y : runs kind c x y ->
    match c with
    | Regex _ => exists sign r, kind = Member sign r
    | Sum _ | Delays _ _ => False
    | _ => True
    end.
  Proof.
    intros (last & run & accepting); destruct run as [c|? ? ? ? ? ? ? []]; eauto.
    destruct c, kind; try easy; eauto.
  Qed.

  Lemma covering_satisfied rest n own c y :
    cell_covers own c -> satisfies rest n c y -> satisfies rest n own y.
  Proof.
    intros covers satisfied; destruct satisfied as [| | | |? ? ? ? run| | | |].
    5: { pose proof (run_has_own_cell _ _ _ _ run) as fits; destruct covers as [|q r same| | |]; try easy.
         - now constructor.
         - destruct fits as (? & ? & ->); constructor; rewrite member_runs in *; now rewrite same. }
    all: inversion covers; subst; constructor; easy || lia.
  Qed.

  (** * The step of one node *)

  (** The event is what the input, with [y] left, does next. *)
  Definition suits (happens : event V) n c y :=
    match happens with
    | Rests => True
    | Gives e => (exists sort, n = Input sort) /\ c = Ended false /\ exists z, y = e :: z
    | Ends => (exists sort, n = Input sort) /\ c = Ended false /\ y = []
    end.

  (** How many elements and ends the node has left to give. *)
  Definition left_over n c y := match n, c with Input _, Ended false => S (length y) | _, _ => O end.
  Definition used (happens : event V) := match happens with Rests => O | _ => 1%nat end.

  Section Node.
    Context (rest written later : nat -> list V) (ended : nat -> bool).

    (** The node has had its step, and has [later] left. *)
    Definition advanced i := rest i = written i ++ later i /\ (ended i = true -> later i = []).

    Lemma concatenation_advances parts : Forall advanced parts ->
      forall waiting due y after, concatenate written ended due parts waiting = (y, after) ->
      joined rest parts waiting = y ++ joined later parts after /\
      (due = false -> y = []) /\ (due = true -> forallb ended parts = true -> joined later parts after = []).
    Proof.
      induction 1 as [|part parts (split & over) _ IH]; intros [|old waiting] due y after; cbn;
        try now intros [= <- <-].
      destruct (concatenate _ _ _ parts waiting) as (z, others) eqn:step.
      apply IH in step as (-> & silent & done); rewrite split.
      destruct due; intros [= <- <-]; cbn in *; [destruct (ended part)|].
      - rewrite over, app_nil_r, <- !app_assoc by easy; now repeat split; auto.
      - now rewrite silent, <- !app_assoc.
      - now rewrite silent, <- !app_assoc.
    Qed.

    Lemma total_advances summands : Forall advanced (map snd summands) ->
      total rest summands = total written summands + total later summands /\
      (forallb ended (map snd summands) = true -> total later summands = 0).
    Proof.
      unfold total; induction summands as [|[factor source] summands IH]; [easy|].
      cbn [map fold_right forallb fst snd]; intros ((-> & over) & (-> & done)%IH)%Forall_cons_iff; split.
      - rewrite len_app; lia.
      - intros (->%over & ->%done)%andb_prop; rewrite len_nil; lia.
    Qed.

    Lemma equal_sides_agree a b s t : advanced a -> advanced b -> s ++ later a = t ++ later b ->
      agree ended a b s t.
    Proof.
      intros (_ & a_over) (_ & b_over) same; unfold agree, common; split.
      - apply (f_equal (firstn (Nat.min (length s) (length t)))) in same; rewrite !firstn_app in same.
        now rewrite !(proj2 (Nat.sub_0_le _ _)), !app_nil_r in same by lia.
      - apply (f_equal (@length V)) in same; rewrite !app_length in same.
        split; [intro; rewrite a_over in same by easy | intro; rewrite b_over in same by easy]; cbn in *; lia.
    Qed.

    Lemma agreeing_sides_cancel a b (s t u v : list V) : agree ended a b s t ->
      s ++ u = t ++ v <-> skipn (common s t) s ++ u = skipn (common s t) t ++ v.
    Proof.
      intros (same & _); rewrite <- (firstn_skipn (common s t) s) at 1.
      rewrite <- (firstn_skipn (common s t) t) at 3; rewrite same, <- !app_assoc; apply app_inv_head_iff.
    Qed.

    Lemma comparison_advances any sign a b s t : advanced a -> advanced b ->
      (s ++ rest a = t ++ rest b <-> sign = true) ->
      exists c', node_step (Q := Q) written ended any (Comparison sign a b) (Delays s t) [] c' /\
                 satisfies later (Comparison sign a b) c' [].
    Proof.
      intros a_moved b_moved; rewrite (proj1 a_moved), (proj1 b_moved), !app_assoc; intro literal.
      destruct (classic (agree ended a b (s ++ written a) (t ++ written b))) as [agreeing|differing].
      - rewrite (agreeing_sides_cancel a b) in literal by easy.
        eexists; split; [eapply comparison_cancels; eauto | now constructor].
        intros (a_over & b_over)%andb_prop; apply literal; destruct agreeing as (_ & ? & ?).
        now rewrite (proj2 a_moved), (proj2 b_moved), !skipn_all2 by auto.
      - destruct sign; [destruct differing; apply equal_sides_agree; tauto|].
        exists Dropped; split; now constructor.
    Qed.

    (** Each kind of node keeps satisfaction. *)
    Lemma node_advances happens n c y :
      Forall advanced (sources n) -> suits happens n c y -> satisfies rest n c y ->
      exists now c' z, node_step written ended happens n c now c' /\ satisfies later n c' z /\
                       y = now ++ z /\ (has_ended ended n c' = true -> z = []) /\
                       (left_over n c' z + used happens = left_over n c y)%nat.
    Proof.
      intros moved suitable satisfied; destruct happens as [|e|].
      2: { destruct suitable as ((sort & ->) & -> & z & ->).
           inversion satisfied as [? ? sorted| | | | | | | |].
           apply Forall_cons_iff in sorted as (? & ?).
           exists [e], (Ended false), z; repeat split; [now constructor.. | easy | cbn; lia]. }
      2: { destruct suitable as ((sort & ->) & -> & ->); exists [], (Ended true), []; repeat constructor. }
      destruct satisfied
        as [? y| |? y|parts waiting|kind source c y run|sign a b s t literal| |summands ? sum|];
        cbn [sources] in moved.
      - exists [], (Ended false), y; repeat split; [now constructor.. | easy | cbn; lia].
      - exists [], (Ended true), []; repeat constructor.
      - exists y, (Unwritten []), []; rewrite app_nil_r; repeat constructor.
      - destruct (concatenate written ended true parts waiting) as (y, after) eqn:step.
        destruct (concatenation_advances _ moved _ _ _ _ step) as (? & _ & ?).
        exists y, (Waiting after), (joined later parts after); repeat constructor; auto.
      - apply Forall_inv in moved as (split & over); rewrite split in run.
        apply runs_split in run as (now & z & c' & -> & ? & run).
        assert (last : ended source = true -> accepts kind c' /\ z = [])
          by (intros done%over; rewrite done in run; now apply runs_nil).
        exists now, c', z; cbn; rewrite andb_true_r; repeat split; [constructor..|]; tauto.
      - apply Forall_cons_iff in moved as (a_moved & b_moved%Forall_inv).
        destruct (comparison_advances Rests _ _ _ _ _ a_moved b_moved literal) as (c' & ? & ?).
        now exists [], c', [].
      - exists [], Dropped, []; repeat constructor.
      - destruct (total_advances _ moved) as (? & done).
        exists [], (Sum (sum + total written summands)), []; repeat constructor; [intros ?%done|]; lia.
      - exists [], Dropped, []; repeat constructor.
    Qed.
  End Node.
End Satisfaction.
