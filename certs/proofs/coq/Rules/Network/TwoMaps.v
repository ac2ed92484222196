(** The rule at work: two maps of one sequence are equal, or their functions differ somewhere. *)

From Seq Require Import Facts.Languages Rules.Network.Invariant.

(** Sets of sequences are regexes, each with one move on an element. So the laws can be met. *)
#[local, refine] Instance sets V : Regexes V := {|
  term := regex V; language r := r; none := re_none; all := re_all; union := re_union;
  moves r e := [after [e] r]; subset r e := after [e] r |}.
Proof. all: intros; cbn; now rewrite ?orb_false_r. Defined.

Section TwoMaps.
  Context {V : Type} (f g : V -> V).

  (** The network of [(seq.map f x) <> (seq.map g x)]. *)
  Definition two_maps : list (node V unit) :=
    [Input (fun _ => True); Stage (Map g) 0; Stage (Map f) 0; Comparison false 2 1].

  Definition neither_is_ahead : entry V unit :=
    {| variables := unit; condition _ := True; input := 0;
       cells _ i := nth i [Ended false; Stateless; Stateless; Delays [] []] Dropped |}.

  Lemma map_step written ended any h source y (c : cell V unit) :
    node_step written ended any (Stage (Map h) source) Stateless y c ->
    y = map h (written source) /\ c = Stateless.
  Proof.
    inversion_clear 1 as [| | | | |? ? ? ? ? ? run _| | | | |]; revert y run.
    induction (written source) as [|e x IH]; inversion 1 as [|? ? ? ? ? ? ? first later]; subst; [easy|].
    inversion first; subst; now apply IH in later as (-> & ->).
  Qed.

  (** The input cannot end, and while the functions agree every other case is covered. *)
  Lemma stays_level events case : (forall e, f e = g e) ->
    step two_maps events (cells neither_is_ahead tt) case -> covered two_maps [neither_is_ahead] case.
  Proof.
    intros alike (written & ended & each).
    destruct (each 0%nat _ eq_refl) as (input & input_end), (each 1%nat _ eq_refl) as (right & right_end),
      (each 2%nat _ eq_refl) as (left & left_end), (each 3%nat _ eq_refl) as (comparison & _).
    cbn in *; rewrite andb_true_r in *.
    apply map_step in right as (g_wrote & g_cell), left as (f_wrote & f_cell).
    assert (level : written 2%nat = written 1%nat) by (rewrite f_wrote, g_wrote; now apply map_ext).
    assert (ended 0%nat = false /\ case 3%nat = Delays [] []) as (open & no_delay).
    { inversion comparison as [| | | | | |? ? ? ? ? ? ? ? ? ? _ unended|? ? ? ? ? differ| | |];
        subst; cbn in *.
      - rewrite level; unfold common; rewrite Nat.min_id, skipn_all; split; [lia|easy].
      - destruct differ; rewrite level; unfold agree, common; now rewrite Nat.min_id. }
    assert (input_cell : case 0%nat = Ended false) by (destruct (case 0%nat); inversion input; congruence).
    exists neither_is_ahead, tt; repeat split; [now left|].
    intros [|[|[|[|]]]] ?; cbn in *; [..|lia]; rewrite ?input_cell, ?f_cell, ?g_cell, ?no_delay; constructor.
  Qed.

  Example maps_agree_or_differ x : seq_map f x = seq_map g x \/ exists e, f e <> g e.
  Proof.
    apply NNPP; intros (differ & none)%not_or_and; pose proof (not_ex_not_all _ _ none) as alike.
    destruct (network_sound two_maps [neither_is_ahead] (fun i => nth i [x; map g x; map f x] []))
      as [(case & first & [])|(own & values & element & case & [<-|[]] & _ & step & [])].
    - intros [|[|[|[|[|]]]]] ? [= <-]; cbn; split; easy || lia.
    - repeat constructor; now eexists.
    - intros [|[|[|[|[|]]]]] ? [= <-]; cbn; try easy; now apply Forall_forall.
    - exact (stays_level _ _ alike first).
    - exact (stays_level _ _ alike step).
  Qed.
End TwoMaps.
