(** The equations that normalisation leaves are normal, as the Nielsen step needs. *)

From Seq Require Export Rules.Words.Basics.

Section Normal.
  Context {M : monoid}.
  Implicit Types l r : word M.

  Lemma without_prefix_spec l : forall r l2 r2, without_prefix l r = (l2, r2) ->
    exists prefix, l = prefix ++ l2 /\ r = prefix ++ r2 /\ (hd_error l2 = hd_error r2 -> l2 = [] /\ r2 = []).
  Proof.
    induction l as [|s l IH]; intros [|t r] l2 r2; cbn; try (now intros [= <- <-]; exists []); case_if.
    - intros (prefix & -> & -> & ?)%IH; exists (s :: prefix); now subst.
    - intros [= <- <-]; exists []; cbn; intuition congruence.
  Qed.

  (** It is an instance of [cancel_ends], and what it leaves is trivial, absurd or normal. *)
  Lemma cancelled_normal l r l2 r2 : cancelled l r = (l2, r2) ->
    (exists prefix suffix, l = prefix ++ l2 ++ suffix /\ r = prefix ++ r2 ++ suffix) /\
    ((l2, r2) = ([], []) \/ clashes l2 r2 \/ is_normal l2 r2).
  Proof.
    unfold cancelled; destruct (without_prefix l r) as [l1 r1] eqn:front.
    destruct (without_prefix (rev l1) _) as [l3 r3] eqn:back; intros [= <- <-].
    apply without_prefix_spec in front as (prefix & -> & -> & front).
    apply without_prefix_spec in back as (suffix & this%(f_equal (@rev _)) & that%(f_equal (@rev _)) & back).
    rewrite rev_involutive, rev_app_distr in this, that; subst l1 r1; split; [eauto|].
    destruct (classic ((rev l3, rev r3) = ([], []))) as [|filled]; [auto|right].
    destruct (classic (clashes (rev l3) (rev r3))); [auto|right; split; [|easy]].
    intros []; unfold at_end; [|rewrite !rev_involutive; now intros [-> ->]%back].
    destruct (rev l3), (rev r3); try easy; now intros []%front.
  Qed.

  Lemma renamed_normal f new old l r :
    (forall a b, f a = f b -> a = b) -> (forall x : nat, old (new x) = x) -> is_normal l r ->
    is_normal (map (rename_symbol f new) l) (map (rename_symbol f new) r).
  Proof.
    intros distinct undoes [differ fine]; split.
    - intros e; specialize (differ e); rewrite !at_end_map.
      destruct (at_end e l) as [[]|], (at_end e r) as [[]|]; try easy.
      + now intros [= ->%distinct].
      + intros [= alike%(f_equal old)]; rewrite !undoes in alike; congruence.
    - intros [(e & a & b & this & that & ?)|(blank & a & shown)]; apply fine; [left|right].
      + rewrite at_end_map in this, that; exists e.
        destruct (at_end e l) as [[c|]|], (at_end e r) as [[d|]|]; try easy.
        exists c, d; cbn in *; intuition congruence.
      + split; [destruct blank as [?%map_eq_nil|?%map_eq_nil]; auto|].
        rewrite <- map_app in shown; apply in_map_iff in shown as ([] & ? & ?); [eauto|easy].
  Qed.
End Normal.
