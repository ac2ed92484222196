(** No descent goes on for ever in a graph whose cycles lower the measure. *)

From Coq Require Import Wf_nat.
From Seq Require Export Rules.Words.Graph.
Local Open Scope nat_scope.

Lemma is_lower_well_founded : well_founded is_lower.
Proof.
  intros [[m1 m2] m3]; revert m2 m3.
  induction m1 as [m1 IH1] using lt_wf_ind; induction m2 as [m2 IH2] using lt_wf_ind.
  induction m3 as [m3 IH3] using lt_wf_ind.
  constructor; intros [[n1 n2] n3] [?|[-> [?|[-> ?]]]]; auto.
Qed.

Lemma path_app p q from middle to : is_path from p middle -> is_path middle q to -> is_path from (p ++ q) to.
Proof. revert from; induction p; cbn; intros from; [now intros ->|firstorder]. Qed.

Section Cycles.
  Variable edges : list edge.

  Definition is_level e := In e edges /\ lowers e = false.
  Definition reaches from to := exists path, Forall is_level path /\ is_path from path to.
  Definition keeps to from := exists e, is_level e /\ source e = from /\ target e = to.

  Lemma reaches_refl node : reaches node node.
  Proof. now exists []. Qed.

  Lemma reaches_step e to : is_level e -> reaches (target e) to -> reaches (source e) to.
  Proof. intros ? (path & ? & ?); exists (e :: path); cbn; auto. Qed.

  (** An edge that has been taken cannot be reached again, so ever fewer are left. *)
  Lemma keeps_well_founded : cycles_lower edges -> well_founded keeps.
  Proof.
    intro lowering.
    enough (forall n rest node, length rest < n ->
              (forall e, is_level e -> reaches node (source e) -> In e rest) -> Acc keeps node) as bounded.
    { intro node; apply (bounded (S (length edges)) edges); [lia | now intros e []]. }
    induction n as [|n IH]; intros rest node short all; [lia|].
    constructor; intros ? (e & level & <- & <-).
    destruct (in_split e rest) as (above & below & ->); [auto using reaches_refl|].
    apply (IH (above ++ below)); [rewrite app_length in *; cbn in short; lia|].
    intros later ? reached; destruct (in_elt_inv later e above below) as [->|]; auto using reaches_step.
    destruct reached as (path & levels & closed).
    assert (forall own, In own (e :: path) -> is_level own) as each by (apply Forall_forall; auto).
    destruct (lowering (source e) (e :: path)) as (own & [_ ?]%each & ?); try easy; [|congruence].
    now intros own []%each.
  Qed.

  (** [solved node m] says that the system at the node has a solution of measure [m]. *)
  Lemma no_descent (solved : nat -> nat * nat * nat -> Prop) :
    cycles_lower edges ->
    (forall node m, solved node m ->
       exists e n, In e edges /\ source e = node /\ solved (target e) n /\ descends (lowers e) n m) ->
    forall m node, ~ solved node m.
  Proof.
    intros lowering onward m; induction (is_lower_well_founded m) as [m _ lower].
    intro node; induction (keeps_well_founded lowering node) as [node _ later].
    intros (e & n & ? & ? & next & [?|[? ->]])%onward; [now apply (lower n) in next|].
    apply (later (target e)); [now exists e|easy].
  Qed.

  (** * The test *)

  Lemma in_level e : is_level e -> In (target e) (level edges (source e)).
  Proof. intros [? keeping]; apply in_map, filter_In; now rewrite Nat.eqb_refl, keeping. Qed.

  Local Notation count := (count_occ Nat.eq_dec).
  Local Notation targets := (flat_map (level edges)).

  (** Each node that is [stuck] has an edge from another, as on a cycle. None is ever freed. *)
  Variable stuck : nat -> Prop.
  Hypothesis entered : forall node, stuck node -> exists from, stuck from /\ In node (level edges from).

  Lemma stuck_counted waiting node :
    (forall own, stuck own -> In own waiting) -> stuck node -> count (targets waiting) node > 0.
  Proof. intros all (from & ? & ?)%entered; apply count_occ_In, in_flat_map; eauto. Qed.

  Definition invariant pending '(sources, free) := exists waiting,
    (forall node, sources node =
                  count pending node + count (targets free) node + count (targets waiting) node) /\
    (forall node, sources node > 0 -> In node waiting) /\ (forall node, stuck node -> In node waiting).

  Lemma release_invariant node pending state :
    invariant (node :: pending) state -> invariant pending (release state node).
  Proof.
    destruct state as [sources free]; intros (waiting & counted & positive & all); cbn [release invariant].
    assert (forall own, update sources node (sources node - 1) own =
                        count pending own + count (targets free) own + count (targets waiting) own) as new.
    { intro own; unfold update; destruct (Nat.eqb_spec own node) as [->|]; rewrite counted; cbn;
        destruct Nat.eq_dec; lia. }
    destruct (Nat.eqb_spec (sources node - 1) 0) as [last|].
    - destruct (in_split node waiting) as (above & below & split).
      { apply positive; rewrite counted, count_occ_cons_eq; lia. }
      assert (forall own, update sources node (sources node - 1) own > 0 -> In own (above ++ below)) as left.
      { intro own; unfold update; destruct (Nat.eqb_spec own node); [lia|].
        intros inside%positive; rewrite split in inside; now destruct (in_elt_inv _ _ _ _ inside). }
      exists (above ++ below); repeat split; [|easy|].
      + intro own; rewrite new, split, !flat_map_app; cbn [flat_map]; rewrite !count_occ_app; lia.
      + intros own ?%(stuck_counted waiting); [|easy]; apply left; rewrite new; lia.
    - exists waiting; repeat split; try easy.
      intros own; unfold update; destruct (Nat.eqb_spec own node) as [->|]; intro; apply positive; lia.
  Qed.

  Lemma peel_stuck node fuel state : stuck node -> invariant [] state -> peel edges fuel state node > 0.
  Proof.
    intro is_stuck; revert state.
    assert (forall sources free, invariant [] (sources, free) -> sources node > 0) as now.
    { intros ? ? (waiting & -> & _ & all); pose proof (stuck_counted waiting node all is_stuck); lia. }
    induction fuel as [|fuel IH]; intros [sources [|own free]] holds; cbn [peel]; eauto.
    apply IH; assert (invariant (level edges own) (sources, free)) as released.
    { destruct holds as (waiting & counted & ?); exists waiting; split; [|easy].
      intro; rewrite counted; cbn [flat_map]; rewrite count_occ_app; cbn; lia. }
    revert released; generalize (sources, free).
    induction (level edges own); cbn [fold_left]; auto using release_invariant.
  Qed.

  Lemma acyclic_not_stuck n node :
    are_within n edges -> (forall own, stuck own -> own < n) -> is_acyclic n edges = true -> ~ stuck node.
  Proof.
    intros within bounded passes is_stuck; unfold is_acyclic in passes; rewrite forallb_forall in passes.
    assert (forall own, stuck own -> In own (seq 0 n)) as all by (intros ? ?%bounded; apply in_seq; lia).
    specialize (passes node (all _ is_stuck)); apply Nat.eqb_eq in passes; revert passes.
    apply Nat.neq_0_lt_0, peel_stuck; [easy|].
    set (is_free := fun own => count (targets (seq 0 n)) own =? 0).
    assert (forall own, count (targets (seq 0 n)) own > 0 ->
                        In own (filter (fun own => negb (is_free own)) (seq 0 n))) as waits.
    { intros own positive; apply filter_In; split; [|unfold is_free; lia].
      apply count_occ_In, in_flat_map in positive as (? & _ & (e & <- & [?%within _]%filter_In)%in_map_iff).
      apply in_seq; lia. }
    eexists; split; [|split; [exact waits | auto using stuck_counted]].
    intro own; clear; clearbody is_free; induction (seq 0 n) as [|first rest IH]; [easy|].
    cbn [filter]; destruct (is_free first); cbn [negb rev]; rewrite ?flat_map_app; cbn [flat_map];
      rewrite !count_occ_app, IH; cbn; lia.
  Qed.
