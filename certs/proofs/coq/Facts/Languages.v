(** The regex operators and searches, which [Meaning] computes, are those that SMT-LIB describes. *)

From Seq Require Export Facts.Lists.

Section Languages.
  Context {A : Type}.
  Implicit Types (s t u : list A) (q r : regex A).

  Lemma same_language q r : (forall s, q s = true <-> r s = true) -> q = r.
  Proof. intro alike; extensionality s; apply eq_true_iff_eq, alike. Qed.

  Lemma in_to_re `{Sort A} t s : seq_to_re t s = true <-> s = t.
  Proof. apply equal_true. Qed.

  Lemma in_of_pred (p : A -> bool) s : re_of_pred p s = true <-> exists e, s = [e] /\ p e = true.
  Proof. split; [destruct s as [|e [|]]; try easy; eauto | now intros (e & -> & ?)]. Qed.

  Lemma in_concat q r s :
    re_concat q r s = true <-> exists t u, s = t ++ u /\ q t = true /\ r u = true.
  Proof.
    unfold re_concat, positions; rewrite exists_in_range; split.
    - intros (k & _ & both); exists (take k s), (drop k s); rewrite take_drop.
      now destruct (q (take k s)).
    - intros (t & u & -> & head & tail); exists (seq_len t); split; [lengths|].
      now rewrite take_exact, drop_exact, head.
  Qed.

  Lemma in_power r n s :
    re_power r n s = true <-> exists ts, s = concat ts /\ length ts = n /\ Forall (fun t => r t = true) ts.
  Proof.
    revert s; induction n as [|n IH]; intro s; cbn [re_power].
    - split; [exists []; split; [apply len_zero; lia | easy] | now intros ([|] & -> & ? & _)].
    - rewrite in_concat; setoid_rewrite IH; split.
      + intros (t & u & -> & ? & ts & -> & <- & ?); exists (t :: ts); auto.
      + intros ([|t ts] & -> & [= <-] & (? & ?)%Forall_cons_iff); cbn; eauto 8.
  Qed.

  Lemma in_loop r low high s : 0 <= low ->
    re_loop r low high s = true <->
    exists ts, s = concat ts /\ low <= seq_len ts <= high /\ Forall (fun t => r t = true) ts.
  Proof.
    intro; unfold re_loop, seq_len; rewrite exists_in_range; setoid_rewrite in_power; split.
    - intros (k & ? & ts & ? & ? & ?); exists ts; repeat split; try easy; lia.
    - intros (ts & ? & ? & ?); exists (Z.of_nat (length ts)); split; [easy|].
      exists ts; repeat split; try easy; lia.
  Qed.

  Lemma in_star r s : re_star r s = true <-> exists ts, s = concat ts /\ Forall (fun t => r t = true) ts.
  Proof.
    unfold re_star; rewrite in_loop by easy; split; [firstorder|].
    intros (ts & -> & each); induction each as [|[|e t] ts ? _ (us & alike & ? & ?)].
    - now exists [].
    - now exists us.
    - exists ((e :: t) :: us); cbn [concat]; repeat split; [congruence|lengths..|auto].
  Qed.

  Lemma star_nil r : re_star r [] = true.
  Proof. reflexivity. Qed.

  Lemma star_step r t u : r t = true -> re_star r u = true -> re_star r (t ++ u) = true.
  Proof. rewrite !in_star; intros ? (ts & -> & ?); exists (t :: ts); auto. Qed.

  Lemma star_app r t u : re_star r t = true -> re_star r u = true -> re_star r (t ++ u) = true.
  Proof.
    rewrite !in_star; intros (ts & -> & ?) (us & -> & ?); exists (ts ++ us).
    now rewrite concat_app, Forall_app.
  Qed.

  Lemma star_induction r (P : list A -> Prop) :
    P [] -> (forall t u, r t = true -> re_star r u = true -> P u -> P (t ++ u)) ->
    forall s, re_star r s = true -> P s.
  Proof.
    intros base step s (ts & -> & each)%in_star; induction each; [easy|].
    apply step; try easy; apply in_star; eauto.
  Qed.

  Lemma in_star_of_pred (p : A -> bool) s : re_star (re_of_pred p) s = forallb p s.
  Proof.
    apply eq_true_iff_eq; split.
    - revert s; apply star_induction; [easy|]; intros t u (e & -> & ?)%in_of_pred _ ?; cbn; lia.
    - induction s as [|e s IH]; [easy|]; cbn [forallb]; intros (? & ?)%andb_prop.
      apply (star_step _ [e]); auto.
  Qed.

  Lemma in_loop_of_pred (p : A -> bool) low high s : 0 <= low ->
    re_loop (re_of_pred p) low high s = true <-> low <= seq_len s <= high /\ forallb p s = true.
  Proof.
    intro; rewrite in_loop by easy; split.
    - intros (ts & -> & ? & each).
      enough (seq_len (concat ts) = seq_len ts /\ forallb p (concat ts) = true) by lia.
      clear - each; induction each as [|t ts (e & -> & ?)%in_of_pred _ ?]; [easy|].
      cbn [concat app forallb]; lengths.
    - intros (? & each); exists (map (fun e => [e]) s); rewrite len_map; repeat split; try easy.
      + clear; induction s; cbn; congruence.
      + now apply Forall_map, Forall_forall, forallb_forall.
  Qed.

  Lemma in_loop_any n s : 0 <= n -> re_loop re_allchar n n s = true <-> seq_len s = n.
  Proof.
    intro; unfold re_allchar; rewrite in_loop_of_pred, forallb_forall by easy; intuition lia.
  Qed.

  Lemma starts_spec r s : starts r s = true <-> exists t u, s = t ++ u /\ r t = true.
  Proof.
    unfold starts, shortest.
    destruct (first_spec (fun n => r (take n s)) 0 (seq_len s)) as [(-> & none)|(? & hit & _)].
    - split; [easy|]; intros (t & u & -> & ?).
      rewrite <- (none (seq_len t)) at 1 by lengths; now rewrite take_exact.
    - split; [|lia]; intros _; do 2 eexists; split; [symmetry; apply take_drop | exact hit].
  Qed.

  (** A search gives the first position from [i] on at which a match starts, or -1. *)
  Lemma indexof_re_spec s r i (k := seq_indexof_re s r i) :
    k = -1 /\ (forall j, 0 <= i <= j -> j <= seq_len s -> starts r (drop j s) = false) \/
    0 <= i <= k /\ k <= seq_len s /\ starts r (drop k s) = true /\
    (forall j, i <= j < k -> starts r (drop j s) = false).
  Proof.
    subst k; unfold seq_indexof_re; case_if; [left; split; [easy|lia]|].
    destruct (first_spec (fun k => starts r (drop k s)) i (seq_len s)) as [(? & none)|(? & ? & ?)].
    - left; split; [easy|]; intros; apply none; lia.
    - right; repeat split; try easy; lia.
  Qed.

  Context `{Sort A}.

  Lemma prefixof_spec t s : seq_prefixof t s = true <-> exists u, s = t ++ u.
  Proof.
    unfold seq_prefixof; rewrite starts_spec; setoid_rewrite in_to_re.
    split; [intros (? & u & -> & ->) | intros (u & ->)]; eauto.
  Qed.

  Lemma suffixof_spec t s : seq_suffixof t s = true <-> exists u, s = u ++ t.
  Proof.
    unfold seq_suffixof; rewrite prefixof_spec; split; intros (u & alike); exists (rev u).
    - now rewrite <- (rev_involutive s), alike, rev_app_distr, rev_involutive.
    - now rewrite alike, rev_app_distr.
  Qed.

  Lemma contains_spec s t : seq_contains s t = true <-> exists u v, s = u ++ t ++ v.
  Proof.
    unfold seq_contains, seq_indexof.
    destruct (indexof_re_spec s (seq_to_re t) 0) as [(-> & none)|(? & _ & (v & hit)%prefixof_spec & _)].
    - split; [easy|]; intros (u & v & ->).
      rewrite <- (none (seq_len u)) at 1 by lengths; rewrite drop_exact by easy; apply prefixof_spec; eauto.
    - split; [|lia]; intros _; eexists _, v; rewrite <- hit; symmetry; apply take_drop.
  Qed.
End Languages.
