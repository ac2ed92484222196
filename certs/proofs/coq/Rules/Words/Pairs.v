(** What both compressions need, and that the pair step covers its system. *)

From Seq Require Export Rules.Words.Basics Rules.Words.Compression.
Local Open Scope nat_scope.

Lemma at_front_app {A} (u v : list A) : u <> [] -> at_end Front (u ++ v) = at_end Front u.
Proof. apply (at_end_join Front). Qed.

Lemma at_back_app {A} (u v : list A) : v <> [] -> at_end Back (u ++ v) = at_end Back v.
Proof. apply (at_end_join Back). Qed.

Section Merging.
  Context {A : Type} `{Sort A} (a b c : A).
  Local Notation merge := (merge_pairs a b c).

  Lemma merge_single s w : ~ (s = a /\ at_end Front w = Some b) -> merge (s :: w) = s :: merge w.
  Proof.
    destruct w as [|t w]; [easy|]; intro other; cbn [merge_pairs].
    destruct (equal_spec s a), (equal_spec t b); subst; try reflexivity; now destruct other.
  Qed.

  Lemma merge_pair w : merge (a :: b :: w) = c :: merge w.
  Proof. cbn [merge_pairs]; now rewrite !equal_refl. Qed.

  Lemma merge_induction (P : list A -> Prop) :
    P [] -> (forall w, P w -> P (a :: b :: w)) ->
    (forall s w, ~ (s = a /\ at_end Front w = Some b) -> P w -> P (s :: w)) -> forall w, P w.
  Proof.
    intros ? pair single; enough (forall w, P w /\ forall s, P (s :: w)) by firstorder.
    induction w as [|t w [? IH]]; split; auto; intro s; [now apply single|].
    destruct (classic (s = a /\ Some t = Some b)) as [[-> [= ->]]|]; auto.
  Qed.

  Lemma merge_app u v :
    ~ (at_end Back u = Some a /\ at_end Front v = Some b) -> merge (u ++ v) = merge u ++ merge v.
  Proof.
    induction u as [|u IH|s u other IH] using merge_induction; intro apart; [easy| |]; cbn [app].
    - rewrite !merge_pair, IH; [easy|]; destruct u; [easy|]; now rewrite <- (at_back_app [a; b]).
    - destruct u; [rewrite merge_single; [easy|now intros [-> ?]; apply apart]|].
      rewrite !(merge_single s), IH; try easy; now rewrite <- (at_back_app [s]).
  Qed.

  Lemma merge_length u : length (merge u) <= length u /\ (u <> [] -> merge u <> []).
  Proof.
    induction u as [|u [IH _]|s u other [IH _]] using merge_induction; [easy| |];
      rewrite ?merge_pair, ?merge_single by easy; (split; [cbn; lia|easy]).
  Qed.
End Merging.

Section Crossing.
  Context {M : monoid}.
  Implicit Types (w : word M) (values new : nat -> list (letter M)).

  (** After a pop the rest may be empty, and what is known of its ends holds only if it is not. *)
  Definition agrees (u : list (letter M)) k :=
    (is_filled k = true -> u <> []) /\ (u <> [] -> forall e, has_end e u (ends k e)).

  Lemma fits_agrees u k : fits u k -> agrees u k.
  Proof. now intros (_ & ? & ?). Qed.

  Lemma end_allowed e u known_end (a : letter M) :
    has_end e u known_end -> at_end e u = Some a -> allows known_end a = true.
  Proof.
    destruct known_end as [|b|b]; cbn; [easy| |]; destruct (equal_spec b a); cbn; congruence.
  Qed.

  Variables (first second : letter M) (values : nat -> list (letter M)).

  (** Where the value has the pair across two symbols, both are letters, and neighbours. *)
  Fixpoint is_apart w :=
    match w with
    | [] => True
    | s :: rest => is_apart rest /\
        (at_end Back (value values [s]) = Some first -> at_end Front (value values rest) = Some second ->
         s = Letter first /\ at_end Front rest = Some (Letter second))
    end.

  Lemma not_crossing now_known w : (forall x, agrees (values x) (now_known x)) -> forall shown hidden,
    may_cross now_known first second shown hidden w = false ->
    is_apart w /\ (at_end Front (value values w) = Some second ->
                   hidden = false /\ (shown = true -> at_end Front w = Some (Letter second))).
  Proof.
    intro each; induction w as [|[a|x] w IH]; intros shown hidden; [easy| |]; cbn [may_cross is_apart];
      intros [here [apart later]%IH]%orb_false_elim.
    - split; [split; [easy|]|].
      + intros [= ->] [_ next]%later; split; [easy|apply next, equal_refl].
      + intros [= ->]; now rewrite equal_refl, andb_true_r in here.
    - rewrite value_var, value_cons; destruct (each x) as [filled known_ends].
      destruct (classic (values x = [])) as [blank|full].
      + rewrite blank in *; split; [easy|]; intros [[_ passed]%orb_false_elim _]%later.
        destruct (is_filled _); [now destruct filled|now destruct shown, hidden].
      + specialize (known_ends full); rewrite at_front_app by easy; split; [split; [easy|]|].
        * intros allowed%(end_allowed _ _ _ _ (known_ends Back)) [passed _]%later;
            now rewrite allowed in passed.
        * intros allowed%(end_allowed _ _ _ _ (known_ends Front)); rewrite allowed in here.
          now destruct shown, hidden.
  Qed.

  Lemma merge_value c w : first <> second -> is_apart w ->
    value (fun x => merge_pairs first second c (values x))
          (merge_pairs (Letter first) (Letter second) (Letter c) w) =
    merge_pairs first second c (value values w).
  Proof.
    intro; induction w as [|w IH|s w other IH] using (merge_induction (Letter first) (Letter second));
      [easy| |].
    - intros [[? _] _]; now rewrite !value_letter, !merge_pair, value_letter, IH.
    - intros [? apart]; rewrite merge_single by easy.
      rewrite (value_split _ s), (value_split _ s w), merge_app, IH by tauto.
      destruct s; now rewrite ?value_var.
  Qed.
End Crossing.

Section Compressions.
  Context {M : monoid} (S : system M).
  Implicit Types (w : word M) (values new : nat -> list (letter M)).

  Lemma value_length values w :
    length (value values w) + length (variables_in w) =
    length w + list_sum (map (fun x => length (values x)) (variables_in w)).
  Proof.
    induction w as [|[a|x] w IH]; [easy| |]; rewrite ?value_letter, ?value_cons, ?app_length; simpl; lia.
  Qed.

  Lemma compressed_descends values new compress now_known gives_up :
    (forall x, length (new x) + Nat.b2n (gives_up x) <= length (values x)) ->
    (forall w x, In (Var x) (compress w) -> In (Var x) w) ->
    (forall w, existsb gives_up (variables_in w) = false ->
               variables_in (compress w) = variables_in w /\ length (compress w) <= length w) ->
    let c := compressed S compress now_known gives_up in
    descends (is_shorter c) (measure new (result c)) (measure values S).
  Proof.
    intros shorter no_new unpopped; cbn [compressed result is_shorter]; set (T := {| equations := _ |}).
    assert (forall x, length (new x) <= length (values x)) as no_longer
      by (intro x; specialize (shorter x); lia).
    assert (forall x, occurs x T -> occurs x S).
    { intros x (? & ([l r] & <- & ?)%in_map_iff & inside%in_app_iff)%in_variables%in_flat_map.
      eapply in_variables, in_symbols; [eauto|]; destruct inside; auto. }
    destruct (existsb _ _) eqn:popping.
    { apply existsb_exists in popping as (x & ? & popping); apply shorter_value with x; try easy.
      specialize (shorter x); rewrite popping in shorter; cbn in shorter; lia. }
    assert (variables_in (symbols T) = variables_in (symbols S) /\ size T <= size S) as [alike smaller].
    { revert popping; unfold size, symbols; cbn [T equations]; clear - unpopped.
      induction (equations S) as [|[l r] rest IH]; [easy|]; cbn [map flat_map both fst snd].
      rewrite !variables_app, !existsb_app, !app_length, !orb_false_iff.
      intros [[[-> ?]%unpopped [-> ?]%unpopped] [-> ?]%IH]; split; [easy|lia]. }
    apply shorter_text; try easy.
    pose proof (value_length new (symbols T)) as after; pose proof (value_length values (symbols S)).
    pose proof (sum_le _ _ (variables_in (symbols S)) no_longer); rewrite alike in after.
    destruct (Nat.ltb_spec (size T) (size S)); unfold size in *; cbn [orb Nat.b2n]; lia.
  Qed.

  Lemma compressed_holds values new compress (f : list (letter M) -> list (letter M)) :
    solves values S -> (forall w, is_side S w -> value new (compress w) = f (value values w)) ->
    Forall (holds new) (map (both compress) (equations S)).
  Proof.
    intros ? each; apply (holds_map values); [easy|]; intros l r ? ?.
    rewrite !each; [congruence| |]; exists l, r; auto.
  Qed.

  Lemma known_end_value values x e a :
    solves values S -> is_known_as S x e a = true -> at_end e (values x) = Some a.
  Proof.
    intros [_ fit] is_a; unfold is_known_as in is_a; rewrite decide_true in is_a.
    destruct (fit x) as (_ & _ & each).
    specialize (each e); now rewrite is_a in each.
  Qed.

  Variables first second : letter M.
  Local Notation pops := (pops S first second).
  Local Notation pair_word := (pair_word S first second).

  Lemma pair_popped values x : solves values S -> first <> second ->
    exists rest, values x = if_ (pops x Front) [second] ++ rest ++ if_ (pops x Back) [first].
  Proof.
    intros solution ?; destruct (pops x Front) eqn:front, (pops x Back) eqn:back; cbn;
      try apply (known_end_value values) in front; try apply (known_end_value values) in back; try easy.
    - apply at_end_some in back as ([|a rest] & spelt); rewrite spelt in *; injection front as ->; [easy|].
      now exists rest.
    - apply at_end_some in front as (rest & ->); exists rest; now rewrite app_nil_r.
    - apply at_end_some in back as (rest & ->); now exists rest.
    - exists (values x); now rewrite app_nil_r.
  Qed.

  Lemma merge_variables c w :
    variables_in (merge_pairs (Letter first) (Letter second) (Letter c) w) = variables_in w.
  Proof.
    induction w as [|w IH|s w ? IH] using (merge_induction (Letter first) (Letter second));
      rewrite ?merge_pair, ?merge_single by easy; try easy; cbn; now f_equal.
  Qed.

  Lemma merge_image c u :
    matrix_of c = times (matrix_of first) (matrix_of second) ->
    image (merge_pairs first second c u) = image u.
  Proof.
    intro product; induction u as [|u IH|s u ? IH] using (merge_induction first second);
      rewrite ?merge_pair, ?merge_single by easy; unfold image in *; cbn [fold_right]; try easy;
      now rewrite IH, ?product, ?times_assoc.
  Qed.

  Lemma pair_word_variable x y : In (Var y) (pair_word x) -> y = x.
  Proof. unfold Compression.pair_word; destruct (pops x Front), (pops x Back); cbn; intuition congruence. Qed.

  Lemma pair_covers n : pair_is_free S first second -> covers (among [pair_case S first second n]) S.
  Proof.
    intros [differ free] values solution.
    destruct (choice _ (fun x => pair_popped values x solution differ)) as (rest & spelt).
    assert (forall x, value rest (pair_word x) = values x) as popped.
    { intro x; rewrite spelt; unfold Compression.pair_word; now destruct (pops x Front), (pops x Back). }
    assert (forall x, images (uncrossed S first second x) (image (rest x)) /\
                      agrees (rest x) (uncrossed S first second x)) as fit.
    { intro x; specialize (spelt x); unfold uncrossed, pops_any; destruct (_ || _) eqn:popping.
      - split; [|split; [easy|]]; cbn [images ends].
        + apply (images_left_value S values); [easy|now rewrite popped| |now intros y ?%pair_word_variable].
          intro blank; now rewrite <- popped, blank.
        + intros ? e; destruct (pops x e) eqn:kept; [easy|].
          destruct (proj2 solution x) as (_ & _ & each); specialize (each e); unfold has_end in *.
          replace (at_end e (rest x)) with (at_end e (values x)); [easy|]; rewrite spelt.
          destruct e; rewrite kept; cbn [if_ app]; now rewrite ?app_nil_r, ?at_front_app, ?at_back_app.
      - apply orb_false_elim in popping as [front back]; rewrite front, back in spelt; cbn in spelt.
        rewrite app_nil_r in spelt; rewrite <- spelt; split; [|apply fits_agrees]; apply solution. }
    unfold pair_case; set (c := {| number := n |}).
    eexists _, (fun x => merge_pairs first second c (rest x)); split; [now left|split; [split|]].
    - apply (compressed_holds values _ _ (merge_pairs first second c)); [easy|]; intros w side%free.
      apply (not_crossing _ _ rest) in side as [? _]; [|apply fit].
      now rewrite merge_value, (value_put values).
    - intro x; destruct (fit x) as (? & filled & _); split; [|split; [|easy]]; cbn.
      + now rewrite merge_image.
      + intro; now apply merge_length, filled.
    - apply compressed_descends.
      + intro x; pose proof (proj1 (merge_length first second c (rest x))); rewrite spelt, !app_length.
        unfold pops_any; destruct (pops x Front), (pops x Back); cbn; lia.
      + intros w x; rewrite <- in_variables, merge_variables, in_variables.
        now intros (y & ? & ->%pair_word_variable)%in_put.
      + intros w unpopped; replace (put pair_word w) with w;
          [split; [apply merge_variables|apply merge_length]|].
        induction w as [|[a|x] w IH]; [easy|cbn; f_equal; auto|].
        apply orb_false_elim in unpopped as [[front back]%orb_false_elim ?].
        cbn; unfold Compression.pair_word at 1; rewrite front, back; cbn; f_equal; auto.
  Qed.
End Compressions.