End Cycles.

Lemma path_entered path from to e :
  is_path from path to -> In e path -> source e = from \/ exists own, In own path /\ target own = source e.
Proof.
  revert from; induction path as [|first path IH]; [easy|]; intros from [? rest] [<-|inside]; [auto|right].
  destruct (IH _ rest inside) as [?|(own & ? & ?)]; [exists first|exists own]; cbn; auto.
Qed.

Lemma path_last path from to : path <> [] -> is_path from path to -> exists e, In e path /\ target e = to.
Proof.
  revert from; induction path as [|first [|second path] IH]; [easy| |]; intros from _ [_ rest].
  - exists first; cbn; auto.
  - apply IH in rest as (e & ? & ?); [|easy]; exists e; split; [now right|easy].
Qed.

Lemma acyclic_cycles_lower n edges : are_within n edges -> is_acyclic n edges = true -> cycles_lower edges.
Proof.
  intros within passes node path filled inside closed; apply NNPP; intro none.
  pose (stuck own := exists e, In e path /\ target e = own).
  assert (stuck node) as start by (eapply path_last; eauto).
  apply (acyclic_not_stuck edges stuck) with (n := n) (node := node); try easy.
  - intros ? (e & on & <-); exists (source e); split.
    + now destruct (path_entered _ _ _ e closed on) as [->|].
    + apply in_level; split; [auto|]; destruct (lowers e) eqn:?; [destruct none; eauto|easy].
  - now intros ? (e & ?%inside%within & <-).
Qed.
