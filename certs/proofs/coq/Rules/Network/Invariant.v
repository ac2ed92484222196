(** [define], for a network of transducers. [Nodes] and [Steps] have the definitions. *)

From Seq Require Export Rules.Network.Steps.
From Seq Require Import Rules.Network.Progress.

Section Invariant.
  Context {V Q : Type} `{Regexes V} (network : list (node V Q)) (entries : list (entry V Q)).

  (** No entry covers some case of the first step, or some case of an entry's step. *)
  Definition some_step_leaves :=
    (exists case, first_step network case /\ ~ covered network entries case) \/
    (exists own values element case, In own entries /\ condition own values /\
       entry_step network own values element case /\ ~ covered network entries case).

  Theorem network_sound value :
    well_formed network -> Forall (reads_an_open_input network) entries ->
    literals_hold network value -> some_step_leaves.
  Proof.
    rewrite Forall_forall; intros ordered open literals; apply NNPP; intro closed.
    destruct (first_step_satisfied network ordered value literals) as (case & rest & ? & satisfied).
    assert (is_covered : covered network entries case) by (apply NNPP; intro; apply closed; left; eauto).
    clear - ordered open closed satisfied is_covered.
    remember (input_left network case rest) as size eqn:measured.
    revert case rest satisfied is_covered measured; induction size as [size IH] using Wf_nat.lt_wf_ind.
    intros case rest satisfied (own & values & listed & met & covers) ->.
    destruct (entry_step_satisfied network ordered own values case rest)
      as (element & case' & later & ? & ? & less); auto.
    apply (IH _ less case' later); try easy.
    apply NNPP; intro; apply closed; right; exists own, values, element, case'; auto.
  Qed.
End Invariant.
