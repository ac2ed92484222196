(** The rule [define], for the length of a member. *)

From Seq Require Import Facts.Languages Rules.Regexes Rules.MovesByOperator.

Section Bounds.
  (** The largest number that the checker holds. A [least] above it becomes it, and a [most] is dropped. *)
  Context (largest : Z).

  (** Whether the word with this id is written as one word. One that is a concatenation has no bounds. *)
  Context (is_word : nat -> bool).

  Definition any_length : Z * option Z := (0, None).
  Definition checked n := if n <=? largest then Some n else None.
  Definition both (f : Z -> Z -> option Z) a b := match a, b with Some m, Some n => f m n | _, _ => None end.

  Definition added a b :=
    (Z.min largest (fst a + fst b), both (fun m n => checked (m + n)) (snd a) (snd b)).
  Definition multiplied a b :=
    (Z.min largest (fst a * fst b), both (fun m n => checked (m * n)) (snd a) (snd b)).
  Definition wider a b := (Z.min (fst a) (fst b), both (fun m n => Some (Z.max m n)) (snd a) (snd b)).
  Definition narrower a b :=
    (Z.max (fst a) (fst b),
     match snd a, snd b with Some m, Some n => Some (Z.min m n) | None, most | most, None => most end).
  Definition reduce f parts := match parts with [] => any_length | a :: others => fold_left f others a end.

  Fixpoint bounds {A} (r : term A) : Z * option Z :=
    match r with
    | AllChar | OfPred _ _ | Range _ _ _ _ => (1, Some 1)
    | Word id word skip =>
        let n := seq_len (skipn skip word) in
        if is_word id && (n <=? largest) then (n, Some n) else any_length
    | Concat q r => added (bounds q) (bounds r)
    | Union rs => reduce wider (map bounds rs)
    | Inter rs => reduce narrower (map bounds rs)
    | Loop r low high => multiplied (bounds r) (Z.of_nat low, option_map Z.of_nat high)
    | Reverse r => bounds r
    | _ => any_length
    end.

  Context `{Cache}.

  (** The rule's two clauses. It leaves out the first if [least] is 0. *)
  Definition length_clauses {A} (r : term A) x (least : Z) (most : option Z) :=
    negb (seq_in_re x (language r)) || (least <=? seq_len x) = true /\
    forall n, most = Some n -> negb (seq_in_re x (language r)) || (seq_len x <=? n) = true.

  Hypothesis largest_fits : 0 <= largest.

  (** * The proof, which ends in [length_bounds_sound] *)

  Let within (b : Z * option Z) n := fst b <= n /\ match snd b with Some most => n <= most | None => True end.

  Local Ltac by_cases :=
    unfold within, added, multiplied, wider, narrower, both, checked, any_length in *;
    repeat match goal with b : (Z * option Z)%type |- _ => destruct b as [? [|]] end; cbn [fst snd] in *.

  Lemma wider_within n parts :
    forall a, Exists (fun b => within b n) (a :: parts) -> within (fold_left wider parts a) n.
  Proof.
    induction parts as [|b parts IH]; intro a; rewrite !Exists_cons; [now rewrite Exists_nil; intros []|].
    intro some; apply IH, Exists_cons; destruct some as [some|[some|]]; [left..|now right];
      clear IH; by_cases; lia.
  Qed.

  Lemma narrower_within n parts : Forall (fun b => within b n) parts ->
    forall a, within a n -> within (fold_left narrower parts a) n.
  Proof. induction 1 as [|b parts ? _ IH]; intros a ?; [easy|]; apply IH; clear IH; by_cases; lia. Qed.

  Lemma pieces_within {A} b (ts : list (list A)) : Forall (fun t => within b (seq_len t)) ts ->
    within (fst b * seq_len ts, option_map (fun most => most * seq_len ts) (snd b)) (seq_len (concat ts)).
  Proof. induction 1; by_cases; cbn [concat option_map] in *; lengths. Qed.

  Let natural (b : Z * option Z) := 0 <= fst b /\ match snd b with Some most => 0 <= most | None => True end.

  Lemma reduce_natural f parts : (forall a b, natural a -> natural b -> natural (f a b)) ->
    Forall natural parts -> natural (reduce f parts).
  Proof.
    intros keeps [|a others first each]; [easy|]; cbn; revert a first; induction each; cbn; auto.
  Qed.

  Lemma bounds_natural : forall A (r : term A), natural (bounds r).
  Proof.
    fix IH 2; intros A []; cbn [bounds]; try (now split); try apply IH.
    - case_if; [split; apply len_nonneg | easy].
    - generalize (bounds q), (bounds r), (IH A q), (IH A r); clear IH; unfold natural; intros.
      by_cases; try case_if; lia.
    - generalize (bounds r), (IH A r); clear IH; unfold natural; intros.
      destruct high; by_cases; cbn [option_map]; try case_if; lia.
    - apply reduce_natural; [clear IH; unfold natural; intros; by_cases; lia|].
      induction rs; constructor; [apply IH | assumption].
    - apply reduce_natural; [clear IH; unfold natural; intros; by_cases; lia|].
      induction rs; constructor; [apply IH | assumption].
  Qed.

  Lemma members_within : forall A (r : term A) x, language r x = true -> within (bounds r) (seq_len x).
  Proof.
    assert (any : forall A (x : list A), within any_length (seq_len x)) by (split; [apply len_nonneg | easy]).
    fix IH 2; intros A [] x; cbn [bounds]; try (intros _; apply any).
    - now intros (e & -> & _)%in_of_pred.
    - now intros (e & -> & _)%in_of_pred.
    - destruct low as [|? [|]], high as [|? [|]]; try discriminate; now intros (e & -> & _)%in_of_pred.
    - intros ->%in_word; case_if; [split; cbn; lia | apply any].
    - intros (t & u & -> & head%IH & tail%IH)%in_concat; clear IH any; rewrite len_app.
      revert head tail; generalize (bounds q), (bounds r); intros; by_cases; try case_if; lia.
    - intros (ts & -> & ? & ? & each)%in_repeats.
      apply (Forall_impl _ (IH A r)), pieces_within in each; clear IH any.
      revert each; generalize (bounds r), (bounds_natural A r); unfold natural; intros.
      unfold seq_len in *; destruct high; by_cases; cbn [option_map at_most] in *; try case_if; nia.
    - rewrite in_union; intro member; assert (some : Exists (fun b => within b (seq_len x)) (map bounds rs)).
      { induction rs as [|r rs more]; [discriminate|]; apply orb_prop in member as [|].
        - left; now apply IH.
        - right; now apply more. }
      destruct (map bounds rs); [apply any | now apply wider_within].
    - rewrite in_inter; intro member; assert (each : Forall (fun b => within b (seq_len x)) (map bounds rs)).
      { induction rs as [|r rs more]; constructor; apply andb_prop in member as (? & ?).
        - now apply IH.
        - now apply more. }
      destruct each; [apply any | now apply narrower_within].
    - rewrite <- len_rev; exact (IH A r (rev x)).
  Qed.

  Theorem length_bounds_sound A (r : term A) x least most :
    bounds r = (least, most) -> length_clauses r x least most.
  Proof.
    intro computed; unfold length_clauses, seq_in_re; destruct (language r x) eqn:member; [|easy].
    apply members_within in member; rewrite computed in member; destruct member; cbn [fst snd] in *.
    split; [|intros n ->]; lia.
  Qed.
End Bounds.

Example two_or_three_pairs `{Cache} x (r := Loop (Word 1 [7; 8] 0) 2 (Some 3%nat)) :
  language r x = true -> 4 <= seq_len x <= 6.
Proof.
  destruct (length_bounds_sound (2 ^ 32 - 1) (fun _ => true) ltac:(easy) Z r x 4 (Some 6) eq_refl)
    as (? & most).
  specialize (most 6 eq_refl); unfold seq_in_re in *; lia.
Qed.
