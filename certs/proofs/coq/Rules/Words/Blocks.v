(** The block step covers its system. *)

From Seq Require Export Rules.Words.Pairs.
Local Open Scope nat_scope.

Section Runs.
  Context {M : monoid} (a : letter M).
  Implicit Types u v : list (letter M).

  Lemma repeat_attach e k : repeat a (S k) = attach e a (repeat a k).
  Proof. destruct e; [easy|apply repeat_cons]. Qed.

  Lemma at_end_repeat e k : 0 < k -> at_end e (repeat a k) = Some a.
  Proof. destruct k; [lia|]; now rewrite (repeat_attach e), at_end_attach. Qed.

  Lemma strip e u : exists k v, u = join e (repeat a k) v /\ at_end e v <> Some a.
  Proof.
    remember (length u) as n eqn:size; revert u size; induction n as [|n IH]; intros u size.
    { destruct u; [|easy]; exists 0, []; now destruct e. }
    destruct (classic (at_end e u = Some a)) as [(w & ->)%at_end_some|].
    - destruct (IH w) as (k & v & -> & ?); [rewrite attach_join, length_join in size; cbn in size; lia|].
      exists (S k), v; rewrite (repeat_attach e); destruct e; cbn; now rewrite ?app_assoc.
    - exists 0, u; destruct e; cbn [join repeat]; now rewrite ?app_nil_r.
  Qed.

  (** A word that is not one block has a middle between its end blocks. *)
  Lemma framed u : u <> repeat a (length u) -> exists (k : end_ -> nat) v,
    u = repeat a (k Front) ++ v ++ repeat a (k Back) /\ v <> [] /\
    forall e, at_end e v <> Some a /\ (k e = 0 /\ at_end e u = at_end e v \/ 0 < k e /\ at_end e u = Some a).
  Proof.
    intro mixed; destruct (strip Front u) as (i & w & -> & front), (strip Back w) as (j & v & -> & back).
    cbn [join] in *; assert (v <> []).
    { intros ->; apply mixed; cbn; now rewrite <- repeat_app, repeat_length. }
    rewrite at_front_app in front by easy.
    exists (fun e => match e with Front => i | Back => j end), v; do 2 (split; [easy|]); intros [];
      (split; [easy|]).
    - destruct i; [left; split; [easy|now apply (at_front_app v)]|right; split; [lia|easy]].
    - rewrite app_assoc; destruct j; [left; now rewrite app_nil_r, at_back_app|right].
      rewrite at_back_app, at_end_repeat by (easy || lia); split; [lia|easy].
  Qed.

  Lemma power_add i j : power a (i + j) = times (power a i) (power a j).
  Proof. unfold power; now rewrite repeat_app, image_app. Qed.

  Lemma same_power_equal again period i j :
    powers_repeat a again period -> same_power again period i j -> power a i = power a j.
  Proof.
    intros [? repeats].
    assert (forall n q, again <= n -> power a (q * period + n) = power a n) as rounds.
    { intros n q ?; induction q as [|q <-]; [easy|].
      replace (S q * period + n) with (again + period + (q * period + n - again)) by lia.
      rewrite power_add, repeats, <- power_add; f_equal; lia. }
    unfold same_power; destruct (Nat.ltb_spec j again); [congruence|]; intros [least residue].
    assert (again <= i) by (etransitivity; [apply Nat.le_add_r|exact least]); clear least.
    rewrite Nat.add_mod_idemp_r in residue by lia; replace (again + (j - again)) with j in residue by lia.
    rewrite <- (rounds i (j / period)), <- (rounds j (i / period)) by easy; f_equal.
    pose proof (Nat.div_mod_eq i period); pose proof (Nat.div_mod_eq j period); lia.
  Qed.

  (** Each longest block of length [k] becomes [new k]. [run] copies of the letter came before. *)
  Variable new : nat -> letter M.
  Definition flush run := match run with 0 => [] | _ => [new run] end.
  Fixpoint squash run u :=
    match u with
    | [] => flush run
    | b :: rest => if equal b a then squash (S run) rest else flush run ++ b :: squash 0 rest
    end.

  Lemma squash_before u v run : at_end Front v <> Some a -> squash run (u ++ v) = squash run u ++ squash 0 v.
  Proof.
    intro other; revert run; induction u as [|b u IH]; intro run; cbn [app squash].
    - destruct v as [|b v]; cbn [squash]; [now rewrite app_nil_r|]; case_if; [now subst|easy].
    - case_if; rewrite IH; [easy|now rewrite <- app_assoc].
  Qed.

  Lemma squash_app u v :
    ~ (at_end Back u = Some a /\ at_end Front v = Some a) -> squash 0 (u ++ v) = squash 0 u ++ squash 0 v.
  Proof.
    intros [other|]%not_and_or; [|now apply squash_before].
    destruct (end_cases Back u) as [->|(b & w & ->)]; [easy|]; rewrite at_end_attach in other; cbn [attach].
    rewrite <- app_assoc, !(squash_before w), <- app_assoc by easy; cbn; case_if; [congruence|easy].
  Qed.

  Lemma squash_repeat k run : squash run (repeat a k) = flush (run + k).
  Proof. revert run; induction k as [|k IH]; intro; cbn; rewrite ?equal_refl, ?IH; f_equal; lia. Qed.

  Lemma squash_length u : forall run, length (squash run u) <= length (flush run) + length u.
  Proof.
    induction u as [|b u IH]; intro run; cbn [squash]; [lia|]; case_if.
    - specialize (IH (S run)); cbn in *; lia.
    - specialize (IH 0); rewrite app_length; cbn in *; lia.
  Qed.

  Lemma squash_filled u : forall run, squash run u = [] -> run = 0 /\ u = [].
  Proof.
    induction u as [|b u IH]; intro run; cbn; [now destruct run|].
    case_if; [now intros []%IH|now intros []%app_eq_nil].
  Qed.

  Lemma squash_image u : (forall k, matrix_of (new k) = power a k) ->
    forall run, image (squash run u) = image (repeat a run ++ u).
  Proof.
    intro matrices; assert (forall run, image (flush run) = image (repeat a run)) as flushed.
    { intros []; [easy|]; cbn [flush image fold_right]; now rewrite times_one, matrices. }
    induction u as [|b u IH]; intro run; cbn [squash]; [now rewrite app_nil_r|]; case_if.
    - rewrite IH, (repeat_attach Back); cbn [attach]; subst; now rewrite <- app_assoc.
    - rewrite !image_app, flushed; f_equal; apply (f_equal (times (matrix_of b))), IH.
  Qed.
