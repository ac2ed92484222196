(** Moves, their law, and the ways in which [core/ir/src/regex] combines lists of them.

    [T] stands for regexes as they are written, and [language] for their meaning in one model. *)

From Seq Require Import Facts.Languages.

(** A guard on one element, and a target. *)
Notation move A T := ((A -> bool) * T)%type.

(** [e] satisfies the guard of some move to [q]. *)
Definition takes {A T} (ms : list (move A T)) e q := exists guard, In (guard, q) ms /\ guard e = true.

(** The law of moves: [e.w] is in [r] exactly when [e] takes some move whose target holds [w]. *)
Definition moves_of {A T} (language : T -> regex A) (r : regex A) (ms : list (move A T)) :=
  forall e w, r (e :: w) = true <-> exists q, takes ms e q /\ language q w = true.

Section Paths.
  Context {A T : Type} (moves : T -> list (move A T)).

  Definition lawful language r := moves_of language (language r) (moves r).

  Fixpoint leads p s z : Prop :=
    match s with [] => p = z | e :: w => exists q, takes (moves p) e q /\ leads q w z end.

  (** The sequences that lead by moves from [p] to [z]. *)
  Definition reach p z : regex A := fun s => decide (leads p s z).

  (** As [leads], whatever the guards are. *)
  Inductive path : T -> T -> Prop :=
  | stay p : path p p
  | step p guard q z : In (guard, q) (moves p) -> path q z -> path p z.
End Paths.

