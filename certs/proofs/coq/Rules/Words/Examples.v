(** The checks of the steps can be met, so the theorems say something. *)

From Seq Require Import Rules.Words.Soundness.
Local Open Scope nat_scope.

Section Examples.
  Context {M : monoid}.

  (** x a = b x. Either x is empty and the letters clash, or x starts with b, which gives the same
      system again, by a case that lowers the measure. *)
  Example conjugate_letters (a b : letter M) x : a <> b -> x ++ [a] <> b :: x.
  Proof.
    intros differ alike.
    pose (l := [Var 0; Letter a]); pose (r := [Letter b; Var 0]).
    pose (S := {| equations := [(l, r)]; known _ := {| images _ := True; is_filled := false; ends _ :=
      Any |} |}).
    pose (edges := [{| source := 0; target := 0; lowers := true |}]).
    apply (graph_sound [S] edges) with S (fun _ => x); [| |now left|].
    - intros [|[|]] ? [= <-]; exists (among (nielsen S Front l r)); split.
      + apply Nielsen; [now left|]; split; [now intros []|].
        now intros [([] & ? & ? & ? & ? & _)|[[|] _]].
      + intros c [<-|[<-|[]]].
        * eexists; split; [apply forget; [reflexivity|]; repeat split; auto|]; left; right.
          exists [Letter a], [Letter b]; split; [now left|]; left; now exists Front, a, b.
        * exists S; split; [|right; exists 0; cbn; auto].
          eapply and_then; [now apply (cancel_ends _ [] [] [Letter b] [] l r)|].
          apply forget; [easy|]; repeat split; auto; easy.
    - apply (cycle_test_sound 1); [intros ? [<-|[]]; cbn; lia|reflexivity].
    - split; [|easy]; repeat constructor; unfold holds; cbn; now rewrite app_nil_r.
  Qed.

  Variables a b : letter M.
  Hypothesis differ : a <> b.

  (** a x = x b, where x starts with a and ends with b. *)
  Let S := {|
    equations := [([Letter a; Var 0], [Var 0; Letter b])];
    known _ := {| images _ := True; is_filled := true; ends e := if e then Is a else Is b |} |}.

  Lemma known_ends x e c : is_known_as S x e c = equal (if e then a else b) c.
  Proof.
    apply eq_true_iff_eq; unfold is_known_as; rewrite decide_true, equal_true; destruct e; cbn; split;
      congruence.
  Qed.

  Lemma unequal : equal a b = false /\ equal b a = false.
  Proof using differ. destruct (equal_spec a b), (equal_spec b a); now subst. Qed.

  Ltac run := repeat progress (cbn; rewrite ?known_ends, ?equal_refl, ?(proj1 unequal), ?(proj2 unequal)).

  Example free_pair : pair_is_free S a b.
  Proof using differ.
    split; [easy|]; intros w (l & r & [[= <- <-]|[]] & [-> | ->]);
      unfold pair_word, uncrossed, pops_any, pops; now run.
  Qed.

  (** x gives up a block of length k, and the ends of the equation ask that 1 + k = k. So no sample
      is needed, and the step has no case. *)
  Example free_blocks whole again period : is_choice S a whole ->
    blocks_are_free S a whole /\ samples_suffice S a again period whole [].
  Proof using differ.
    intro chosen; replace whole with (fun _ : nat => false).
    2: { extensionality x; specialize (chosen x Back); revert chosen; run; now destruct (whole x); auto. }
    split; [split|].
    - intros x []; now run.
    - intros w (l & r & [[= <- <-]|[]] & [-> | ->]);
        unfold popped, block_word, unblocked, has_unknown, is_unknown; now run.
    - exists [([None; Some (0, Front)], [Some (0, Front)])]; eexists; split; [|split; [easy|]].
      + unfold both, popped, block_word, is_unknown; run.
        apply (two_blocks Front), next_equation, no_equations.
      + intros own [_ equally]; specialize (equally _ _ (or_introl eq_refl)); cbn in equally; lia.
  Qed.
End Examples.