End Runs.

Lemma block_length_app own b c : block_length own (b ++ c) = block_length own b + block_length own c.
Proof. unfold block_length; now rewrite map_app, list_sum_app. Qed.

Lemma block_length_unknown own x e : block_length own [Some (x, e)] = own x e.
Proof. apply Nat.add_0_r. Qed.

Section Pieces.
  Context {M : monoid} (a : letter M) (own : lengths) (values : nat -> list (letter M)).
  Implicit Types (p : @piece M) (w : list (@piece M)).

  Definition piece_value p :=
    match p with Block b => repeat a (block_length own b) | Other s => value values [s] end.
  Definition spelt := flat_map piece_value.
  Definition is_proper p := match p with Block b => 0 < block_length own b | Other s => s <> Letter a end.

  Fixpoint is_separate w :=
    match w with
    | [] => True
    | p :: rest => is_separate rest /\
      ~ (at_end Back (piece_value p) = Some a /\ at_end Front (spelt rest) = Some a)
    end.

  Lemma spelt_longest w : spelt (longest w) = spelt w.
  Proof.
    induction w as [|p w IH]; [easy|]; cbn [longest]; change (spelt (p :: w)) with (piece_value p ++ spelt w).
    rewrite <- IH; destruct p, (longest w) as [|[]]; try easy.
    cbn [spelt flat_map piece_value]; now rewrite block_length_app, repeat_app, app_assoc.
  Qed.

  Lemma longest_forall (P : piece -> Prop) w :
    (forall b c, P (Block b) -> P (Block c) -> P (Block (b ++ c))) -> Forall P w -> Forall P (longest w).
  Proof.
    intro joins; induction 1 as [|p w ? _ IH]; [constructor|]; cbn.
    destruct p, (longest w) as [|[]]; auto; inversion IH; auto.
  Qed.

  Lemma longest_proper w : Forall is_proper w -> Forall is_proper (longest w).
  Proof. apply longest_forall; intros b c; cbn; rewrite block_length_app; lia. Qed.

  Lemma longest_written g w :
    variables_in (written g (longest w)) = variables_in (written g w) /\ length (longest w) <= length w.
  Proof.
    induction w as [|p w [IH ?]]; [easy|]; cbn [longest].
    unfold variables_in, written in *; cbn [map flat_map]; rewrite <- IH.
    destruct p, (longest w) as [|[]]; (split; [easy|cbn in *; lia]).
  Qed.

  Lemma front_spelt w :
    Forall is_proper w -> at_end Front (spelt w) = at_end Front (value values (written (fun _ => a) w)).
  Proof.
    induction 1 as [|[b|[c|x]] w proper _ IH]; try easy; cbn in proper |- *.
    - now destruct (block_length own b).
    - now destruct (values x).
  Qed.

  Lemma longest_separate w :
    Forall is_proper w -> is_apart a a values (written (fun _ => a) w) -> is_separate (longest w).
  Proof.
    induction 1 as [|p w proper propers IH]; [easy|]; intros [separate%IH apart]; cbn [longest].
    assert (at_end Back (piece_value p) = Some a /\ at_end Front (spelt (longest w)) = Some a ->
            exists b c later, p = Block b /\ longest w = Block c :: later) as touching.
    { rewrite spelt_longest, front_spelt by easy; intros [back front].
      destruct apart as [this that]; [now destruct p|easy|]; destruct p; [|easy].
      destruct propers as [|[c|s] w]; [easy| |now injection that].
      cbn; destruct (longest w) as [|[]]; eauto. }
    apply longest_proper in propers.
    destruct p, (longest w) as [|[c|] later]; try (split; [easy|]; now intros (? & ? & ? & ? & ?)%touching).
    destruct separate as [? ends]; split; [easy|]; intros [_ ?]; apply ends; split; [|easy].
    apply at_end_repeat; now inversion propers.
  Qed.

  Lemma squash_spelt new w :
    Forall is_proper w -> is_separate w ->
    value (fun x => squash a new 0 (values x)) (written (fun b => new (block_length own b)) w) =
    squash a new 0 (spelt w).
  Proof.
    induction 1 as [|p w proper _ IH]; [easy|]; intros [separate%IH apart].
    cbn [spelt flat_map]; rewrite squash_app by easy; fold spelt; rewrite <- separate.
    destruct p as [b|[c|x]]; cbn [piece_value is_proper] in *.
    - rewrite squash_repeat; cbn [written map]; now destruct (block_length own b).
    - cbn; case_if; [congruence|easy].
    - now rewrite value_var.
  Qed.

  Lemma image_written g w :
    Forall (fun p => forall b, p = Block b -> matrix_of (g b) = power a (block_length own b)) w ->
    image (value values (written g w)) = image (spelt w).
  Proof.
    induction 1 as [|p w alike _ IH]; [easy|]; cbn [written map spelt flat_map].
    rewrite value_split, !image_app; f_equal; [|easy].
    destruct p; [|easy]; cbn [value flat_map app image fold_right]; now rewrite times_one, alike.
  Qed.
