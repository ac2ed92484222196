(** The rule [unfold]. Each theorem says that the membership [t] has the value of the disjunction [m]. *)

From Seq Require Import Facts.Languages Rules.MoveLists.

(** * A word at the front *)

Section Word.
  (** [T] is the regexes as they are written, and [none] is [re.none]. *)
  Context {A T : Type} `{Sort T} (language : T -> regex A) (none : T) (nullable : T -> bool).

  (** The moves of a state with one element put in, so that their guards read nothing more.
      A target may depend on the element, as it does where there are registers. *)
  Context (moves_on : T -> A -> list (move unit T)).

  Definition lawful_on q e :=
    forall w, language q (e :: w) = true <-> exists z, takes (moves_on q e) tt z /\ language z w = true.

  (** For some state [q], the guards along the moves from [r] to [q] hold, and so does [accepted q]. *)
  Definition cases r word (accepted : T -> bool) :=
    existsb (fun way => fst way tt && accepted (snd way)) (read none moves_on r word).

  Hypothesis none_holds_none : forall s, language none s = false.

  Theorem unfold_word_head_sound r head rest : all_read none lawful_on moves_on r head ->
    seq_in_re (head ++ rest) (language r) = cases r head (fun q => seq_in_re rest (language q)).
  Proof.
    intro laws; apply eq_true_iff_eq; unfold cases, seq_in_re.
    rewrite (takes_exists _ tt (fun q => language q rest)), <- (map_id head) at 1.
    now apply read_law.
  Qed.

  Theorem unfold_word_sound r word : (forall q, nullable q = language q []) ->
    all_read none lawful_on moves_on r word -> seq_in_re word (language r) = cases r word nullable.
  Proof.
    intros alike%functional_extensionality laws; rewrite <- (app_nil_r word) at 1.
    rewrite unfold_word_head_sound by easy; exact (f_equal (cases r word) (eq_sym alike)).
  Qed.
End Word.

(** * Any other head *)

Section Split.
  Context {A T : Type} (language : T -> regex A) (nullable : T -> bool) (moves : T -> list (move A T)).

  (** [states] has each state on a path from [p] to a final state. *)
  Definition has_paths states p (final : T -> Prop) :=
    forall q z, path moves p q -> path moves q z -> final z -> In q states.

  Theorem unfold_split_sound r states head rest :
    (forall q, nullable q = language q []) -> (forall q, path moves r q -> lawful moves language q) ->
    has_paths states r (fun z => nullable z = true) ->
    seq_in_re (head ++ rest) (language r) =
    existsb (fun q => seq_in_re head (reach moves r q) && seq_in_re rest (language q)) states.
  Proof.
    intros empty laws complete; apply eq_true_iff_eq; unfold seq_in_re; rewrite existsb_exists.
    setoid_rewrite andb_true_iff; setoid_rewrite in_reach; split.
    - intro member; rewrite <- (app_nil_r (_ ++ _)) in member.
      apply (leads_law _ moves) in member as (z & (q & before & later)%leads_app & final); [|easy].
      exists q; repeat split; [apply (complete q z); eauto using leads_path; congruence | easy |].
      rewrite <- (app_nil_r rest); apply (leads_law _ moves); eauto.
      intros; eapply laws, path_trans; eauto using leads_path.
    - intros (q & _ & ?); apply (leads_law _ moves); eauto.
  Qed.

  (** Where the regex is [reach p z]. *)
  Theorem unfold_reach_sound p z states head rest : has_paths states p (eq z) ->
    seq_in_re (head ++ rest) (reach moves p z) =
    existsb (fun q => seq_in_re head (reach moves p q) && seq_in_re rest (reach moves q z)) states.
  Proof.
    intro complete; apply eq_true_iff_eq; unfold seq_in_re; rewrite existsb_exists.
    setoid_rewrite andb_true_iff; setoid_rewrite in_reach; rewrite leads_app.
    split; [intros (q & ? & ?) | intros (q & _ & ?)]; eauto 7 using leads_path.
  Qed.
End Split.

(** * The two kinds of state that are [lawful_on] an element *)

Lemma regex_lawful_on {A T} (language : T -> regex A) moves q e :
  lawful moves language q -> lawful_on language (fun q e => on (fun _ => e) (moves q)) q e.
Proof. intros law w; setoid_rewrite takes_on; apply law. Qed.

(** [name] is the term for a state, whose registers are part of [Q]. *)
Lemma registers_lawful_on {Q A B T} (m : machine Q A B) (language : T -> regex A)
    (name : Q -> T) moves_on q e :
  (forall q, language (name q) = accepted m q) ->
  (forall z, takes (moves_on (name q) e) tt z <-> exists move, In move (next m q e) /\ name (snd move) = z) ->
  lawful_on language moves_on (name q) e.
Proof.
  intros meaning steps w; setoid_rewrite steps; rewrite meaning.
  unfold accepted; rewrite preimage_step; split.
  - intros (move & ? & ?); exists (name (snd move)); rewrite meaning; eauto.
  - intros (? & (move & ? & <-) & member); rewrite meaning in member; eauto.
Qed.

(** * Examples *)

Section Examples.
  (** A state is a register that holds the last element, and -1 stands for [re.none]. *)
  Let Fixpoint rising last s := match s with e :: t => (last <? e) && rising e t | [] => true end.
  Let language last s := (0 <=? last) && rising last s.
  Let moves_on last e := [(fun _ : unit => (0 <=? last) && (last <? e), e)].

  Example rising_unfolds rest : language 0 ([3; 5] ++ rest) = language 5 rest || false.
  Proof.
    refine (unfold_word_head_sound language (-1) moves_on (fun _ => eq_refl) 0 [3; 5] rest _).
    intros _ e _ _ last _ _ w; rewrite <- takes_exists; unfold language; cbn; lia.
  Qed.

  (** A state is the parity of the length that it asks for. *)
  Let parity (odd : bool) (s : list Z) := xorb odd (Nat.even (length s)).
  Let flips odd : list (move Z bool) := [(always, negb odd)].

  Example even_splits head rest :
    parity false (head ++ rest) =
    existsb (fun q => reach flips false q head && parity q rest) [false; true].
  Proof.
    apply (unfold_split_sound parity negb flips false [false; true] head rest);
      [now intros [] | | intros []; cbn; auto].
    intros q _ e w; rewrite <- takes_exists; unfold parity; cbn [length].
    rewrite Nat.even_succ, <- Nat.negb_even; now destruct q; cbn; destruct (Nat.even _).
  Qed.

  Example reach_splits head rest :
    reach flips false true (head ++ rest) =
    existsb (fun q => reach flips false q head && reach flips q true rest) [false; true].
  Proof. apply (unfold_reach_sound flips false true [false; true] head rest); intros []; cbn; auto. Qed.
End Examples.
