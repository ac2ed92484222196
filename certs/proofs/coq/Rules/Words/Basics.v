(** Values, matrices and measures, and that normalisation raises none. *)

From Seq Require Export Rules.Words.Steps.
Local Open Scope nat_scope.

Lemma update_same {A} (f : nat -> A) x a : update f x a x = a.
Proof. unfold update; now rewrite Nat.eqb_refl. Qed.

Lemma update_other {A} (f : nat -> A) x a y : y <> x -> update f x a y = f y.
Proof. unfold update; now intros ->%Nat.eqb_neq. Qed.

Ltac updated y x :=
  destruct (Nat.eq_dec y x) as [->|]; [rewrite ?update_same | rewrite ?update_other by easy].

(** * The ends of a list *)

Section Ends.
  Context {A : Type}.
  Implicit Types u v : list A.

  Definition join e u v := match e with Front => u ++ v | Back => v ++ u end.

  Lemma at_end_attach e a u : at_end e (attach e a u) = Some a.
  Proof. destruct e; [easy|]; unfold at_end, attach; now rewrite rev_unit. Qed.

  Lemma end_cases e u : u = [] \/ exists a v, u = attach e a v.
  Proof. destruct e; [destruct u|induction u using rev_ind]; cbn; eauto. Qed.

  Lemma at_end_nil e : at_end e (@nil A) = None.
  Proof. now destruct e. Qed.

  Lemma at_end_some e u a : at_end e u = Some a -> exists v, u = attach e a v.
  Proof.
    destruct (end_cases e u) as [->|(b & v & ->)]; [now rewrite at_end_nil|].
    rewrite at_end_attach; intros [= ->]; eauto.
  Qed.

  Lemma at_end_join e u v : u <> [] -> at_end e (join e u v) = at_end e u.
  Proof.
    destruct (end_cases e u) as [->|(a & w & ->)]; [easy|]; intros _.
    rewrite at_end_attach, <- (at_end_attach e a (join e w v)); destruct e; cbn; now rewrite ?app_assoc.
  Qed.

  Lemma length_join e u v : length (join e u v) = length u + length v.
  Proof. destruct e; cbn; rewrite app_length; lia. Qed.

  Lemma attach_join e a u : attach e a u = join e [a] u.
  Proof. now destruct e. Qed.

  Lemma in_attach e a b u : In b (attach e a u) <-> a = b \/ In b u.
  Proof. destruct e; cbn; rewrite ?in_app_iff; cbn; tauto. Qed.

  Lemma join_nil e u v : join e u v = [] -> u = [].
  Proof. destruct e; now intros []%app_eq_nil. Qed.

  Lemma join_overlap e u v u2 v2 :
    join e u v = join e u2 v2 -> exists rest, u = join e u2 rest \/ u2 = join e u rest.
  Proof. destruct e; intros (rest & [[? ?]|[? ?]])%app_eq_app; exists rest; auto. Qed.

  Lemma join_cancel e u v w : join e u v = join e u w -> v = w.
  Proof. destruct e; [apply app_inv_head|apply app_inv_tail]. Qed.

  Lemma attach_injective e a b u v : attach e a u = attach e b v -> a = b /\ u = v.
  Proof. destruct e; [now intros [= ]|now intros []%app_inj_tail]. Qed.
End Ends.

Lemma flat_map_attach {A B} (f : A -> list B) e a u : flat_map f (attach e a u) = join e (f a) (flat_map f u).
Proof. destruct e; cbn; [easy|]; rewrite flat_map_app; cbn; now rewrite app_nil_r. Qed.

Lemma at_end_map {A B} (f : A -> B) e u : at_end e (map f u) = option_map f (at_end e u).
Proof. unfold at_end; destruct e; [now destruct u|rewrite <- map_rev; now destruct (rev u)]. Qed.

(** * Sums *)

Lemma sum_incl (f : nat -> nat) few all :
  NoDup few -> incl few all -> list_sum (map f few) <= list_sum (map f all).
Proof.
  intro distinct; revert all; induction distinct as [|x few fresh _ IH]; intros all inside; [cbn; lia|].
  destruct (in_split x all) as (above & below & ->); [apply inside; now left|].
  assert (incl few (above ++ below)) as rest%IH.
  { intros y ?; destruct (in_elt_inv y x above below); [apply inside; now right|congruence|easy]. }
  rewrite map_app, list_sum_app in *; simpl; lia.
Qed.