End Pieces.

Section Alignment.
  Context {M : monoid} (values : nat -> list (letter M)).

  Definition all_hold g := Forall (fun sides => holds values (both (written g) sides)).

  Lemma value_written_attach g e p w :
    value values (written g (attach e p w)) =
    join e (value values (written g [p])) (value values (written g w)).
  Proof. rewrite attach_join; unfold written; destruct e; cbn [join]; now rewrite map_app, value_app. Qed.

  (** Aligned blocks have one letter, and any other letter would do for them. *)
  Lemma aligned_letters g sides pairs others : aligns sides pairs others -> all_hold g sides ->
    (forall b c, In (b, c) pairs -> g b = g c) /\
    forall h, (forall b c, In (b, c) pairs -> h b = h c) -> (forall b, In (Block b) others -> h b = g b) ->
              all_hold h sides.
  Proof.
    unfold all_hold, holds; cbn [both fst snd].
    induction 1 as [|l r rest pairs others _ IH|e p l r rest pairs others _ IH
      |e b c l r rest pairs others _ IH];
      [split; [easy|constructor]| | |]; intros [first later]%Forall_cons_iff; cbn [fst snd] in first.
    - destruct (IH later) as [? again]; split; [easy|]; intros h ? kept.
      constructor; [|apply again; auto 8 using in_or_app]; cbn [fst snd].
      assert (forall w, incl w (l ++ r ++ others) -> written h w = written g w) as alike.
      { intros w ?; apply map_ext_in; intros [] ?; [f_equal|]; auto. }
      rewrite !alike; auto with datatypes.
    - rewrite !value_written_attach in first; apply join_cancel in first.
      destruct IH as [? again]; [auto|]; split; [easy|]; intros h ? kept.
      apply again, Forall_cons_iff in kept as [own ?]; [|easy]; constructor; [|easy]; cbn [fst snd] in *.
      now rewrite !value_written_attach, own.
    - rewrite !value_written_attach in first;
        change (value values (written g [Block ?b])) with [g b] in first.
      rewrite <- !attach_join in first; apply attach_injective in first as [? ?].
      destruct IH as [? again]; [auto|]; split; [intros ? ? [[= <- <-]|]; auto|]; intros h paired kept.
      apply again, Forall_cons_iff in kept as [own ?]; [|auto with datatypes]; constructor; [|easy].
      cbn [fst snd] in *; rewrite !value_written_attach, own; cbn; now rewrite (paired b c) by now left.
  Qed.

  Lemma aligned_others (P : @piece M -> Prop) sides pairs others :
    aligns sides pairs others -> Forall (fun own => Forall P (fst own) /\ Forall P (snd own)) sides ->
    Forall P others.
  Proof.
    assert (forall e p w, Forall P (attach e p w) -> Forall P w) as shorter.
    { intros e p w; apply incl_Forall; intros ? ?; apply in_attach; auto. }
    induction 1; [easy| | |]; intros [[] ?]%Forall_cons_iff; cbn [fst snd] in *; rewrite ?Forall_app; eauto 7.
  Qed.
