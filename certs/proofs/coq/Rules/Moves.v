(** The law of moves, for the regexes of [Regexes.v]. *)

From Seq Require Import Facts.Languages Rules.MoveLists Rules.Regexes Rules.MovesByOperator.

Theorem nullable_sound `{Cache} A (r : term A) : nullable r = language r [].
Proof. apply nullable_right. Qed.

(** [e.w] is in a regex exactly when [e] satisfies the guard of some move whose target holds [w]. *)
Theorem moves_sound `{Cache} depth A (r : term A) : known depth A r -> forall e w,
  language r (e :: w) = true <->
  exists guard target, In (guard, target) (moves r) /\ guard e = true /\ language target w = true.
Proof.
  intros law%known_right e w; rewrite (law e w); unfold takes.
  split; [intros (? & (? & ? & ?) & ?) | intros (? & ? & ? & ? & ?)]; eauto.
Qed.

(** * An example: the star of a predicate moves to itself *)

Section Star.
  Let star {A} (p : A -> bool) := Loop (OfPred 1 p) 0 None.

  Local Instance small_cache : Cache := {|
    moves A r := match r with OfPred _ p => [(p, epsilon)] | Loop (OfPred _ p) _ _ => [(p, r)] | _ => [] end;
    states A r := [r]; canonical A rs := rs; canonical_keeps A rs r := iff_refl _ |}.

  Example star_moves (p : Z -> bool) e w :
    language (star p) (e :: w) = true <-> p e = true /\ language (star p) w = true.
  Proof.
    rewrite (moves_sound 2).
    { split; [now intros (? & ? & [[= <- <-]|[]] & ?) | exists p, (star p); now split; [left|]]. }
    assert (kept : forall q : term Z, q <> Nothing ->
                   forall e z, takes [(p, q)] e z <-> takes (merge Nothing [(p, q)]) e z).
    { intros; rewrite takes_merge, takes_one; intuition congruence. }
    split; [split; [exact I | now apply kept]|].
    replace (derive (star p)) with [(p, star p)]; [now apply kept|].
    cbn; unfold followed_by; rewrite equal_refl; now destruct (equal_spec (OfPred 1 p) AllChar).
  Qed.
End Star.
