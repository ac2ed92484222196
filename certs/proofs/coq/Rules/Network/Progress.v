(** If rests satisfy some cells, then what is left after a step satisfies one of its cases. *)

From Seq Require Export Rules.Network.Satisfaction.

(** * A node sees only its sources *)

Section Locality.
  Context {V Q : Type} `{Regexes V} (value value2 : nat -> list V) (ended ended2 : nat -> bool).
  Let same_value i := value2 i = value i.
  Let same_end i := ended2 i = ended i.

  Lemma all_ended_local nodes : Forall same_end nodes -> forallb ended2 nodes = forallb ended nodes.
  Proof. induction 1 as [|? ? same]; cbn; [|rewrite same]; congruence. Qed.

  Lemma total_local summands :
    Forall same_value (map snd summands) -> total value2 summands = total value summands.
  Proof. rewrite Forall_map; unfold total; induction 1 as [|? ? same]; cbn; [|rewrite same]; congruence. Qed.

  Lemma joined_local parts :
    Forall same_value parts -> forall waiting, joined value2 parts waiting = joined value parts waiting.
  Proof. induction 1 as [|? ? same _ IH]; intros [|]; cbn; now rewrite ?same, ?IH. Qed.

  Lemma concatenate_local parts : Forall same_value parts -> Forall same_end parts ->
    forall due waiting,
    concatenate value2 ended2 due parts waiting = concatenate value ended due parts waiting.
  Proof.
    induction 1 as [|? ? same _ IH]; [easy|]; intros (also & ?)%Forall_cons_iff due [|]; cbn; [easy|].
    now rewrite same, also, IH.
  Qed.

  Lemma has_ended_local (n : node V Q) c :
    Forall same_end (sources n) -> has_ended ended2 n c = has_ended ended n c.
  Proof. intro same; unfold has_ended; now rewrite all_ended_local. Qed.

  Lemma satisfies_local (n : node V Q) c y :
    satisfies value n c y -> Forall same_value (sources n) -> satisfies value2 n c y.
  Proof.
    intros []; cbn [sources]; rewrite ?Forall_cons_iff; intro same; try now constructor.
    - rewrite <- joined_local by easy; constructor.
    - constructor; now rewrite (proj1 same).
    - constructor; now destruct same as (-> & -> & _).
    - constructor; now rewrite total_local.
  Qed.

  Lemma node_step_local happens (n : node V Q) c y c' :
    node_step value ended happens n c y c' -> Forall same_value (sources n) -> Forall same_end (sources n) ->
    node_step value2 ended2 happens n c y c'.
  Proof.
    intros []; cbn [sources]; rewrite ?Forall_cons_iff; intros values ends; try now constructor.
    - constructor; now rewrite concatenate_local.
    - constructor; now rewrite ?(proj1 values), ?(proj1 ends).
    - destruct values as (a_value & b_value & _), ends as (a_end & b_end & _).
      apply comparison_cancels; unfold agree; now rewrite ?a_value, ?b_value, ?a_end, ?b_end.
    - destruct values as (a_value & b_value & _), ends as (a_end & b_end & _).
      constructor; unfold agree; now rewrite a_value, b_value, a_end, b_end.
    - constructor; now rewrite ?total_local, ?all_ended_local.
  Qed.
End Locality.

(** * Each node in turn *)

Section Progress.
  Context {V Q : Type} `{Regexes V} (network : list (node V Q)) (ordered : well_formed network).

  Definition all_satisfied (cells : nat -> cell V Q) rest :=
    forall i n, nth_error network i = Some n -> satisfies rest n (cells i) (rest i).

  Definition update {A} (f : nat -> A) k a i := if Nat.eqb i k then a else f i.

  Lemma update_same {A} (f : nat -> A) k a : update f k a k = a.
  Proof. unfold update; now rewrite Nat.eqb_refl. Qed.

  Lemma update_earlier {A} (f : nat -> A) k a i : (i < k)%nat -> update f k a i = f i.
  Proof. unfold update; destruct (Nat.eqb_spec i k); [lia|easy]. Qed.

  Lemma update_sources {A} (f : nat -> A) k a i n : nth_error network i = Some n -> (i <= k)%nat ->
    Forall (fun source => update f k a source = f source) (sources n).
  Proof using ordered.
    intros (earlier & _)%ordered ?; apply Forall_forall; intros ? ?%earlier; apply update_earlier; lia.
  Qed.

  Context (events : nat -> event V) (cells : nat -> cell V Q) (rest : nat -> list V).
  Context (satisfied : all_satisfied cells rest).
  Context (suitable : forall i n, nth_error network i = Some n -> suits (events i) n (cells i) (rest i)).

  Lemma first_nodes_advance k : exists written ended case later,
    forall i n, (i < k)%nat -> nth_error network i = Some n ->
    node_step written ended (events i) n (cells i) (written i) (case i) /\
    ended i = has_ended ended n (case i) /\ satisfies later n (case i) (later i) /\
    advanced rest written later ended i /\
    (left_over n (case i) (later i) + used (events i) = left_over n (cells i) (rest i))%nat.
  Proof using ordered satisfied suitable.
    induction k as [|k (written & ended & case & later & IH)].
    { exists rest, (fun _ => true), cells, rest; lia. }
    destruct (nth_error network k) as [last|] eqn:found.
    2: { exists written, ended, case, later; intros i n ? here; apply IH; [|easy].
         assert (i <> k) by congruence; lia. }
    destruct (node_advances rest written later ended (events k) last (cells k) (rest k))
      as (now & c' & z & ? & ? & ? & ? & ?); auto.
    { apply Forall_forall; intros source before%(ordered _ _ found).
      destruct (nth_error network source) eqn:there; [now apply (IH _ _ before there)|].
      apply nth_error_None in there; assert (k < length network)%nat by (apply nth_error_Some; congruence).
      lia. }
    exists (update written k now), (update ended k (has_ended ended last c')), (update case k c'),
           (update later k z); intros i n ? here.
    pose proof (fun A f a => @update_sources A f k a i n here ltac:(lia)) as unchanged.
    rewrite (has_ended_local ended (update _ _ _)) by apply unchanged; unfold advanced.
    destruct (Nat.eq_dec i k) as [->|].
    - replace n with last in * by congruence; rewrite !update_same.
      repeat split; eauto using node_step_local, satisfies_local.
    - rewrite !update_earlier by lia; destruct (IH i n) as (? & ? & ? & (? & ?) & ?); [lia|easy|].
      repeat split; eauto using node_step_local, satisfies_local.
  Qed.

  Lemma step_advances : exists case later,
    step network events cells case /\ all_satisfied case later /\
    forall i n, nth_error network i = Some n ->
    (left_over n (case i) (later i) + used (events i) = left_over n (cells i) (rest i))%nat.
  Proof using ordered satisfied suitable.
    destruct (first_nodes_advance (length network)) as (written & ended & case & later & each).
    pose proof (fun i n (here : nth_error network i = Some n) =>
                  each i n (proj1 (nth_error_Some network i) ltac:(congruence)) here) as every.
    exists case, later; repeat split; [exists written, ended|..]; intros i n ?%every; tauto.
  Qed.
End Progress.

(** * Induction on how much input is left *)

Section Induction.
  Context {V Q : Type} `{Regexes V} (network : list (node V Q)) (ordered : well_formed network).
  Implicit Types (case : nat -> cell V Q) (rest : nat -> list V).

  Definition input_left case rest :=
    list_sum (map (fun i => match nth_error network i with
                            | Some n => left_over n (case i) (rest i)
                            | None => O
                            end) (seq 0 (length network))).

  Lemma sum_lower (f g : nat -> nat) places : (forall i, f i <= g i)%nat ->
    (list_sum (map f places) <= list_sum (map g places) /\
     forall i, In i places -> f i < g i -> list_sum (map f places) < list_sum (map g places))%nat.
  Proof.
    intro lower; induction places as [|k places (? & IH)]; [easy|]; specialize (lower k).
    unfold list_sum in *; cbn; split; [lia|]; intros i [->|later] ?; [|apply IH in later]; lia.
  Qed.

  Lemma first_step_satisfied value : literals_hold network value ->
    exists case rest, first_step network case /\ all_satisfied network case rest.
  Proof using ordered.
    intro literals.
    destruct (step_advances network ordered (fun _ => Rests) (first_cells network) value)
      as (case & rest & ? & ? & _); [|easy|eauto].
    intros i n here; unfold first_cells; rewrite (nth_error_nth _ _ _ (map_nth_error first_cell _ _ here)).
    apply first_cell_satisfied; [apply (ordered _ _ here) | now apply literals].
  Qed.

  Lemma entry_step_satisfied own values case rest :
    reads_an_open_input network own -> condition own values -> all_satisfied network case rest ->
    (forall i, (i < length network)%nat -> cell_covers (cells own values i) (case i)) ->
    exists element case' later, entry_step network own values element case' /\
      all_satisfied network case' later /\ (input_left case' later < input_left case rest)%nat.
  Proof using ordered.
    intros ((sort & is_input) & is_open) ?%is_open satisfied covers.
    assert (inside : forall i n, nth_error network i = Some n -> (i < length network)%nat)
      by (intros; apply nth_error_Some; congruence).
    exists (hd_error (rest (input own))); unfold entry_step.
    set (events := fun i => if Nat.eqb i _ then _ else _).
    destruct (step_advances network ordered events (cells own values) rest) as (case' & later & ? & ? & less).
    - intros i n here; eapply covering_satisfied; eauto.
    - intros i n here; unfold events; destruct (Nat.eqb_spec i (input own)) as [->|]; [|easy].
      replace n with (Input (Q := Q) sort) by congruence; destruct (rest (input own)); cbn; eauto.
    - exists case', later; repeat split; try easy.
      assert (same : forall i n, nth_error network i = Some n ->
                     left_over n (cells own values i) (rest i) = left_over n (case i) (rest i))
        by (intros i n []%inside%covers; now destruct n).
      apply sum_lower with (i := input own).
      + intro i; destruct (nth_error network i) eqn:here; [|easy]; rewrite <- same, <- less by easy; lia.
      + apply in_seq; apply inside in is_input; lia.
      + rewrite is_input, <- same, <- less by easy; unfold events; rewrite Nat.eqb_refl.
        destruct (hd_error _); cbn [used]; lia.
  Qed.
End Induction.