End Alignment.

Section Step.
  Context {M : monoid} (S : system M) (a : letter M) (values : nat -> list (letter M)).
  Hypothesis solution : solves values S.

  Definition is_whole x :=
    is_known_as S x Front a && is_known_as S x Back a && equal (values x) (repeat a (length (values x))).

  Local Notation is_unknown := (is_unknown S a is_whole).
  Local Notation has_unknown := (has_unknown S a is_whole).
  Local Notation popped := (popped S a is_whole).
  Local Notation unblocked := (unblocked S a is_whole).

  Lemma whole_choice : is_choice S a is_whole.
  Proof. now intros x [] [[]%andb_prop _]%andb_prop. Qed.

  Lemma no_unknown x : has_unknown x = false -> block_word S a is_whole x = [Other (Var x)].
  Proof.
    intros [front back]%orb_false_elim; unfold block_word; rewrite front, back.
    unfold Compression.is_unknown in front; rewrite andb_true_r in front; unfold is_whole; now rewrite front.
  Qed.

  Lemma blocks_popped x : blocks_are_free S a is_whole -> exists '(k, rest),
    (forall e, is_unknown x e = true -> 0 < k e) /\
    values x = if_ (is_unknown x Front) (repeat a (k Front)) ++ rest ++
               if_ (is_unknown x Back) (repeat a (k Back)) /\
    (is_whole x = true -> rest = []) /\ forall g, agrees rest (unblocked g x).
  Proof using solution.
    intros [known_ends _]; specialize (known_ends x); unfold Compression.unblocked.
    pose proof (fun e => known_end_value S values x e a solution) as shown.
    destruct (has_unknown x) eqn:popping.
    2: { pose proof (no_unknown x popping) as single; apply orb_false_elim in popping as [front back].
         unfold block_word in single; rewrite front, back in *; exists (fun _ => 1, values x); cbn.
         rewrite app_nil_r; split; [auto|split; [easy|split]]; [now destruct (is_whole x)|].
         intro; apply fits_agrees, solution. }
    assert (values x <> []) as filled.
    { intro blank; apply orb_prop in popping as [[?%shown _]%andb_prop|[?%shown _]%andb_prop];
        now rewrite blank in *. }
    unfold Compression.is_unknown; destruct (is_whole x) eqn:whole.
    { apply andb_prop in whole as [[-> ->]%andb_prop block]; rewrite equal_true in block.
      exists (fun _ => length (values x), []); cbn.
      rewrite app_nil_r; repeat split; try easy; destruct (values x); [easy|cbn; lia]. }
    pose proof (proj2 (proj2 (proj2 solution x))) as has_ends.
    assert (forall e, at_end e (values x) = Some a -> is_known_as S x e a = true) as told.
    { intros e allowed%(end_allowed _ _ _ _ (has_ends e)); apply not_false_is_true.
      intros ?%known_ends; congruence. }
    destruct (framed a (values x)) as (k & rest & spelt & ? & edges).
    { intro block; assert (forall e, at_end e (values x) = Some a).
      { intro; rewrite block; apply at_end_repeat; destruct (values x); [easy|cbn; lia]. }
      unfold is_whole in whole; now rewrite !told, <- block, equal_refl in whole. }
    assert (forall e, if is_known_as S x e a then 0 < k e else k e = 0 /\
      at_end e (values x) = at_end e rest) as sizes.
    { intro e; specialize (shown e); specialize (told e).
      destruct (edges e) as [? [[]|[]]], (is_known_as S x e a); intuition congruence. }
    exists (k, rest); cbn [negb]; rewrite !andb_true_r; repeat split; try easy.
    - intros e [own _]%andb_prop; specialize (sizes e); now rewrite own in sizes.
    - rewrite spelt at 1; generalize (sizes Front) (sizes Back).
      destruct (is_known_as S x Front a), (is_known_as S x Back a); intuition (now repeat
        match goal with zero : k _ = 0 |- _ => rewrite zero; clear zero end).
    - intros _ e; specialize (sizes e); cbn [ends]; destruct (is_known_as S x e a); [apply edges|].
      unfold has_end; rewrite <- (proj2 sizes); apply has_ends.
  Qed.

  Lemma popped_forall (P : piece -> Prop) w :
    P (Block [None]) -> (forall x e, is_unknown x e = true -> P (Block [Some (x, e)])) ->
    (forall s, s <> Letter a -> P (Other s)) -> Forall P (popped w).
  Proof.
    intros ? ? other; apply Forall_flat_map, Forall_forall; intros [b|x] _.
    - repeat constructor; case_if; [easy|apply other; congruence].
    - assert (P (Other (Var x))) by now apply other.
      unfold block_word; destruct (is_unknown x Front) eqn:?, (is_unknown x Back) eqn:?, (negb (is_whole x));
        cbn; auto.
  Qed.

  Lemma block_word_variable g x y : In (Var y) (written g (block_word S a is_whole x)) -> y = x.
  Proof.
    unfold block_word; destruct (is_unknown x Front), (is_unknown x Back), (is_whole x); cbn;
      intuition congruence.
  Qed.

  Lemma block_descends new g :
    (forall x, length (new x) + Nat.b2n (has_unknown x) <= length (values x)) ->
    let c := compressed S (fun w => written g (longest (popped w))) (unblocked g) has_unknown in
    descends (is_shorter c) (measure new (result c)) (measure values S).
  Proof.
    intro; apply compressed_descends; [easy| |]; intro w;
      destruct (longest_written g (popped w)) as [alike shorter].
    - intro x; rewrite <- in_variables, alike, in_variables.
      intros (p & own & ([b|y] & ? & inside)%in_flat_map)%in_map_iff.
      + destruct inside as [<-|[]]; now destruct (equal b a).
      + rewrite (block_word_variable g y x); [easy|]; apply in_map_iff; eauto.
    - intro unpopped; rewrite alike; unfold written at 2; rewrite map_length.
      enough (variables_in (written g (popped w)) = variables_in w /\ length (popped w) = length w)
        as [? <-] by easy.
      clear alike shorter; induction w as [|[b|x] w IH]; [easy| |]; cbn [Compression.popped flat_map].
      + destruct (IH unpopped); case_if; cbn; auto.
      + apply orb_false_elim in unpopped as [->%no_unknown []%IH]; cbn; split; now f_equal.
  Qed.

  Lemma block_solved again period samples numbers :
    powers_repeat a again period -> blocks_are_free S a is_whole ->
    samples_suffice S a again period is_whole samples ->
    exists sample new, let c := block_case S a is_whole (numbers sample) sample in
      In sample samples /\ solves new (result c) /\
      descends (is_shorter c) (measure new (result c)) (measure values S).
  Proof using solution.
    intros repeats free (pairs & others & aligned & possible & suffice).
    destruct (choice _ (fun x => blocks_popped x free)) as (parts & spec).
    pose (own x := fst (parts x)); pose (rest x := snd (parts x)).
    assert (forall x, parts x = (own x, rest x)) as split by (intro; apply surjective_pairing).
    clearbody own rest; assert (forall x, _) as each
      by (intro x; specialize (spec x); rewrite split in spec; exact spec).
    clear spec split parts; cbv beta iota in each.
    assert (forall x, spelt a own rest (block_word S a is_whole x) = values x) as spelt_variable.
    { intro x; destruct (each x) as (_ & -> & blank & _); unfold block_word.
      destruct (is_unknown x Front), (is_unknown x Back), (is_whole x);
        cbn [if_ negb app spelt flat_map piece_value];
        rewrite ?block_length_unknown, ?value_var, ?blank, ?app_nil_r by easy; easy. }
    assert (forall w, spelt a own rest (popped w) = value values w) as spelt_word.
    { induction w as [|[b|x] w IH]; [easy| |]; rewrite ?value_letter, ?value_cons, <- IH.
      - cbn; case_if; now subst.
      - rewrite <- spelt_variable; apply flat_map_app. }
    assert (forall w, Forall (is_proper a own) (popped w)) as proper.
    { intro; apply popped_forall; [cbn; lia| |easy].
      intros; cbn [is_proper]; rewrite block_length_unknown; now apply each. }
    (* With the true lengths, any letters for the blocks keep the equations. *)
    assert (forall new, all_hold (fun x => squash a new 0 (rest x)) (fun b => new (block_length own b))
                                 (map (both (fun w => longest (popped w))) (equations S))) as kept.
    { intro new; apply Forall_map.
      apply (Forall_map (both (fun w => written (fun b => new (block_length own b)) (longest (popped w))))).
      apply (compressed_holds S values _ _ (squash a new 0)); [easy|]; intros w side%free.
      apply (not_crossing _ _ rest) in side as [? _]; [|intro; apply each].
      rewrite squash_spelt, spelt_longest, spelt_word; auto using longest_proper, longest_separate. }
    assert (are_possible S a is_whole pairs own)
      as (sample & listed & equalities & powers)%suffice%Exists_exists.
    { split; [intro; apply each|]; intros b c.
      specialize (kept (fun k => {| number := k; matrix_of := one |})).
      now intros [= ]%(proj1 (aligned_letters _ _ _ _ _ aligned kept)). }
    rewrite Forall_forall in possible; destruct (possible _ listed) as [_ paired].
    pose (fresh k := {| number := numbers sample k; matrix_of := power a k |}).
    pose (is_alike (p : @piece M) :=
            forall b, p = Block b -> power a (block_length sample b) = power a (block_length own b)).
    assert (forall w, Forall is_alike (popped w)) as alike.
    { intro; apply popped_forall; [now intros ? [= <-]| |easy].
      intros x e ? ? [= <-]; rewrite !block_length_unknown; symmetry; eauto using same_power_equal. }
    assert (Forall is_alike others) as others_alike.
    { apply (aligned_others _ _ _ _ aligned), Forall_map, Forall_forall; intros ? _.
      split; (apply longest_forall; [|easy]); intros b c ? ? ? [= <-];
        rewrite !block_length_app, !power_add; f_equal; auto. }
    (* A length that a block of the equations has gets the letter of that block in the sample. *)
    destruct (choice (fun k j => power a j = power a k /\
                forall b, In (Block b) others -> block_length own b = k -> block_length sample b = j))
                  as (like & likeness).
    { intro k; destruct (classic (exists b, In (Block b) others /\ block_length own b = k))
        as [(b & ? & <-)|none].
      - exists (block_length sample b); split; [|intros; now apply equalities].
        rewrite Forall_forall in others_alike; now apply (others_alike (Block b)).
      - exists k; split; [easy|]; intros; destruct none; eauto. }
    exists sample, (fun x => squash a (fun k => fresh (like k)) 0 (rest x)); split; [easy|split; [split|]].
    - apply Forall_map, (Forall_map (both (fun w => longest (popped w)))
        (fun sides => holds _ (both (written (fun b => fresh (block_length sample b))) sides))).
      apply (aligned_letters _ _ _ _ _ aligned (kept (fun k => fresh (like k)))).
      + intros; f_equal; auto.
      + intros; f_equal; now apply likeness.
    - intro x; destruct (each x) as (_ & _ & _ & agreeing); split; [|split; [|easy]]; cbn.
      + rewrite squash_image by apply likeness; cbn [repeat app]; specialize (spelt_variable x).
        unfold Compression.unblocked; destruct (has_unknown x) eqn:popping.
        * apply (images_left_value S values); [easy| | |now intros y ?%block_word_variable];
            rewrite <- spelt_variable.
          -- now apply image_written, (Forall_app is_alike _ []), (alike [Var x]).
          -- now intros ->%map_eq_nil.
        * rewrite no_unknown in spelt_variable by easy; cbn in spelt_variable;
            rewrite !app_nil_r in spelt_variable.
          rewrite spelt_variable; apply solution.
      + now intros ?%agreeing [_ ?]%squash_filled.
    - apply block_descends; intro x; pose proof (squash_length a (fun k => fresh (like k)) (rest x) 0)
        as shorter.
      destruct (each x) as (positive & -> & _); generalize (positive Front) (positive Back).
      unfold Compression.has_unknown; rewrite !app_length; cbn in shorter.
      destruct (is_unknown x Front), (is_unknown x Back); cbn; rewrite ?repeat_length; lia.
  Qed.
End Step.

Lemma block_covers {M} (S : system M) a again period samples new :
  powers_repeat a again period ->
  (forall whole, is_choice S a whole ->
                 blocks_are_free S a whole /\ samples_suffice S a again period whole (samples whole)) ->
  covers (block_cases S a samples new) S.
Proof.
  intros repeats checked values solution; pose proof (whole_choice S a values) as chosen.
  destruct (checked _ chosen) as [free suffice].
  destruct (block_solved S a values solution _ _ _ new repeats free suffice) as (sample & solved & ? & ?).
  eexists _, solved; split; [exists (is_whole S a values), sample|]; eauto.
Qed.