Section Combinations.
  Context {A : Type}.

  Definition always : A -> bool := fun _ => true.
  Definition unless (guard : A -> bool) : A -> bool := fun e => negb (guard e).

  Definition retarget {T U} (f : T -> U) (ms : list (move A T)) : list (move A U) :=
    map (fun m => (fst m, f (snd m))) ms.

  Definition guarded {T} (guard : A -> bool) (ms : list (move A T)) : list (move A T) :=
    map (fun m => (fun e => guard e && fst m e, snd m)) ms.

  (** For each move, those that [f] gives for its target, under both guards. *)
  Definition each {T U} (ms : list (move A T)) (f : T -> list (move A U)) :=
    flat_map (fun m => guarded (fst m) (f (snd m))) ms.

  (** The moves of a regex on the element [f e], as moves on [e]. *)
  Definition on {B T} (f : A -> B) (ms : list (move B T)) : list (move A T) :=
    map (fun m => (fun e => fst m (f e), snd m)) ms.

  (** Each way to take one move from every list: the joint guard, and the targets. *)
  Fixpoint joint {T} (lists : list (list (move A T))) : list (move A (list T)) :=
    match lists with
    | [] => [(always, [])]
    | ms :: others => each ms (fun q => retarget (cons q) (joint others))
    end.

  (** Splits the elements by which of the moves they take, and lists the targets of those. *)
  Fixpoint subsets {T} (ms : list (move A T)) : list (move A (list T)) :=
    match ms with
    | [] => [(always, [])]
    | (guard, q) :: others =>
        guarded guard (retarget (cons q) (subsets others)) ++ guarded (unless guard) (subsets others)
    end.

  Context {T : Type} `{Sort T} (none : T).

  (** Joins the moves with one target, and drops those to [none]. *)
  Definition merge (ms : list (move A T)) : list (move A T) :=
    map (fun q => (fun e => existsb (fun m => fst m e && equal (snd m) q) ms, q))
        (remove same none (nodup same (map snd ms))).

  (** The states that the elements [us] lead to from [r], each with the guard that says they do. *)
  Definition read {E} (moves_on : T -> E -> list (move A T)) r (us : list E) :=
    fold_left (fun reached u => merge (each reached (fun q => moves_on q u))) us [(always, r)].

  (** [P] holds of each state whose moves [read] uses, and the element that it reads there. *)
  Definition all_read {E} (P : T -> E -> Prop) moves_on r (us : list E) :=
    forall before u later e q, us = before ++ u :: later -> takes (read moves_on r before) e q -> P q u.
End Combinations.

(** * Which moves an element takes *)

Section Takes.
  Context {A T : Type}.
  Implicit Types (ms : list (move A T)) (e : A).

  Lemma takes_nil e (q : T) : takes [] e q <-> False.
  Proof. firstorder. Qed.

  Lemma takes_cons guard p ms e q : takes ((guard, p) :: ms) e q <-> guard e = true /\ p = q \/ takes ms e q.
  Proof.
    unfold takes; cbn; split; [intros (g & [[= -> ->]|] & ?) | intros [(? & ->)|(g & ? & ?)]]; eauto.
  Qed.

  Lemma takes_one guard (p : T) e q : takes [(guard, p)] e q <-> guard e = true /\ p = q.
  Proof. rewrite takes_cons, takes_nil; tauto. Qed.

  Lemma takes_app ms ns e q : takes (ms ++ ns) e q <-> takes ms e q \/ takes ns e q.
  Proof. unfold takes; setoid_rewrite in_app_iff; firstorder. Qed.

  Lemma takes_flat_map {I} (f : I -> list (move A T)) items e q :
    takes (flat_map f items) e q <-> exists i, In i items /\ takes (f i) e q.
  Proof. unfold takes; setoid_rewrite in_flat_map; firstorder. Qed.

  Lemma takes_map {I} (f : I -> move A T) items e q :
    takes (map f items) e q <-> exists i, In i items /\ fst (f i) e = true /\ snd (f i) = q.
  Proof.
    unfold takes; setoid_rewrite in_map_iff; split.
    - intros (g & (i & alike & ?) & ?); exists i; now rewrite alike.
    - intros (i & ? & ? & <-); exists (fst (f i)); eauto using surjective_pairing.
  Qed.

  Lemma takes_in ms e q : takes ms e q <-> exists m, In m ms /\ fst m e = true /\ snd m = q.
  Proof. rewrite <- (map_id ms) at 1; apply takes_map. Qed.

  Lemma takes_exists ms e (test : T -> bool) :
    existsb (fun m => fst m e && test (snd m)) ms = true <-> exists q, takes ms e q /\ test q = true.
  Proof.
    rewrite existsb_exists; setoid_rewrite andb_true_iff; split.
    - intros ([g q] & ? & ? & ?); exists q; split; [exists g|]; easy.
    - intros (q & (g & ? & ?) & ?); now exists (g, q).
  Qed.

  Lemma takes_guarded guard ms e q : takes (guarded guard ms) e q <-> guard e = true /\ takes ms e q.
  Proof. unfold guarded; rewrite takes_map, takes_in; cbn; setoid_rewrite andb_true_iff; firstorder. Qed.
End Takes.

Lemma takes_retarget {A T U} (f : T -> U) (ms : list (move A T)) e z :
  takes (retarget f ms) e z <-> exists q, takes ms e q /\ f q = z.
Proof.
  unfold retarget; rewrite takes_map; setoid_rewrite takes_in; cbn.
  split; [intros (m & ? & ? & ?) | intros (q & (m & ? & ? & <-) & ?)]; eauto 6.
Qed.

Lemma takes_each {A T U} (f : T -> list (move A U)) (ms : list (move A T)) e z :
  takes (each ms f) e z <-> exists q, takes ms e q /\ takes (f q) e z.
Proof.
  unfold each; rewrite takes_flat_map; setoid_rewrite takes_guarded; split.
  - intros ([g q] & ? & ? & ?); exists q; split; [exists g|]; easy.
  - intros (q & (g & ? & ?) & ?); now exists (g, q).
Qed.

Lemma takes_on {A B T} (f : A -> B) (ms : list (move B T)) e q : takes (on f ms) e q <-> takes ms (f e) q.
Proof. unfold on; now rewrite takes_map, takes_in. Qed.

Lemma takes_merge {A T} `{Sort T} none (ms : list (move A T)) e q :
  takes (merge none ms) e q <-> takes ms e q /\ q <> none.
Proof.
  unfold merge; rewrite takes_map; cbn; split.
  - intros (p & (_ & ?)%in_remove & (z & ? & ->%equal_true)%(takes_exists ms e (fun z => equal z p)) & <-).
    easy.
  - intros (taken & ?); exists q; repeat split.
    + apply in_in_remove, nodup_In, in_map_iff; [easy|]; destruct taken as (g & ? & _); now exists (g, q).
    + apply (takes_exists ms e (fun z => equal z q)); eauto using equal_refl.
Qed.

(** * What the targets hold *)

