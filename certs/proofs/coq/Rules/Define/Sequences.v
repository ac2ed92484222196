(** The rule [define] on memberships, lengths and concatenations, and the rules [read] and [spell]. *)

From Seq Require Import Facts.Positions Rules.Define.Connectives.

Section Sequences.
  Context {A : Type} `{Sort A}.
  Implicit Types (x y : list A) (q r : regex A) (parts : list (list A)).

  Theorem regex_equation_sound q r :
    valid (equivalence (Atom (equal q r)) (not_ (Atom (exists_ (fun x => negb (equal (q x) (r x))))))).
  Proof.
    apply equivalence_holds, eq_iff_eq_true; cbn [holds not_]; unfold exists_.
    rewrite equal_true, negb_true_iff, <- not_true_iff_false, decide_true; split.
    - intros -> (x & differ); now rewrite equal_refl in differ.
    - intro agree; extensionality x; destruct (equal (q x) (r x)) eqn:here; [now rewrite equal_true in here|].
      destruct agree; exists x; now rewrite here.
  Qed.

  (** Without parts, these are [re.all] and [re.none]. *)
  Theorem intersection_sound x rs :
    valid (conjunction (Atom (fold_right re_inter re_all rs x)) (map (fun r => Atom (r x)) rs)).
  Proof. apply conjunction_holds; rewrite all_atoms; induction rs as [|r rs IH]; cbn; now rewrite <- ?IH. Qed.

  Theorem union_sound x rs :
    valid (disjunction (Atom (fold_right re_union re_none rs x)) (map (fun r => Atom (r x)) rs)).
  Proof. apply disjunction_holds; rewrite some_atom; induction rs as [|r rs IH]; cbn; now rewrite <- ?IH. Qed.

  Theorem complement_sound x r : valid (equivalence (Atom (re_comp r x)) (not_ (Atom (r x)))).
  Proof. now apply equivalence_holds. Qed.

  Theorem singleton_sound x y : valid (equivalence (Atom (seq_to_re y x)) (Atom (equal x y))).
  Proof. now apply equivalence_holds. Qed.

  (** A word is the concatenation of its units. *)
  Definition word (elements : list A) := concat (map seq_unit elements).
  Definition total_length parts := fold_right Z.add 0 (map seq_len parts).

  Lemma word_elements elements : word elements = elements.
  Proof. unfold word; induction elements; cbn; congruence. Qed.
  Lemma len_concat parts : seq_len (concat parts) = total_length parts.
  Proof.
    unfold total_length; induction parts as [|x parts IH]; [easy|]; cbn [concat map fold_right];
      now rewrite len_app, IH.
  Qed.

  Theorem length_sound x elements parts :
    0 <= seq_len x /\ seq_len (word elements) = Z.of_nat (length elements) /\ seq_len (concat parts) =
      total_length parts.
  Proof. rewrite word_elements; auto using len_nonneg, len_concat. Qed.

  Theorem first_and_rest_sound elements parts :
    word elements = concat [word (firstn 1 elements); word (skipn 1 elements)] /\
    concat parts = concat [concat (firstn 1 parts); concat (skipn 1 parts)].
  Proof. cbn [concat]; now rewrite !app_nil_r, !word_elements, <- concat_app, !firstn_skipn. Qed.

  Context `{Outside A}.

  Definition differ (i j : Z) := (i <? j) || (j <? i).

  Theorem read_word_sound elements k e i : nth_error elements k = Some e ->
    differ i (Z.of_nat k) || equal (seq_nth (word elements) i) e = true.
  Proof.
    intros (front & back & -> & <-)%nth_error_split; unfold differ.
    destruct (Z.eq_dec i (Z.of_nat (length front))); [|lia].
    now rewrite word_elements, Lists.nth_middle, equal_refl, orb_true_r.
  Qed.

  Theorem read_concatenation_sound parts k part i j : nth_error parts k = Some part ->
    (j <? 0) || (seq_len part <=? j) || differ i (total_length (firstn k parts) + j) ||
    equal (seq_nth (concat parts) i) (seq_nth part j) = true.
  Proof.
    intros (front & back & -> & <-)%nth_error_split.
    rewrite firstn_app, firstn_all, Nat.sub_diag, app_nil_r, <- len_concat, concat_app; cbn [concat].
    destruct (_ || differ _ _) eqn:outside; [easy|]; unfold differ in outside; apply equal_true.
    pose proof (len_nonneg (concat back)).
    rewrite (nth_app_right _ _ i j), nth_app_left; rewrite ?len_app; easy || lia.
  Qed.

  Theorem spell_sound x n :
    differ (seq_len x) (Z.of_nat n) || equal x (word (map (fun k => seq_nth x (Z.of_nat k)) (seq 0 n))) = true.
  Proof.
    unfold differ, seq_len; destruct (Nat.eq_dec (length x) n) as [<-|]; [|lia].
    apply orb_true_iff; right; rewrite word_elements; apply equal_true.
    apply (nth_ext _ _ (seq_nth x 0) (seq_nth x (Z.of_nat 0))); [now rewrite map_length, seq_length|]; intros k inside.
    rewrite (map_nth (fun k => seq_nth x (Z.of_nat k))), List.seq_nth by easy; cbn [Nat.add].
    destruct (nth_split x (seq_nth x 0) inside) as (front & back & split & <-).
    symmetry; rewrite split at 1; now apply Lists.nth_middle.
  Qed.
End Sequences.