Lemma sum_le (f g : nat -> nat) all : (forall x, f x <= g x) -> list_sum (map f all) <= list_sum (map g all).
Proof. intro each; induction all as [|x]; simpl; [|specialize (each x)]; lia. Qed.

Lemma sum_lt (f g : nat -> nat) all x :
  (forall x, f x <= g x) -> In x all -> f x < g x -> list_sum (map f all) < list_sum (map g all).
Proof.
  intros each (above & below & ->)%in_split ?; rewrite !map_app, !list_sum_app; simpl.
  pose proof (sum_le f g above each); pose proof (sum_le f g below each); lia.
Qed.

Lemma descends_trans s t m n k : descends s m n -> descends t n k -> descends (s || t) m k.
Proof.
  destruct m as [[]], n as [[]], k as [[]]; intros [?|[-> [= ]]] [?|[-> [= ]]]; subst;
    [left; cbn in *; lia|now left|now left|now right].
Qed.

Section Basics.
  Context {M : monoid}.
  Implicit Types (S T : system M) (l r w : word M) (u v : list (letter M)).
  Implicit Types values new : nat -> list (letter M).

  Lemma value_app values l r : value values (l ++ r) = value values l ++ value values r.
  Proof. apply flat_map_app. Qed.

  Lemma value_attach values e s w : value values (attach e s w) = join e (value values [s]) (value values w).
  Proof. unfold value; rewrite flat_map_attach; cbn; now rewrite app_nil_r. Qed.

  Lemma value_split values s w : value values (s :: w) = value values [s] ++ value values w.
  Proof. apply (value_app _ [s]). Qed.

  Lemma value_var values x : value values [Var x] = values x.
  Proof. apply app_nil_r. Qed.

  Lemma value_letter values a w : value values (Letter a :: w) = a :: value values w.
  Proof. easy. Qed.

  Lemma value_cons values x w : value values (Var x :: w) = values x ++ value values w.
  Proof. easy. Qed.

  Lemma value_ext values new w : (forall x, In (Var x) w -> new x = values x) -> value new w = value values w.
  Proof.
    induction w as [|[a|x] w IH]; intro alike; [easy| |]; rewrite ?value_letter, ?value_cons, IH, ?alike;
      auto with datatypes.
  Qed.

  Lemma value_put values new words w :
    (forall x, value new (words x) = values x) -> value new (put words w) = value values w.
  Proof.
    intro each; induction w as [|[a|x] w IH]; [easy|cbn; now f_equal|].
    rewrite value_cons, <- each, <- IH; apply value_app.
  Qed.

  Lemma variables_app l r : variables_in (l ++ r) = variables_in l ++ variables_in r.
  Proof. apply flat_map_app. Qed.

  Lemma in_variables x w : In x (variables_in w) <-> In (Var x) w.
  Proof.
    unfold variables_in; rewrite in_flat_map; split; [|exists (Var x); cbn; auto].
    now intros ([a|y] & ? & inside); [|destruct inside as [->|[]]].
  Qed.

  Lemma in_put words w x : In (Var x) (put words w) -> exists y, In (Var y) w /\ In (Var x) (words y).
  Proof. intros ([a|y] & ? & inside)%in_flat_map; [now destruct inside|eauto]. Qed.

  Lemma in_symbols S l r s : In (l, r) (equations S) -> In s l \/ In s r -> In s (symbols S).
  Proof. intros; apply in_flat_map; exists (l, r); now rewrite in_app_iff. Qed.

  Lemma symbols_map S T f :
    equations T = map (both (flat_map f)) (equations S) -> symbols T = flat_map f (symbols S).
  Proof.
    unfold symbols; intros ->; induction (equations S); cbn; [easy|]; rewrite !flat_map_app; now f_equal.
  Qed.

  Lemma solves_equation values S l r :
    solves values S -> In (l, r) (equations S) -> value values l = value values r.
  Proof. intros [all _]; rewrite Forall_forall in all; apply all. Qed.

  Lemma holds_map values new f S :
    solves values S ->
    (forall l r, In (l, r) (equations S) -> value values l = value values r ->
      value new (f l) = value new (f r)) ->
    Forall (holds new) (map (both f) (equations S)).
  Proof.
    intros solution each; apply Forall_map, Forall_forall; intros [l r] ?.
    apply each; eauto using solves_equation.
  Qed.

  Lemma image_app u v : image (u ++ v) = times (image u) (image v).
  Proof. unfold image; induction u; cbn; [now rewrite one_times|rewrite times_assoc; now f_equal]. Qed.

  Lemma image_map f u : (forall a, matrix_of (f a) = matrix_of a) -> image (map f u) = image u.
  Proof. intro kept; unfold image; induction u; cbn; congruence. Qed.

  Lemma may_have_value (sets : nat -> M -> Prop) values w :
    (forall x, In (Var x) w -> sets x (image (values x))) -> may_have sets w (image (value values w)).
  Proof.
    induction w as [|[a|x] w IH]; intro each; [easy| |rewrite value_cons, image_app];
      do 2 eexists; (split; [reflexivity|]); auto 6 with datatypes.
  Qed.

  Lemma images_left_value S values new x w :
    solves values S -> image (value new w) = image (values x) -> (w = [] -> values x = []) ->
    (forall y, In (Var y) w -> y <> x -> new y = values y) ->
    images_left S x w (image (new x)).
  Proof.
    intros [_ fit] spelt blank others; split.
    - intros filled ?%blank; now apply (fit x) in filled.
    - exists (image (values x)); split; [|apply fit]; rewrite <- spelt; apply may_have_value.
      intros y ?; updated y x; [easy|]; rewrite others by easy; apply fit.
  Qed.

  (** * Ways for the measure to descend *)

  Section Measures.
    Variables (S T : system M) (values new : nat -> list (letter M)).
    Hypothesis no_new : forall x, occurs x T -> occurs x S.
    Hypothesis no_longer : forall x, length (new x) <= length (values x).

    Let variables S := nodup Nat.eq_dec (variables_in (symbols S)).
    Let total values S := list_sum (map (fun x => length (values x)) (variables S)).

    Lemma variables_incl : incl (variables T) (variables S).
    Proof using no_new. intros x ?%nodup_In; now apply nodup_In, no_new. Qed.

    Lemma totals :
      total new T <= total new S /\ total new S <= total values S /\
      length (variables T) <= length (variables S).
    Proof using no_new no_longer.
      repeat split; [apply sum_incl|now apply sum_le|apply NoDup_incl_length];
        (apply NoDup_nodup || apply variables_incl).
    Qed.

    Lemma shorter_value s x :
      occurs x S -> length (new x) < length (values x) -> descends s (measure new T) (measure values S).
    Proof using no_new no_longer.
      intros; left; left; enough (total new S < total values S)
        by (pose proof totals; subst total variables; lia).
      apply (sum_lt _ _ _ x); [easy|now apply nodup_In|easy].
    Qed.

    Lemma fewer_variables s x : occurs x S -> ~ occurs x T -> descends s (measure new T) (measure values S).
    Proof using no_new no_longer.
      intros; left; enough (length (x :: variables T) <= length (variables S)).
      { pose proof totals; subst total variables; cbn [measure is_lower length] in *; lia. }
      apply NoDup_incl_length; [constructor; [unfold variables; now rewrite nodup_In|apply NoDup_nodup]|].
      apply incl_cons; [now apply nodup_In|apply variables_incl].
    Qed.

    Lemma shorter_text s :
      length (value new (symbols T)) + Nat.b2n s <= length (value values (symbols S)) ->
      descends s (measure new T) (measure values S).
    Proof using no_new no_longer.
      pose proof totals; subst total variables; unfold descends, measure, is_lower; rewrite !pair_equal_spec.
      destruct s; cbn [Nat.b2n] in *; lia.
    Qed.
  End Measures.

  (** * Normalisation *)

  Lemma fewer_symbols values S T :
    incl (symbols T) (symbols S) -> length (value values (symbols T)) <= length (value values (symbols S)) ->
    descends false (measure values T) (measure values S).
  Proof.
    intros inside ?; apply shorter_text; [|easy|cbn; lia]; intro; unfold occurs; rewrite !in_variables; auto.
  Qed.

  (** For equations that are given piece by piece. *)
  Lemma symbols_with S new_equations :
    symbols (with_equations S new_equations) = flat_map (fun sides => fst sides ++ snd sides) new_equations.
  Proof. easy. Qed.

  Lemma value_renamed values f (numbers old : nat -> nat) w :
    (forall x, old (numbers x) = x) ->
    value (fun x => map f (values (old x))) (map (rename_symbol f numbers) w) = map f (value values w).
  Proof.
    intro undoes; induction w as [|[a|x] w IH]; [easy|cbn; now f_equal|].
    cbn [map rename_symbol]; now rewrite !value_cons, map_app, undoes, IH.
  Qed.

  Lemma measure_renamed values f (numbers old : nat -> nat) S :
    (forall x, old (numbers x) = x) ->
    measure (fun x => map f (values (old x))) (renamed f numbers old S) = measure values S.
  Proof.
    intro undoes; unfold measure.
    replace (symbols (renamed f numbers old S)) with (map (rename_symbol f numbers) (symbols S)).
    2: { unfold symbols; cbn; induction (equations S); cbn; [easy|]; rewrite !map_app; now f_equal. }
    rewrite value_renamed, map_length by easy.
    replace (variables_in (map _ _)) with (map numbers (variables_in (symbols S))).
    2: { induction (symbols S) as [|[]]; cbn; now f_equal. }
    replace (nodup _ (map _ _)) with (map numbers (nodup Nat.eq_dec (variables_in (symbols S)))).
    - rewrite map_length, map_map; do 3 f_equal; apply map_ext; intro; now rewrite map_length, undoes.
    - induction (variables_in (symbols S)) as [|x rest IH]; cbn; [easy|].
      destruct in_dec as [|absent], in_dec as [present|absent2]; [exact IH| | |now rewrite <- IH].
      + destruct absent2; now apply in_map.
      + apply in_map_iff in present as (y & alike%(f_equal old) & ?).
        rewrite !undoes in alike; now subst y.
  Qed.

  Lemma normalises_descends S T : normalises S T -> forall values, solves values S ->
    exists new, solves new T /\ descends false (measure new T) (measure values S).
  Proof.
    induction 1 as [S above below prefix suffix l r listed|S above below listed
      |S f numbers old kept distinct undoes
                   |S T alike less|S T U _ first _ second]; intros values [all fit].
    - exists values; split; [split; [|easy]|apply fewer_symbols].
      + rewrite listed in all; apply Forall_app in all as [? [own ?]%Forall_cons_iff].
        apply Forall_app; split; [|constructor]; try easy.
        unfold holds in *; cbn [fst snd] in *; rewrite !value_app in own.
        now apply app_inv_head, app_inv_tail in own.
      + intro; rewrite symbols_with; unfold symbols; rewrite listed, !flat_map_app; cbn.
        rewrite !in_app_iff; tauto.
      + rewrite symbols_with; unfold symbols; rewrite listed, !flat_map_app; cbn [flat_map fst snd].
        rewrite !value_app, !app_length; lia.
    - exists values; split; [split; [|easy]|right; split; [easy|]].
      + rewrite listed in all; apply Forall_app in all as [? [_ ?]%Forall_cons_iff]; now apply Forall_app.
      + unfold measure; rewrite symbols_with; unfold symbols; now rewrite listed, !flat_map_app.
    - exists (fun x => map f (values (old x))); split; [split|right; auto using measure_renamed].
      + apply (holds_map values); [easy|]; intros; rewrite !value_renamed by easy; congruence.
      + intro x; destruct (fit (old x)) as (? & filled & each); repeat split; cbn [renamed known images ends].
        * now rewrite image_map.
        * now intros ?%filled ?%map_eq_nil.
        * intro e; specialize (each e); destruct (ends _ e); cbn in *; rewrite ?at_end_map, ?each; try easy.
          destruct (at_end e _); [|easy]; now intros [= ->%distinct].
    - exists values; split; [split|right; unfold measure, symbols]; rewrite ?alike; try easy.
      intro x; destruct (fit x) as (? & ? & ?), (less x) as (? & ? & each); repeat split; auto.
      intro e; now destruct (each e) as [->| ->].
    - destruct (first values) as (middle & (new & ? & ?)%second & ?); [easy|].
      exists new; split; [easy|]; now apply (descends_trans false false _ (measure middle T)).
  Qed.

  Lemma absurd_unsolved S values : is_absurd S -> ~ solves values S.
  Proof.
    intros [(x & none)|(l & r & inside & clash)] solution; [eapply none, solution|].
    apply (solves_equation values) in inside; [|easy].
    destruct clash as [(e & a & b & (l2 & ->)%at_end_some & (r2 & ->)%at_end_some & ?)|(blank & a & shown)].
    - rewrite !value_attach in inside; cbn [value flat_map app] in inside; rewrite <- !attach_join in inside.
      now apply attach_injective in inside.
    - assert (In a (value values (l ++ r))) as there by (apply in_flat_map; exists (Letter a); cbn; auto).
      rewrite value_app in there; destruct blank as [-> | ->];
        [rewrite <- inside in there|rewrite inside in there]; easy.
  Qed.
End Basics.
