(** The steps that substitute for a variable cover their systems: solve, Nielsen, empty and pop. *)

From Seq Require Export Rules.Words.Basics.
Local Open Scope nat_scope.

Section Substitutions.
  Context {M : monoid} (S : system M).
  Implicit Types (l r w : word M) (values : nat -> list (letter M)).

  (** The solution gives one of this case. *)
  Definition leads_to values (c : case M) :=
    exists new, solves new (result c) /\ descends (is_shorter c) (measure new (result c)) (measure values S).

  Lemma covers_by cases :
    (forall values, solves values S -> exists c, cases c /\ leads_to values c) -> covers cases S.
  Proof. intros each values (c & ? & new & ?)%each; eauto. Qed.

  Lemma occurs_in l r x : In (l, r) (equations S) -> In (Var x) l \/ In (Var x) r -> occurs x S.
  Proof. intros; eapply in_variables, in_symbols; eauto. Qed.

  Lemma occurs_substituted x w y :
    occurs y (result (substituted S x w)) -> In (Var y) w \/ y <> x /\ occurs y S.
  Proof.
    unfold occurs; erewrite (symbols_map S) by reflexivity; rewrite !in_variables.
    intros (z & inside & put)%in_put; revert put; updated z x; [auto|]; intros [[= ->]|[]]; auto.
  Qed.

  (** Either the variable keeps a shorter [rest], or it goes. *)
  Lemma substitution values x w rest :
    solves values S -> occurs x S -> (forall y, In (Var y) w -> occurs y S) ->
    value (update values x rest) w = values x ->
    length rest < length (values x) \/ rest = [] /\ ~ In (Var x) w ->
    leads_to values (substituted S x w).
  Proof.
    intros solution own others spelt progress; exists (update values x rest); split; [split|].
    - apply (holds_map values); [easy|]; intros; rewrite !(value_put values); try easy;
        intro y; updated y x; now rewrite ?value_var, ?update_other.
    - intro y; cbn [substituted result known]; updated y x.
      + split; [|easy]; rewrite <- (update_same values x rest).
        apply (images_left_value S values); auto using update_other; [congruence|now intros ->].
      + now destruct (proj2 solution y) as (? & ? & _).
    - assert (forall y, occurs y (result (substituted S x w)) -> occurs y S)
        by (intros y [|[]]%occurs_substituted; auto).
      assert (forall y, length (update values x rest y) <= length (values y))
        by (intro y; updated y x; destruct progress as [|[-> _]]; cbn; lia).
      destruct progress as [|[_ gone]].
      + apply shorter_value with x; now rewrite ?update_same.
      + apply fewer_variables with x; try easy; now intros [|[]]%occurs_substituted.
  Qed.

  Lemma emptied values x :
    solves values S -> occurs x S -> values x = [] -> leads_to values (substituted S x []).
  Proof. intros; apply substitution with []; auto; easy. Qed.

  Lemma given_up values x e s rest :
    solves values S -> occurs x S -> s <> Var x -> (forall y, s = Var y -> occurs y S) ->
    value values [s] <> [] -> values x = join e (value values [s]) rest ->
    leads_to values (substituted S x (attach e s [Var x])).
  Proof.
    intros solution own other shown filled spelt; apply substitution with rest; try easy.
    - intros y [?|[[= <-]|[]]]%in_attach; auto.
    - rewrite value_attach, value_var, update_same, spelt; f_equal.
      apply value_ext; intros y [->|[]]; apply update_other; congruence.
    - left; rewrite spelt, length_join; destruct (value values [s]); [easy|cbn; lia].
  Qed.

  Lemma solve_covers x w :
    In ([Var x], w) (equations S) \/ In (w, [Var x]) (equations S) -> ~ In (Var x) w ->
    covers (among [substituted S x w]) S.
  Proof.
    intros listed lacks; apply covers_by; intros values solution; eexists; split; [now left|].
    apply substitution with []; auto.
    - destruct listed; eapply occurs_in; eauto with datatypes.
    - intros; destruct listed; eapply occurs_in; eauto.
    - rewrite (value_ext values) by (intros; apply update_other; congruence); rewrite <- value_var.
      destruct listed; [symmetry|]; eauto using solves_equation.
  Qed.

  (** * Nielsen's transformation *)

  Lemma normal_swap l r : is_normal l r -> is_normal r l.
  Proof.
    intros [differ fine]; split; [intros e ?; now apply (differ e)|].
    intros [(e & a & b & ? & ? & ?)|(? & a & shown)]; apply fine; [left; exists e, b, a; auto|right].
    split; [tauto|exists a; rewrite in_app_iff in *; tauto].
  Qed.

  (** The side [l] is not empty, and its symbol at that end is no shorter than that of [r]. *)
  Lemma nielsen_longer values e s l r :
    solves values S -> is_normal (attach e s l) r ->
    (forall y, In (Var y) (attach e s l ++ r) -> occurs y S) ->
    value values (attach e s l) = value values r ->
    (forall t, at_end e r = Some t -> exists rest, value values [s] = join e (value values [t]) rest) ->
    exists c, In c (nielsen S e (attach e s l) r) /\ leads_to values c.
  Proof.
    intros solution [differ fine] shown alike longer; specialize (differ e); unfold nielsen.
    setoid_rewrite in_app_iff in shown; setoid_rewrite in_attach in shown.
    rewrite at_end_attach in *; rewrite value_attach in alike.
    destruct (end_cases e r) as [->|(t & r2 & ->)].
    { rewrite at_end_nil; apply join_nil in alike; destruct s as [|x]; [easy|]; rewrite value_var in alike.
      eexists; split; [now left|]; apply emptied; auto. }
    rewrite at_end_attach in *; setoid_rewrite in_attach in shown;
      destruct (longer t eq_refl) as (rest & spelt).
    destruct (classic (value values [t] = [])) as [blank|filled].
    { destruct t as [|y]; [easy|]; rewrite value_var in blank.
      exists (substituted S y []); split; [apply in_or_app; right; now left|apply emptied; auto]. }
    destruct s as [a|x].
    - destruct t as [b|y].
      + destruct fine; left; exists e, a, b; rewrite !at_end_attach; repeat split; congruence.
      + eexists; split; [right; now left|]; apply given_up with []; auto; try easy.
        rewrite !value_var in *; pose proof (f_equal (@length _) spelt) as sizes;
          rewrite length_join in sizes.
        destruct rest; [|destruct (values y); [easy|cbn in sizes; lia]].
        destruct e; cbn in *; now rewrite ?app_nil_r in spelt.
    - eexists; split; [right; now left|]; rewrite value_var in spelt; apply given_up with rest; auto;
        congruence.
  Qed.

  Lemma nielsen_covers e l r : In (l, r) (equations S) -> is_normal l r -> covers (among (nielsen S e l r)) S.
  Proof.
    intros listed normal; apply covers_by; intros values solution.
    pose proof (solves_equation _ _ _ _ solution listed) as alike; pose proof (normal_swap _ _ normal).
    assert (forall y, In (Var y) (l ++ r) -> occurs y S) by (intros y ?%in_app_iff; eauto using occurs_in).
    assert (forall y, In (Var y) (r ++ l) -> occurs y S) by (intros y []%in_app_iff; eauto using occurs_in).
    enough (exists c, (In c (nielsen S e l r) \/ In c (nielsen S e r l)) /\ leads_to values c)
      as (c & inside & ?).
    { exists c; unfold among, nielsen in *; rewrite !in_app_iff in *; tauto. }
    destruct (end_cases e l) as [->|(s & l2 & ->)], (end_cases e r) as [->|(t & r2 & ->)].
    - now destruct (proj1 normal e).
    - destruct (nielsen_longer values e t r2 []) as (c & ? & ?); eauto; now rewrite at_end_nil.
    - destruct (nielsen_longer values e s l2 []) as (c & ? & ?); eauto; now rewrite at_end_nil.
    - pose proof alike as overlap; rewrite !value_attach in overlap.
      apply join_overlap in overlap as (rest & [?|?]);
        [destruct (nielsen_longer values e s l2 (attach e t r2)) as (c & ? & ?)
        |destruct (nielsen_longer values e t r2 (attach e s l2)) as (c & ? & ?)];
        eauto; rewrite at_end_attach; intros ? [= <-]; eauto.
  Qed.

  Lemma empty_covers x : occurs x S -> covers (among (empty S x)) S.
  Proof.
    intro own; apply covers_by; intros values solution; destruct (classic (values x = [])).
    - eexists; split; [now left|now apply emptied].
    - eexists; split; [right; now left|]; exists values; split; [|now right]; destruct solution as [? fit].
      split; [easy|]; intro y; cbn [knowing result known]; updated y x; [|easy].
      now destruct (fit x) as (? & ? & ?).
  Qed.
End Substitutions.

Section Pop.
  Context {M : monoid} (S : system M).

  (** A letter that the equations lack can be replaced, throughout a solution, by any other with its
      matrix. That may change end letters, which the cases forget. *)
  Lemma popped_as values x e a rest f :
    solves values S -> occurs x S -> values x = attach e a rest ->
    (forall b, matrix_of (f b) = matrix_of b) -> (forall b, is_shown S b -> f b = b) ->
    leads_to S values (substituted S x (attach e (Letter (f a)) [Var x])).
  Proof.
    intros solution own spelt kept fixed.
    pose (T := {| equations := equations S; known y := without_ends (known S y) |}).
    pose (new y := map f (values y)).
    assert (forall w, incl w (symbols S) -> value new w = map f (value values w)) as mapped.
    { induction w as [|[b|y] w IH]; [easy| |]; intros [? ?]%incl_cons_inv;
        rewrite ?value_letter, ?value_cons, IH, ?map_app by easy; cbn; now rewrite ?fixed. }
    replace (leads_to S values _) with (leads_to T new (substituted T x (attach e (Letter (f a)) [Var x]))).
    - apply given_up with (map f rest); try easy; [split|].
      + apply Forall_forall; intros [l r] listed; unfold holds; cbn [fst snd].
        rewrite !mapped by (intros ? ?; eapply in_symbols; eauto); f_equal; eauto using solves_equation.
      + intro y; destruct (proj2 solution y) as (? & filled & _); repeat split; unfold new; cbn.
        * now rewrite image_map.
        * now intros ?%filled ?%map_eq_nil.
      + unfold new; rewrite spelt; destruct e; cbn; now rewrite ?map_app.
    - unfold leads_to; replace (measure new T) with (measure values S); [reflexivity|].
      unfold measure; change (symbols T) with (symbols S); rewrite mapped, map_length by easy.
      do 3 f_equal; apply map_ext; intro; symmetry; apply map_length.
  Qed.

  Lemma pop_covers new x e : occurs x S -> covers (pop S new x e) S.
  Proof.
    intro own; apply covers_by; intros values solution.
    destruct (end_cases e (values x)) as [?|(a & rest & spelt)];
      [eexists; split; [now left|now apply emptied]|].
    assert (forall b, matrix_of b = matrix_of a -> (is_shown S a -> b = a) ->
                      leads_to S values (substituted S x (attach e (Letter b) [Var x]))) as replaced.
    { intros b ? ?; pose proof (popped_as values x e a rest (fun c => if equal c a then b else c)) as popped.
      cbv beta in popped; rewrite equal_refl in popped; apply popped; auto; intro; case_if; subst; auto. }
    destruct (classic (is_shown S a)); [eexists; split; [right; left|apply (replaced a)]; eauto|].
    destruct (classic (exists b, is_shown S b /\ matrix_of b = matrix_of a)) as [(b & ? & ?)|none].
    - eexists; split; [right; left; eauto|now apply (replaced b)].
    - eexists; split; [right; right; exists (matrix_of a); split; [|reflexivity]|now apply replaced].
      intros b ? ?; eauto.
  Qed.
End Pop.
