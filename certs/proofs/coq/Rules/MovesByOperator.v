(** The proofs behind [Moves.v]: each operator's moves are right if those that it uses are. *)

From Seq Require Import Facts.Languages Rules.MoveLists Rules.Regexes.

(** * Languages, by their first element *)

Section Fronts.
  Context {A : Type}.
  Implicit Types (q r : regex A) (w : list A).

  Lemma concat_empty q r : re_concat q r [] = q [] && r [].
  Proof. cbn; now destruct (q []), (r []). Qed.

  Definition starts_with q r e w := exists t u, w = t ++ u /\ q (e :: t) = true /\ r u = true.

  Lemma concat_front q r e w :
    re_concat q r (e :: w) = true <-> starts_with q r e w \/ q [] = true /\ r (e :: w) = true.
  Proof.
    rewrite in_concat; unfold starts_with; split.
    - intros ([|a t] & u & alike & ? & ?); cbn in alike; [subst | injection alike as -> ->]; eauto 6.
    - intros [(t & u & -> & ?) | ?]; [now exists (e :: t), u | now exists [], (e :: w)].
  Qed.

  Lemma first_piece r e w ts : Forall (fun t => r t = true) ts -> e :: w = concat ts ->
    exists t us, w = t ++ concat us /\ r (e :: t) = true /\
                 Forall (fun t => r t = true) us /\ length ts = S (length us).
  Proof.
    induction 1 as [|[|a t] ts ? ? IH]; cbn; [easy | | intros [= -> ->]; now exists t, ts].
    intros (t & us & ? & ? & ? & ->)%IH; exists t, ([] :: us); auto.
  Qed.

  Lemma match_front q (rest : regex A) e w :
    existsb (fun n => q (take n (e :: w)) && rest (drop n (e :: w))) (range 1 (seq_len (e :: w))) = true <->
    starts_with q rest e w.
  Proof.
    rewrite exists_in_range; split.
    - intros (n & ? & both%andb_prop); cbn [take drop] in both; destruct (0 <? n) eqn:?; [|lia].
      exists (take (n - 1) w), (drop (n - 1) w); now rewrite take_drop.
    - intros (t & u & -> & head & tail); exists (seq_len (e :: t)); split; [lengths|].
      now rewrite app_comm_cons, take_exact, drop_exact, head.
  Qed.

  Lemma unreplace_skips q u r s : forall n, unreplace_from n q u r s = re_unreplace_all q u r (drop n s).
  Proof.
    induction s as [|e s IH]; intro n; [easy|]; cbn [drop unreplace_from].
    now destruct (0 <? n).
  Qed.

  Lemma unreplace_front q u r e w :
    re_unreplace q u r (e :: w) = true <->
    starts_with q (after u r) e w \/ starts q (e :: w) = false /\ re_unreplace q u (after [e] r) w = true.
  Proof. cbn [re_unreplace]; now rewrite orb_true_iff, match_front, andb_true_iff, negb_true_iff. Qed.

  Lemma unreplace_all_front q u r e w :
    re_unreplace_all q u r (e :: w) = true <->
    starts_with q (re_unreplace_all q u (after u r)) e w \/
    starts q (e :: w) = false /\ re_unreplace_all q u (after [e] r) w = true.
  Proof.
    unfold re_unreplace_all at 1; cbn [unreplace_from]; change (0 <? 0) with false; cbv iota.
    rewrite orb_true_iff, <- match_front, andb_true_iff, negb_true_iff, !exists_in_range.
    apply or_iff_compat_r; split; intros (n & ? & hit); exists n; (split; [easy|]); revert hit;
      rewrite unreplace_skips; cbn [drop]; now replace (0 <? n) with true by lia.
  Qed.

  (** A test that asks only whether a regex holds one of some outputs. Each pre-image is one, so it
      can follow the moves of its regex one at a time. *)
  Definition by_outputs (test : regex A -> bool) := exists outputs, forall r, test r = existsb r outputs.

  Lemma outputs_one w : by_outputs (fun r => r w).
  Proof. exists [w]; intro; cbn; now rewrite orb_false_r. Qed.

  Lemma outputs_or f g : by_outputs f -> by_outputs g -> by_outputs (fun r => f r || g r).
  Proof. intros (a & first) (b & second); exists (a ++ b); intro; now rewrite existsb_app, first, second. Qed.

  Lemma outputs_if (c : bool) f : by_outputs f -> by_outputs (fun r => if c then f r else false).
  Proof. destruct c; [easy | now exists []]. Qed.

  Lemma outputs_some {I} (f : I -> regex A -> bool) items :
    (forall i, by_outputs (f i)) -> by_outputs (fun r => existsb (fun i => f i r) items).
  Proof. intro each; induction items; [now exists [] | now apply outputs_or]. Qed.

  Lemma outputs_after u f : by_outputs f -> by_outputs (fun r => f (after u r)).
  Proof.
    intros (a & alike); exists (map (app u) a); intro; rewrite alike; clear.
    induction a as [|t a IH]; cbn; now rewrite <- ?IH.
  Qed.

  Lemma unreplace_outputs q u s : by_outputs (fun r => re_unreplace q u r s).
  Proof.
    induction s as [|e s IH]; [apply outputs_one|]; cbn [re_unreplace]; apply outputs_or.
    - apply outputs_some; intro; apply outputs_if, outputs_one.
    - apply outputs_if, (outputs_after _ _ IH).
  Qed.

  Lemma unreplace_all_outputs q u s : forall n, by_outputs (fun r => unreplace_from n q u r s).
  Proof.
    induction s as [|e s IH]; intro n; [apply outputs_one|]; cbn [unreplace_from].
    destruct (0 <? n); [easy | apply outputs_or].
    - apply outputs_some; intro; apply outputs_if, (outputs_after _ _ (IH _)).
    - apply outputs_if, (outputs_after _ _ (IH _)).
  Qed.
End Fronts.

Section Operators.
  Context `{Cache}.

  (** * The meaning of the targets *)

  Lemma in_union {A} (rs : list (term A)) s : language (Union rs) s = existsb (fun r => language r s) rs.
  Proof. induction rs as [|r rs IH]; cbn in *; now rewrite <- ?IH. Qed.

  Lemma in_inter {A} (rs : list (term A)) s : language (Inter rs) s = forallb (fun r => language r s) rs.
  Proof. induction rs as [|r rs IH]; cbn in *; now rewrite <- ?IH. Qed.

  Lemma in_word {A} id (word : list A) skip s : language (Word id word skip) s = true <-> s = skipn skip word.
  Proof. apply in_to_re. Qed.

  Lemma in_epsilon {A} (s : list A) : language epsilon s = true <-> s = [].
  Proof. apply in_word. Qed.

  Lemma in_repeats {A} (r : term A) low high s :
    language (Loop r low high) s = true <->
    exists ts, s = concat ts /\ (low <= length ts)%nat /\ at_most (length ts) high = true /\
               Forall (fun t => language r t = true) ts.
  Proof.
    destruct high as [high|]; cbn [language at_most].
    - rewrite in_loop by lia; unfold seq_len; split; intros (ts & ?); exists ts; intuition lia.
    - rewrite in_concat; setoid_rewrite in_power; setoid_rewrite in_star; split.
      + intros (? & ? & -> & (ts & -> & ? & ?) & us & -> & ?); exists (ts ++ us).
        rewrite concat_app, app_length, Forall_app; intuition lia.
      + intros (ts & -> & ? & _ & each); rewrite <- (firstn_skipn low ts) in each |- *.
        apply Forall_app in each as (? & ?); rewrite concat_app; do 2 eexists; split; [easy|].
        split; eauto using firstn_length_le.
  Qed.

  Lemma junction_has {A} (test : term A -> bool) op neutral absorbing rs :
    test neutral = false -> test absorbing = true -> (forall qs, test (op qs) = existsb test qs) ->
    test (junction op neutral absorbing rs) = existsb test rs.
  Proof.
    intros no yes some; unfold junction; destruct (existsb (equal absorbing) rs) eqn:absorbed.
    - apply existsb_exists in absorbed as (r & ? & <-%equal_true).
      rewrite yes; symmetry; apply existsb_exists; eauto.
    - transitivity (existsb test (canonical (remove same neutral rs))).
      + destruct (canonical _) as [|? [|]]; cbn; now rewrite ?some, ?orb_false_r.
      + apply eq_true_iff_eq; rewrite !existsb_exists; setoid_rewrite canonical_keeps; split.
        * intros (r & (? & _)%in_remove & ?); eauto.
        * intros (r & ? & ?); exists r; split; [apply in_in_remove|]; congruence.
  Qed.

  Lemma alternatives_hold {A} s : forall r : term A,
    existsb (fun q => language q s) (alternatives r) = language r s.
  Proof.
    fix IH 1; intros []; try apply orb_false_r; rewrite in_union; cbn [alternatives].
    induction rs as [|r rs more]; cbn; now rewrite ?existsb_app, ?IH, ?more.
  Qed.

  Lemma demands_hold {A} s : forall r : term A, forallb (fun q => language q s) (demands r) = language r s.
  Proof.
    fix IH 1; intros []; try apply andb_true_r; rewrite in_inter; cbn [demands].
    induction rs as [|r rs more]; cbn; now rewrite ?forallb_app, ?IH, ?more.
  Qed.

  Lemma union_holds {A} (rs : list (term A)) s : language (union rs) s = existsb (fun r => language r s) rs.
  Proof.
    unfold union; rewrite (junction_has (fun r => language r s)); auto using in_union.
    rewrite <- (in_union rs); apply (alternatives_hold s (Union rs)).
  Qed.

  Lemma inter_holds {A} (rs : list (term A)) s : language (inter rs) s = forallb (fun r => language r s) rs.
  Proof.
    assert (dual : forall qs : list (term A),
               negb (forallb (fun r => language r s) qs) = existsb (fun r => negb (language r s)) qs).
    { induction qs as [|q qs IH]; cbn; now rewrite ?negb_andb, ?IH. }
    rewrite <- (negb_involutive (language _ s)); unfold inter.
    rewrite (junction_has (fun r => negb (language r s))); try easy.
    - rewrite <- dual, negb_involutive, <- (in_inter rs); apply (demands_hold s (Inter rs)).
    - intro; now rewrite in_inter.
  Qed.

  Lemma comp_holds {A} (r : term A) s : language (comp r) s = negb (language r s).
  Proof. destruct r; try reflexivity; symmetry; apply negb_involutive. Qed.

  Lemma followed_by_holds {A} (q r : term A) s :
    language (followed_by r q) s = true <->
    exists t u, s = t ++ u /\ language q t = true /\ language r u = true.
  Proof.
    unfold followed_by; destruct (equal_spec q epsilon) as [->|]; cbn [orb].
    { setoid_rewrite in_epsilon; split; [now exists [], s | now intros (? & ? & -> & -> & ?)]. }
    destruct (equal_spec r Nothing) as [->|]; [split; [easy | now intros (? & ? & _ & _ & ?)]|].
    destruct (equal_spec r epsilon) as [->|]; [|apply in_concat].
    setoid_rewrite in_epsilon; split; [exists s, [] | intros (? & ? & -> & ? & ->)]; now rewrite app_nil_r.
  Qed.

  Lemma loop_rest_holds {A} (r : term A) low high s : at_most (max 1 low) high = true ->
    language (loop_rest r low high) s = true <-> language (Loop r (pred low) (option_map pred high)) s = true.
  Proof.
    unfold loop_rest; destruct high as [[|[|high]]|]; cbn [at_most]; intro fits; [lia| | |].
    - replace (pred low) with O by lia; rewrite in_epsilon, in_repeats.
      split; [exists []; auto | now intros ([|] & -> & _ & ? & _)].
    - now destruct (pred low).
    - destruct (pred low); [|easy]; destruct (equal_spec r AllChar) as [->|]; [|easy].
      split; [intros _ | easy]; apply in_concat; exists [], s; repeat split.
      unfold language, re_allchar; rewrite in_star_of_pred; now apply forallb_forall.
  Qed.

  (** * The empty sequence *)

  Lemma loop_empty {A} (r : term A) low high :
    language (Loop r low high) [] = at_most low high && ((low =? 0)%nat || language r []).
  Proof.
    apply eq_true_iff_eq; rewrite in_repeats; split.
    - intros (ts & empty & ? & ? & each).
      assert (length ts = O \/ language r [] = true) by (destruct each as [|[|]]; auto; easy).
      destruct high; cbn [at_most] in *; lia.
    - intros (? & some)%andb_prop; exists (repeat [] low); rewrite repeat_length; repeat split; auto.
      + clear; now induction low.
      + destruct low; [constructor|]; apply Forall_forall; now intros t ->%repeat_spec.
  Qed.

  Lemma nullable_right : forall A (r : term A), nullable r = language r [].
  Proof.
    fix IH 2; intros A []; cbn [nullable]; try reflexivity; try exact (IH _ r).
    - now destruct low as [|? [|]], high as [|? [|]].
    - apply eq_true_iff_eq; rewrite in_word; pose proof (skipn_length skip word).
      destruct (skipn skip word); cbn [length] in *; split; try easy; lia.
    - cbn [language]; now rewrite concat_empty, !IH.
    - now rewrite loop_empty, IH.
    - rewrite in_union; induction rs as [|r rs more]; cbn; now rewrite ?more, ?IH.
    - rewrite in_inter; induction rs as [|r rs more]; cbn; now rewrite ?more, ?IH.
    - now rewrite IH.
    - cbn; now destruct (accepting m state).
    - rewrite IH; cbn; destruct (accepting m state); cbn; lia.
  Qed.

  (** * The moves of each operator *)

  Notation right_for r := (lawful moves language r).
  Notation continues ms e w := (exists z, takes ms e z /\ language z w = true).

  Lemma retarget_continues {A T} (f : T -> term A) (ms : list (move A T)) e w :
    continues (retarget f ms) e w <-> exists q, takes ms e q /\ language (f q) w = true.
  Proof.
    setoid_rewrite takes_retarget; split; [intros (? & (? & ? & <-) & ?) | intros (? & ? & ?)]; eauto.
  Qed.

  Lemma each_continues {A T} (f : T -> list (move A (term A))) (ms : list (move A T)) e w :
    continues (each ms f) e w <-> exists q, takes ms e q /\ continues (f q) e w.
  Proof.
    setoid_rewrite takes_each; split; [intros (? & (? & ? & ?) & ?) | intros (? & ? & ? & ? & ?)]; eauto.
  Qed.

  Lemma app_continues {A} (ms ns : list (move A (term A))) e w :
    continues (ms ++ ns) e w <-> continues ms e w \/ continues ns e w.
  Proof.
    setoid_rewrite takes_app; split; [intros (? & [] & ?) | intros [(? & ? & ?)|(? & ? & ?)]]; eauto.
  Qed.

  Lemma one_continues {A} guard (q : term A) (e : A) w :
    continues [(guard, q)] e w <-> guard e = true /\ language q w = true.
  Proof. rewrite <- takes_exists; cbn; lia. Qed.

  Lemma none_continues {A} (e : A) (w : list A) : continues [] e w <-> False.
  Proof. now rewrite <- takes_exists. Qed.

  Lemma pred_moves {A} (p : A -> bool) : moves_of language (re_of_pred p) [(p, epsilon)].
  Proof. intros e w; rewrite one_continues, in_epsilon; now destruct w. Qed.

  Lemma no_moves {A} : moves_of (T := term A) language re_none [].
  Proof. intros e w; now rewrite none_continues. Qed.

  Lemma word_moves {A} id (word : list A) skip (r := Word id word skip) :
    moves_of language (language r) (derive r).
  Proof.
    assert (onward : skipn (S skip) word = tl (skipn skip word)).
    { clear; revert word; induction skip as [|n IH]; intros [|a word]; try easy; apply IH. }
    intros e w; subst r; rewrite in_word; cbn [derive]; destruct (skipn skip word) as [|a [|b t]].
    - now rewrite none_continues.
    - rewrite one_continues, in_epsilon, decide_true; intuition congruence.
    - rewrite one_continues, in_word, decide_true, onward; cbn; intuition congruence.
  Qed.

  Lemma then_continues {A} (q r : term A) e w : right_for q ->
    continues (moves_then q r) e w <-> starts_with (language q) (language r) e w.
  Proof.
    intro law; unfold moves_then, starts_with; rewrite retarget_continues.
    setoid_rewrite followed_by_holds; split.
    - intros (z & ? & t & u & -> & ? & ?); exists t, u; rewrite (law e t); eauto.
    - intros (t & u & -> & (z & ? & ?)%law & ?); eauto 7.
  Qed.

  Lemma concat_moves {A} (q r : term A) : right_for q -> (nullable q = true -> right_for r) ->
    moves_of language (language (Concat q r)) (derive (Concat q r)).
  Proof.
    intros head tail e w; cbn [language derive].
    rewrite concat_front, app_continues, then_continues, <- nullable_right by easy; apply or_iff_compat_l.
    destruct (nullable q); [rewrite (tail eq_refl e w) | rewrite none_continues]; easy.
  Qed.

  Lemma loop_moves {A} (r : term A) low high : (at_most (max 1 low) high = true -> right_for r) ->
    moves_of language (language (Loop r low high)) (derive (Loop r low high)).
  Proof.
    intros law e w; cbn [derive]; rewrite in_repeats; destruct (at_most (max 1 low) high) eqn:fits.
    - rewrite then_continues by auto; unfold starts_with.
      setoid_rewrite (fun s => loop_rest_holds r low high s fits); setoid_rewrite in_repeats; split.
      + intros (ts & pieces & ? & ? & each).
        destruct (first_piece _ _ _ _ each pieces) as (t & us & -> & ? & ? & ?).
        exists t, (concat us); repeat split; [easy|]; exists us.
        destruct high; cbn [at_most option_map] in *; repeat split; try easy; lia.
      + intros (t & ? & -> & ? & us & -> & ? & ? & ?); exists ((e :: t) :: us).
        destruct high; cbn [at_most option_map length] in *; repeat split; auto; lia.
    - rewrite none_continues; split; [|easy]; intros ([|t ts] & ? & ? & ? & _); [easy|].
      destruct high; cbn [at_most length] in *; lia.
  Qed.

  Lemma union_moves {A} (rs : list (term A)) : (forall r, In r rs -> right_for r) ->
    moves_of language (language (Union rs)) (flat_map moves rs).
  Proof.
    intros laws e w; rewrite in_union, existsb_exists; setoid_rewrite takes_flat_map; split.
    - intros (r & listed & (z & ? & ?)%(laws r listed)); eauto.
    - intros (z & (r & listed & ?) & ?); exists r; rewrite (laws r listed e w); eauto.
  Qed.

  Lemma inter_moves {A} (rs : list (term A)) : (forall r, In r rs -> right_for r) ->
    moves_of language (language (Inter rs)) (derive (Inter rs)).
  Proof.
    intros laws e w; cbn [derive]; rewrite in_inter, retarget_continues; setoid_rewrite inter_holds.
    now apply joint_law.
  Qed.

  Lemma comp_moves {A} (r : term A) : right_for r -> moves_of language (language (Comp r)) (derive (Comp r)).
  Proof.
    intros law e w; cbn [derive language]; unfold re_comp; rewrite retarget_continues.
    setoid_rewrite takes_subsets.
    replace (language r (e :: w))
      with (existsb (fun q => language q w) (map snd (filter (fun m => fst m e) (moves r)))).
    - rewrite <- union_holds, <- comp_holds; split; [eauto | now intros (? & -> & ?)].
    - apply eq_true_iff_eq; rewrite (law e w), <- takes_exists; clear; apply eq_iff_eq_true.
      induction (moves r) as [|m ms IH]; cbn; [easy|]; destruct (fst m e); cbn; now rewrite IH.
  Qed.

  Lemma reach_moves {A} (p z : term A) : moves_of language (language (Reach p z)) (derive (Reach p z)).
  Proof.
    intros e w; cbn [derive]; rewrite retarget_continues; cbn [language]; now setoid_rewrite in_reach.
  Qed.

  Lemma as_paths {A} (r : term A) s :
    (forall q, path moves (root r) q -> In q (states (root r)) /\ right_for q) ->
    language r s = true <-> exists z, In z (finals r) /\ leads moves (root r) s z.
  Proof.
    assert (shape : (exists p z, r = Reach p z) \/ root r = r /\ finals r = filter nullable (states r))
      by (destruct r; eauto).
    destruct shape as [(p & z & ->) | (-> & ->)]; intro graph.
    - cbn; rewrite in_reach; split; [eauto | now intros (? & [<-|[]] & ?)].
    - rewrite <- (app_nil_r s) at 1; rewrite (leads_law language moves) by apply graph.
      setoid_rewrite filter_In; setoid_rewrite nullable_right.
      split; [intros (z & ? & ?) | intros (z & (_ & ?) & ?)]; exists z; repeat split; try easy.
      eapply graph, leads_path; eassumption.
  Qed.

  Lemma takes_back {A} (p z q : term A) e : takes (back p z) e q <-> In q (states p) /\ takes (moves q) e z.
  Proof.
    unfold back; rewrite takes_flat_map; setoid_rewrite takes_retarget; unfold takes.
    setoid_rewrite filter_In; setoid_rewrite equal_true; cbn; split.
    - intros (? & ? & ? & (g & (? & ->) & ?) & ->); eauto.
    - intros (? & g & ? & ?); eauto 9.
  Qed.

  Lemma reverse_moves {A} (r : term A) :
    (forall q, path moves (root r) q -> In q (states (root r)) /\ right_for q) ->
    moves_of language (language (Reverse r)) (derive (Reverse r)).
  Proof.
    intros graph e w; cbn [derive]; rewrite retarget_continues; cbn [language]; unfold re_reverse.
    rewrite as_paths by easy; cbn [rev]; setoid_rewrite leads_app; setoid_rewrite takes_flat_map.
    setoid_rewrite takes_back; setoid_rewrite in_reach; cbn [leads]; split.
    - intros (z & ? & q & before & ? & ? & ->); exists q; split; [|easy].
      exists z; repeat split; try easy; eapply graph, leads_path, before.
    - intros (q & (z & ? & _ & ?) & ?); eauto 8.
  Qed.

  Notation written output r := (all_read Nothing (fun q _ => right_for q) moves_on r output).

  Lemma writing_continues {A B} (test : regex B -> bool) (output : list (A -> B)) r e :
    written output r -> by_outputs test ->
    test (after (values output e) (language r)) = true <->
    exists q, takes (read Nothing moves_on r output) e q /\ test (language q) = true.
  Proof.
    intros laws (outputs & alike); setoid_rewrite alike; setoid_rewrite existsb_exists; unfold after, values.
    assert (law := read_law language Nothing moves_on (fun f : A -> B => f e) e r output (fun _ => eq_refl)).
    lapply law; [clear law; intro law|].
    - setoid_rewrite law; split; [intros (? & ? & ? & ? & ?) | intros (? & ? & ? & ? & ?)]; eauto.
    - intros before f later a q parts taken w; setoid_rewrite takes_on; now apply (laws before f later a).
  Qed.

  Lemma machine_step {A B} (m : automaton A B) state r e w :
    preimage (as_machine m) state r (e :: w) = true <->
    exists t, takes (transitions m state) e t /\
              preimage (as_machine m) (snd t) (after (values (fst t) e) r) w = true.
  Proof.
    rewrite preimage_step; cbn [next as_machine]; setoid_rewrite in_map_iff; setoid_rewrite filter_In; split.
    - intros (? & ([g t] & <- & ?) & ?); exists t; split; [now exists g | easy].
    - intros (t & (g & ?) & ?); eexists; split; [now exists (g, t) | easy].
  Qed.

  Lemma state_moves {A} id (m : automaton A A) state (r := State id m state) :
    moves_of language (language r) (derive r).
  Proof. intros e w; cbn [r derive]; rewrite retarget_continues; apply machine_step. Qed.

  Lemma preimage_moves {A B} id (m : automaton A B) state r (whole := Preimage id m state r) :
    (forall guard output next, In (guard, (output, next)) (transitions m state) -> written output r) ->
    moves_of language (language whole) (derive whole).
  Proof.
    intros laws e w; cbn [whole derive language]; rewrite machine_step, each_continues.
    split; intros ([output next] & taken & member); exists (output, next); (split; [easy|]); revert member;
      destruct taken as (guard & ?%laws & _); unfold writing; rewrite retarget_continues;
      apply (writing_continues (fun r => preimage (as_machine m) next r w)); trivial; now eexists.
  Qed.

  Lemma unmap_moves {A B} id (f : A -> B) r : written [f] r ->
    moves_of language (language (Unmap id f r)) (derive (Unmap id f r)).
  Proof.
    intros laws e w; cbn [derive]; unfold writing; rewrite retarget_continues.
    apply (writing_continues (fun r => r (map f w)) [f] r e laws), outputs_one.
  Qed.

  Lemma unfilter_moves {A} id (p : A -> bool) r : written [fun e : A => e] r ->
    moves_of language (language (Unfilter id p r)) (derive (Unfilter id p r)).
  Proof.
    intros laws e w; cbn [derive]; rewrite app_continues, one_continues; setoid_rewrite takes_guarded.
    unfold unless; cbn [language]; unfold re_unfilter at 1; cbn [filter]; destruct (p e).
    - rewrite (writing_continues (fun r => r (filter p w)) _ r e laws (outputs_one _)).
      etransitivity; [symmetry; apply (retarget_continues (Unfilter id p) _ e w)|].
      split; [intros (? & ? & ?); eauto | intros [(? & (_ & ?) & ?) | []]; [eauto | easy]].
    - split; [auto | now intros [(? & [] & _) | []]].
  Qed.

  Lemma misses_holds {A} (q : term A) s : language (misses q) s = true <-> starts (language q) s = false.
  Proof.
    unfold misses; rewrite comp_holds, negb_true_iff, <- !not_true_iff_false; cbn [language].
    rewrite in_concat, starts_spec; apply not_iff_compat.
    split; [intros (? & ? & ? & ? & _) | intros (? & ? & ? & ?)]; eauto.
  Qed.

  (** [copied] and [replaced] are what [op] and [rest] mean, as functions of the language. *)
  Lemma replace_continues {A} (op rest : term A -> term A) (copied replaced : regex A -> regex A)
      id q u r e w :
    (forall z, language (op z) = copied (language z)) -> (forall s, by_outputs (fun r => copied r s)) ->
    (forall z, language (rest z) = replaced (language z)) -> (forall s, by_outputs (fun r => replaced r s)) ->
    uses (fun _ q => right_for q) (Unreplace id q u r) ->
    starts_with (language q) (replaced (after u (language r))) e w \/
    starts (language q) (e :: w) = false /\ copied (after [e] (language r)) w = true <->
    continues (replace_moves op rest q u r) e w.
  Proof.
    intros op_means op_outputs rest_means rest_outputs (new & old & pattern & miss).
    pose proof (fun s => writing_continues _ _ _ e new (rest_outputs s)) as replacing; cbv beta in replacing.
    replace (values (constants u) e) with u in replacing
      by (unfold values, constants; now rewrite map_map, map_id).
    unfold replace_moves, writing; rewrite app_continues, !each_continues.
    rewrite (writing_continues _ _ _ e old (op_outputs w)), <- misses_holds; split.
    - intros [(t & v & -> & ? & (z & ? & ?)%replacing) | (missed & z & ? & ?)]; [left | right].
      + exists (rest z); split; [apply takes_retarget; eauto|].
        apply then_continues; [eauto|]; exists t, v; now rewrite rest_means.
      + apply (miss e z) in missed as (p & ? & ?); [|easy]; exists (op z).
        split; [apply takes_retarget; eauto|].
        apply retarget_continues; exists p; split; [easy|]; rewrite inter_holds; cbn; rewrite op_means; lia.
    - intros [(? & (z & ? & <-)%takes_retarget & matched) |
              (? & (z & taken & <-)%takes_retarget & ? & (p & ? & <-)%takes_retarget & both)].
      + apply then_continues in matched as (t & v & ? & ? & member); [|eauto]; rewrite rest_means in member.
        left; exists t, v; rewrite replacing; eauto.
      + rewrite inter_holds in both; cbn in both; rewrite op_means in both.
        right; split; [apply (miss e z taken); exists p | exists z]; split; try easy; lia.
  Qed.

  Lemma derive_right {A} (r : term A) :
    uses (fun _ q => right_for q) r -> moves_of language (language r) (derive r).
  Proof.
    destruct r; intro laws.
    - apply no_moves.
    - intros e w; cbn [derive]; now rewrite one_continues.
    - apply pred_moves.
    - apply pred_moves.
    - destruct low as [|? [|]], high as [|? [|]]; try apply no_moves; apply pred_moves.
    - apply word_moves.
    - apply concat_moves; apply laws.
    - now apply loop_moves.
    - now apply union_moves.
    - now apply inter_moves.
    - now apply comp_moves.
    - now apply reverse_moves.
    - apply reach_moves.
    - apply state_moves.
    - now apply preimage_moves.
    - now apply unmap_moves.
    - now apply unfilter_moves.
    - intros e w; cbn [language]; rewrite unreplace_front.
      apply (replace_continues _ (fun z => z) (re_unreplace (language r1) u) (fun r => r) id);
        auto using unreplace_outputs, outputs_one.
    - intros e w; cbn [language]; rewrite unreplace_all_front.
      apply (replace_continues _ _ (re_unreplace_all (language r1) u) (re_unreplace_all (language r1) u) id);
        auto; intro; apply unreplace_all_outputs.
    - easy.
  Qed.

  Lemma uses_weaker (P Q : forall B, term B -> Prop) {A} (r : term A) :
    (forall B q, P B q -> Q B q) -> uses P r -> uses Q r.
  Proof.
    intro weaker; destruct r; cbn [uses]; unfold all_read; try solve [intuition eauto].
    intros graph q (? & ?)%graph; auto.
  Qed.

  Lemma known_right depth : forall A (r : term A), known depth A r -> right_for r.
  Proof.
    induction depth as [|depth IH]; [easy|]; intros A r (used & derived) e w.
    setoid_rewrite derived; rewrite merge_keeps by easy; apply derive_right, (uses_weaker _ _ _ IH used).
  Qed.
End Operators.
