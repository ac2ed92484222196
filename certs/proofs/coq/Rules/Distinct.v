(** The numbering that stands for a long [distinct], as in [core/ir/src/smtlib/distinct.rs]. *)

From Seq Require Import Facts.Reflection.

Section Numbering.
  Context {A : Type} `{Sort A}.

  Fixpoint distinct (s : list A) :=
    match s with [] => true | a :: t => forallb (fun b => negb (equal a b)) t && distinct t end.
  Fixpoint numbered (f : A -> Z) position (s : list A) :=
    match s with [] => true | a :: t => (f a =? position) && numbered f (position + 1) t end.

  Lemma numbered_onward f s : forall position, numbered f position s = true -> forall a, In a s -> position <= f a.
  Proof.
    induction s as [|b s IH]; [easy|]; cbn; intros position (? & later)%andb_true_iff a [->|inside]; [lia|].
    specialize (IH _ later a inside); lia.
  Qed.

  Lemma numbered_alike f g s :
    (forall a, In a s -> f a = g a) -> forall position, numbered f position s = numbered g position s.
  Proof. induction s as [|a s IH]; [easy|]; cbn; intros agree position; rewrite agree, IH; auto. Qed.

  Lemma distinct_numbered s : forall position, distinct s = true <-> exists f, numbered f position s = true.
  Proof.
    induction s as [|a s IH]; intro position; cbn; [split; [now exists (fun _ => 0) | easy]|].
    rewrite andb_true_iff, (IH (position + 1)), forallb_forall; split.
    - intros (fresh & f & later); exists (fun b => if equal a b then position else f b).
      rewrite equal_refl, Z.eqb_refl; cbn [andb]; rewrite <- later; apply numbered_alike; intros b differs%fresh;
        now destruct (equal a b).
    - intros (f & (? & later)%andb_true_iff); split; [|eauto].
      intros b ?%(numbered_onward _ _ _ later); destruct (equal_spec a b) as [->|]; [lia | easy].
  Qed.

  (** [M] is the models of the script's own symbols. The other assertions cannot name the new function. *)
  Theorem numbering_sound {M} (others : M -> Prop) (names : M -> list A) :
    (exists m, others m /\ distinct (names m) = true) <-> (exists m f, others m /\ numbered f 0 (names m) = true).
  Proof. setoid_rewrite (distinct_numbered _ 0); split; [intros (m & ? & f & ?) | intros (m & f & ? & ?)]; eauto. Qed.
End Numbering.
