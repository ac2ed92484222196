(** Shortest matches, and how the replacements go from one match to the next. *)

From Seq Require Export Facts.Languages.

(** The matches that begin with no shorter match. *)
Notation minimal q := (re_diff q (re_concat q (re_concat re_allchar re_all))).
Notation nonempty q := (re_diff q (seq_to_re [])).

Section Matches.
  Context {A : Type}.
  Implicit Types (s t u : list A) (q r : regex A).

  Lemma extract_to_end s k : 0 <= k -> seq_extract s k (seq_len s) = drop k s.
  Proof. intro; unfold seq_extract; case_if; [lia|]; apply take_all; lengths. Qed.

  Lemma shorter_induction (P : list A -> Prop) :
    (forall s, (forall t, seq_len t < seq_len s -> P t) -> P s) -> forall s, P s.
  Proof.
    intros step s; induction s as [s IH] using (induction_ltof1 _ (@length A)).
    apply step; intros t ?; apply IH; unfold ltof, seq_len in *; lia.
  Qed.

  Lemma in_diff q r s : re_diff q r s = true <-> q s = true /\ r s <> true.
  Proof. unfold re_diff, re_inter, re_comp; lia. Qed.

  Lemma then_anything q s : re_concat q re_all s = starts q s.
  Proof. apply eq_true_iff_eq; rewrite in_concat, starts_spec; unfold re_all; firstorder. Qed.

  Lemma shortest_spec q s (n := shortest 0 q s) :
    n = -1 /\ (forall j, 0 <= j <= seq_len s -> q (take j s) = false) \/
    0 <= n <= seq_len s /\ q (take n s) = true /\ (forall j, 0 <= j < n -> q (take j s) = false).
  Proof. apply (first_spec (fun n => q (take n s))). Qed.

  Lemma shortest_matches q s (n := shortest 0 q s) :
    starts q s = true -> 0 <= n <= seq_len s /\ q (take n s) = true.
  Proof. unfold starts; pose proof (shortest_spec q s); cbv zeta in *; subst n; lia. Qed.

  Lemma shortest_positive q s : q [] = false -> starts q s = true -> 1 <= shortest 0 q s <= seq_len s.
  Proof.
    intros ? (? & hit)%shortest_matches; enough (shortest 0 q s <> 0) by lia.
    intro; rewrite take_none in hit by lia; congruence.
  Qed.

  Lemma shortest_empty q s : q [] = true -> shortest 0 q s = 0.
  Proof.
    intro; destruct (shortest_spec q s) as [(_ & none)|(? & _ & none)];
      specialize (none 0); rewrite take_none in none; lengths.
  Qed.

  Lemma starts_nil q : starts q [] = q [].
  Proof. unfold starts, shortest, first; cbn; now destruct (q []). Qed.

  Lemma in_extended q s :
    re_concat q (re_concat re_allchar re_all) s = true <->
    exists j, 0 <= j < seq_len s /\ q (take j s) = true.
  Proof.
    rewrite in_concat; setoid_rewrite in_concat; split.
    - intros (t & ? & -> & ? & ? & u & -> & (e & -> & _)%in_of_pred & _).
      exists (seq_len t); rewrite take_exact by easy; split; [lengths|easy].
    - intros (j & (t & e & u & -> & <-)%split_around & hit); rewrite take_exact in hit by easy.
      exists t, (e :: u); repeat split; [easy | now exists [e], u].
  Qed.

  (** Of the prefixes of a list, only the shortest match is minimal. *)
  Lemma minimal_prefix q s n : 0 <= n <= seq_len s -> minimal q (take n s) = true <-> n = shortest 0 q s.
  Proof.
    intro; rewrite in_diff, in_extended, len_take; setoid_rewrite take_take.
    destruct (shortest_spec q s) as [(? & none)|(? & hit & none)]; [specialize (none n); lia|]; split.
    - intros (? & least); enough (~ shortest 0 q s < n) by (specialize (none n); lia).
      intro; apply least; exists (shortest 0 q s); rewrite (Z.min_l _ n) by lia; lia.
    - intros ->; split; [easy|]; intros (j & ? & early); rewrite none in early; lia.
  Qed.

  Lemma starts_minimal q s : starts (minimal q) s = starts q s.
  Proof.
    apply eq_true_iff_eq; split.
    - rewrite !starts_spec; intros (t & u & ? & (? & _)%in_diff); eauto.
    - intros (? & _)%shortest_matches; apply starts_spec.
      exists (take (shortest 0 q s) s), (drop (shortest 0 q s) s); now rewrite take_drop, minimal_prefix.
  Qed.

  (** A choice among the minimal matches at the front is no choice. *)
  Lemma exists_minimal q s (test : Z -> bool) : q [] = false ->
    existsb (fun n => if minimal q (take n s) then test n else false) (range 1 (seq_len s))
    = starts q s && test (shortest 0 q s).
  Proof.
    intro no_empty; apply eq_true_iff_eq; rewrite exists_in_range; split.
    - intros (n & ? & (->%minimal_prefix & ?)%andb_prop); unfold starts; lia.
    - intros (hit & passes)%andb_prop.
      apply shortest_positive in hit; [|easy]; exists (shortest 0 q s).
      split; [easy|]; apply andb_true_intro; rewrite minimal_prefix; lia.
  Qed.

  (** [f] copies up to the first match, writes [u] for it, and leaves the rest to [onward]. *)
  Definition replaces q u (f onward : list A -> list A) := forall s,
    f s = if starts q s then u ++ onward (drop (shortest 0 q s) s)
          else match s with e :: t => e :: f t | [] => [] end.

  Lemma replaces_copies q u f onward s k : replaces q u f onward ->
    (forall j, 0 <= j < k -> j < seq_len s -> starts q (drop j s) = false) -> f s = take k s ++ f (drop k s).
  Proof.
    intro step; revert k; induction s as [|e s IH]; intros k none; [easy|].
    cbn [take drop]; case_if; [|easy].
    rewrite step, (none 0 : _ -> _ -> starts q (e :: s) = false) by lengths.
    cbn [app]; f_equal; apply IH; intros j ? ?.
    rewrite <- (none (1 + j)), <- drop_drop by lengths; cbn; now rewrite (drop_none 0).
  Qed.

  Lemma replaces_first q u f onward s (k := seq_indexof_re s q 0) (n := shortest 0 q (drop k s)) :
    replaces q u f onward ->
    if k <? 0 then f s = s
    else 0 <= k <= seq_len s /\ starts q (drop k s) = true /\
         f s = seq_extract s 0 k ++ u ++ onward (seq_extract s (k + n) (seq_len s)).
  Proof.
    intro step; destruct (indexof_re_spec s q 0) as [(? & none)|(? & ? & hit & none)];
      fold k in none; case_if; try lia.
    - rewrite (replaces_copies q u f onward s (seq_len s)) by (easy || intros; apply none; lia).
      rewrite step, none, take_all, drop_all by lengths; apply app_nil_r.
    - fold k in hit; repeat split; try easy; destruct (shortest_matches _ _ hit) as ((? & _) & _).
      rewrite (replaces_copies q u f onward s k) by auto.
      rewrite step, hit, extract_to_end, drop_drop by lia.
      unfold seq_extract; now rewrite (drop_none 0).
  Qed.

  Lemma replace_re_replaces q u : replaces q u (fun s => seq_replace_re s q u) (fun s => s).
  Proof. now intros [|]. Qed.

  Lemma replace_from_drop skip s q u : replace_from skip s q u = seq_replace_re_all (drop skip s) q u.
  Proof.
    unfold seq_replace_re_all; revert skip; induction s as [|e s IH]; intro skip; [easy|].
    cbn [drop]; destruct (0 <? skip) eqn:more; cbn [replace_from]; rewrite more; auto.
  Qed.

  Lemma unreplace_from_drop skip q u r s : unreplace_from skip q u r s = re_unreplace_all q u r (drop skip s).
  Proof.
    unfold re_unreplace_all; revert skip; induction s as [|e s IH]; intro skip; [easy|].
    cbn [drop]; destruct (0 <? skip) eqn:more; cbn [unreplace_from]; rewrite more; auto.
  Qed.

  Context `{Sort A}.

  Lemma in_nonempty q s : nonempty q s = q s && (0 <? seq_len s).
  Proof.
    apply eq_true_iff_eq; rewrite in_diff, in_to_re, andb_true_iff; apply and_iff_compat_l.
    destruct s; [easy | split; [lengths|easy]].
  Qed.

  Lemma nonempty_nil q : nonempty q [] = false.
  Proof. rewrite in_nonempty; apply andb_false_r. Qed.

  Lemma shortest_nonempty q s : shortest 1 q s = shortest 0 (nonempty q) s.
  Proof.
    unfold shortest, first; rewrite (range_step 0) by apply len_nonneg; cbn [find Z.add].
    rewrite (take_none 0), nonempty_nil by easy.
    assert (inside := fun k => proj1 (in_range k 1 (seq_len s))).
    induction (range 1 (seq_len s)) as [|k ks IH]; [easy|]; cbn [find].
    rewrite in_nonempty; replace (0 <? _) with true by (specialize (inside k (in_eq _ _)); lengths).
    destruct (q (take k s)); cbn [andb]; auto using in_cons.
  Qed.

  Lemma replace_re_all_replaces q u (f := fun s => seq_replace_re_all s q u) : replaces (nonempty q) u f f.
  Proof.
    intros [|e s]; [now rewrite starts_nil, nonempty_nil|].
    unfold f at 1; unfold seq_replace_re_all; cbn [replace_from]; rewrite shortest_nonempty.
    pose proof (shortest_positive _ (e :: s) (nonempty_nil q)) as positive; unfold starts in *.
    cbn [drop]; repeat case_if; try lia; [easy | now rewrite replace_from_drop].
  Qed.

  (** ** Words as patterns *)

  Lemma shortest_word t s : starts (seq_to_re t) s = true -> shortest 0 (seq_to_re t) s = seq_len t.
  Proof. intros (? & hit%in_to_re%(f_equal seq_len))%shortest_matches; lengths. Qed.

  Lemma minimal_word t : minimal (seq_to_re t) = seq_to_re t.
  Proof.
    apply same_language; intro s; rewrite in_diff, in_extended, in_to_re; split; [easy|].
    intros ->; split; [easy|]; intros (j & ? & hit%in_to_re%(f_equal seq_len)); lengths.
  Qed.

  Lemma nonempty_word t : t <> [] -> nonempty (seq_to_re t) = seq_to_re t.
  Proof. intro; apply same_language; intro s; rewrite in_diff, !in_to_re; intuition congruence. Qed.

  Lemma replace_all_empty s u : seq_replace_all s [] u = s.
  Proof.
    unfold seq_replace_all; induction s as [|e s IH]; [easy|]; rewrite replace_re_all_replaces, IH.
    destruct (starts _ _) eqn:hit; [|easy]; now apply shortest_matches in hit as (_ & (? & ?)%in_diff).
  Qed.

  Lemma replace_all_replaces t u (f := fun s => seq_replace_all s t u) :
    t <> [] -> replaces (seq_to_re t) u f f.
  Proof. intros <-%nonempty_word; apply replace_re_all_replaces. Qed.

  (** A result is built from copied elements, and from [u] in place of [t]. *)
  Lemma replace_all_induction t u (P : list A -> list A -> Prop) :
    P [] [] -> (forall e s v, P s v -> P (e :: s) (e :: v)) -> (forall s v, P s v -> P (t ++ s) (u ++ v)) ->
    forall s, P s (seq_replace_all s t u).
  Proof.
    intros base copy swap s; destruct (equal_spec t []) as [->|filled].
    { rewrite replace_all_empty; induction s; auto. }
    induction s as [s IH] using shorter_induction; rewrite (replace_all_replaces t u filled s).
    destruct (starts _ s) eqn:hit.
    - rewrite shortest_word by easy; apply prefixof_spec in hit as (v & ->); rewrite drop_exact by easy.
      apply swap, IH; destruct t; [easy|lengths].
    - destruct s; [easy|]; apply copy, IH; lengths.
  Qed.
End Matches.