Section Laws.
  Context {A T : Type} (language : T -> regex A).

  Lemma merge_keeps {X} `{Sort T} none (ms : list (move X T)) e w : language none w = false ->
    (exists q, takes (merge none ms) e q /\ language q w = true) <->
    (exists q, takes ms e q /\ language q w = true).
  Proof.
    intro; setoid_rewrite takes_merge; split; [firstorder|].
    intros (q & ? & ?); exists q; repeat split; congruence.
  Qed.

  Lemma joint_law moves rs e w : (forall r, In r rs -> lawful moves language r) ->
    forallb (fun r => language r (e :: w)) rs = true <->
    exists qs, takes (joint (map moves rs)) e qs /\ forallb (fun q => language q w) qs = true.
  Proof.
    induction rs as [|r rs IH]; intro laws; cbn [map joint forallb].
    - split; [exists []; now rewrite takes_one | easy].
    - rewrite andb_true_iff, (laws r (in_eq _ _) e w), IH by auto using in_cons.
      setoid_rewrite takes_each; setoid_rewrite takes_retarget; split.
      + intros ((q & ? & ?) & qs & ? & ?); exists (q :: qs); split; [eauto 6 | now apply andb_true_iff].
      + intros (? & (q & ? & qs & ? & <-) & (? & ?)%andb_prop); eauto 6.
  Qed.

  Lemma takes_subsets (ms : list (move A T)) e qs :
    takes (subsets ms) e qs <-> qs = map snd (filter (fun m => fst m e) ms).
  Proof.
    clear language; revert qs; induction ms as [|[guard q] ms IH]; intro qs; cbn [subsets filter fst].
    - rewrite takes_one; cbn; intuition.
    - rewrite takes_app, !takes_guarded, takes_retarget; setoid_rewrite IH; unfold unless.
      destruct (guard e); cbn; split; try (intros ->; eauto); [|intuition discriminate].
      now intros [(_ & ? & -> & <-)|[]].
  Qed.

  Lemma read_law {X E} `{Sort T} none (moves_on : T -> E -> list (move X T)) (value : E -> A) x r us :
    (forall w, language none w = false) ->
    all_read none (fun q u => forall w, language q (value u :: w) = true <->
                              exists z, takes (moves_on q u) x z /\ language z w = true) moves_on r us ->
    forall w, language r (map value us ++ w) = true <->
              exists q, takes (read none moves_on r us) x q /\ language q w = true.
  Proof.
    intro empty; induction us as [|u us IH] using rev_ind; intros laws w.
    - cbn; setoid_rewrite takes_one; split; [eauto | now intros (? & (_ & ->) & ?)].
    - rewrite map_app, <- app_assoc, IH.
      + unfold read at 2; rewrite fold_left_app; cbn [fold_left]; rewrite merge_keeps by easy.
        setoid_rewrite takes_each; split.
        * intros (q & taken & (z & ? & ?)%(laws us u [] x q eq_refl taken)); eauto.
        * intros (z & (q & taken & ?) & ?); exists q; split; [easy|].
          apply (laws us u [] x q eq_refl taken); eauto.
      + intros before v later e q ->; apply (laws before v (later ++ [u])); now rewrite <- app_assoc.
  Qed.

  Context (moves : T -> list (move A T)).

  Lemma in_reach p z s : reach moves p z s = true <-> leads moves p s z.
  Proof. apply decide_true. Qed.

  Lemma leads_app p s t z : leads moves p (s ++ t) z <-> exists q, leads moves p s q /\ leads moves q t z.
  Proof.
    revert p; induction s as [|e s IH]; intro p; cbn.
    - split; [eauto | now intros (? & -> & ?)].
    - setoid_rewrite IH; split; [intros (? & ? & ? & ? & ?) | intros (? & (? & ? & ?) & ?)]; eauto.
  Qed.

  Lemma leads_path p s z : leads moves p s z -> path moves p z.
  Proof.
    revert p; induction s; intro p; [intros ->; apply stay | intros (q & (g & ? & _) & ?)].
    eapply step; eauto.
  Qed.

  Lemma path_trans p q z : path moves p q -> path moves q z -> path moves p z.
  Proof. induction 1; eauto using step. Qed.

  Lemma leads_law r s w : (forall q, path moves r q -> lawful moves language q) ->
    language r (s ++ w) = true <-> exists q, leads moves r s q /\ language q w = true.
  Proof.
    revert r; induction s as [|e s IH]; intros r laws; cbn.
    - split; [eauto | now intros (? & -> & ?)].
    - assert (onward : forall q, takes (moves r) e q -> forall z, path moves q z -> lawful moves language z).
      { intros q (g & ? & _) z ?; eapply laws, step; eauto. }
      rewrite (laws r (stay _ _) e); split.
      + intros (q & ? & (z & ? & ?)%IH); eauto.
      + intros (z & (q & ? & ?) & ?); exists q; rewrite IH; eauto.
  Qed.
End Laws.

Lemma preimage_step {Q A B} (m : machine Q A B) q r e w :
  preimage m q r (e :: w) = true <->
  exists move, In move (next m q e) /\ preimage m (snd move) (after (fst move) r) w = true.
Proof.
  unfold preimage, after; cbn [outputs]; setoid_rewrite existsb_exists.
  setoid_rewrite in_flat_map; setoid_rewrite in_map_iff; split.
  - intros (? & (move & ? & t & <- & ?) & ?); eauto.
  - intros (move & ? & t & ? & ?); eauto 8.
Qed.
