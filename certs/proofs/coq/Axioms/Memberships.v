(** Memberships through functions and slices, and operators that are regular in disguise. *)

From Seq Require Import Statements Facts.Languages Facts.Matches.

Section Parts.
  Context {A : Type}.
  Implicit Types (s t u v : list A) (o q r : regex A).

  Lemma in_three_parts q r o s :
    re_concat q (re_concat r o) s = true <->
    exists t u v, s = t ++ u ++ v /\ q t = true /\ r u = true /\ o v = true.
  Proof.
    rewrite in_concat; setoid_rewrite in_concat; split.
    - intros (t & ? & -> & ? & u & v & -> & ? & ?); eauto 8.
    - intros (t & u & v & -> & ? & ? & ?); eauto 10.
  Qed.

  Lemma around_slice s i n : 0 < seq_len (seq_extract s i n) ->
    exists t v, s = t ++ seq_extract s i n ++ v /\ seq_len t = i.
  Proof.
    unfold seq_extract; case_if; [easy|]; intro; exists (take i s), (drop n (drop i s)).
    rewrite !take_drop; split; [easy|lengths].
  Qed.

  (** If the lengths leave one way to cut a list in three, only the middle part decides. *)
  Lemma in_middle q r o t u v : q t = true -> o v = true ->
    (forall t2 u2 v2, q t2 = true -> r u2 = true -> o v2 = true ->
       seq_len t + seq_len u + seq_len v = seq_len t2 + seq_len u2 + seq_len v2 ->
       seq_len t = seq_len t2 /\ seq_len u = seq_len u2) ->
    re_concat q (re_concat r o) (t ++ u ++ v) = true <-> r u = true.
  Proof.
    intros ? ? forced; rewrite in_three_parts; split; [|eauto 8].
    intros (t2 & u2 & v2 & parts & ? & ? & ?).
    destruct (forced t2 u2 v2); [easy..|apply (f_equal seq_len) in parts; lengths|].
    apply app_same_length in parts as (_ & (-> & _)%app_same_length); easy.
  Qed.

  Lemma in_with_length r m s : 0 <= m ->
    re_inter r (re_loop re_allchar m m) s = true <-> r s = true /\ seq_len s = m.
  Proof. intro; unfold re_inter; now rewrite andb_true_iff, in_loop_any. Qed.

  Lemma in_blocks m s : 0 < m -> re_star (re_loop re_allchar m m) s = true <-> (m | seq_len s).
  Proof.
    intro; split.
    - revert s; apply star_induction; [apply Z.divide_0_r|].
      intros t u ?%in_loop_any _ (k & ?); [exists (1 + k); lengths | lia].
    - intros (k & size); assert (0 <= k) as count by (pose proof (len_nonneg s); nia).
      revert s size; pattern k; apply natlike_ind; [| |exact count]; clear k count.
      + intros s ?; now rewrite (len_zero s) by lia.
      + intros k ? IH s ?; destruct (split_at m s) as (t & u & -> & ?); [nia|].
        apply star_step; [apply in_loop_any | apply IH]; lengths.
  Qed.

  Lemma around_nth `{Sort A} `{Outside A} q o s i : 0 <= i < seq_len s ->
    (forall t, seq_len t = i -> q t = true) -> (forall v, i + 1 + seq_len v = seq_len s -> o v = true) ->
    re_concat q (re_concat (seq_to_re [seq_nth s i]) o) s = true.
  Proof.
    intros (t & e & v & -> & ?)%split_around front back; rewrite nth_middle by easy.
    apply in_three_parts; exists t, [e], v; rewrite in_to_re; repeat split; [auto | apply back; lengths].
  Qed.
End Parts.

(** * Functions *)

Theorem in_map : Statement.in_map.
Proof. now statement. Qed.

Theorem in_filter : Statement.in_filter.
Proof. now statement. Qed.

Theorem in_reverse : Statement.in_reverse.
Proof. now statement. Qed.

(** * Slices *)

Theorem in_slice_between : Statement.in_slice_between.
Proof.
  statement; intros (-> & (t & v & parts & ?)%around_slice & total).
  revert total parts; generalize (seq_extract s j n); intros u total ->.
  symmetry; apply in_middle; [apply in_loop_any; lengths..|].
  intros t2 u2 v2; rewrite !in_loop_any by easy; lengths.
Qed.

Theorem in_slice_from_front : Statement.in_slice_from_front.
Proof.
  statement; intros (-> & ? & size); destruct (around_slice s j n) as (t & v & parts & ?); [lia|].
  revert size parts; generalize (seq_extract s j n); intros u size ->.
  rewrite in_middle; [rewrite in_with_length; intuition | now apply in_loop_any | easy |].
  intros t2 u2 v2; rewrite in_with_length, in_loop_any by easy; lia.
Qed.

Theorem in_slice_from_back : Statement.in_slice_from_back.
Proof.
  statement; intros (total & ? & size); destruct (around_slice s i n) as (t & v & parts & ?); [lia|].
  revert size parts; generalize (seq_extract s i n); intros u size ->; rewrite !len_app in total.
  rewrite in_middle; [rewrite in_with_length; intuition | easy | apply in_loop_any; lia |].
  intros t2 u2 v2; rewrite in_with_length, in_loop_any by easy; lia.
Qed.

(** * Searches *)

Theorem contains_regex : Statement.contains_regex.
Proof.
  statement; rewrite contains_spec, in_three_parts; split.
  - intros (u & v & ->); exists u, t, v; now rewrite in_to_re.
  - intros (u & ? & v & -> & _ & ->%in_to_re & _); eauto.
Qed.

Theorem prefix_regex : Statement.prefix_regex.
Proof. statement; now rewrite then_anything. Qed.

Theorem suffix_regex : Statement.suffix_regex.
Proof.
  statement; rewrite suffixof_spec, in_concat; split.
  - intros (u & ->); exists u, t; now rewrite in_to_re.
  - intros (u & ? & -> & _ & ->%in_to_re); eauto.
Qed.

Theorem index_regex : Statement.index_regex.
Proof.
  statement; intros ->; rewrite <- Z.leb_le; apply eq_iff_eq_true.
  exact (proj1 (equal_true _ _) (contains_regex A _ s t)).
Qed.

Theorem index_re_matches : Statement.index_re_matches.
Proof.
  statement; destruct (indexof_re_spec s q i) as [(? & _)|(? & ? & ? & _)]; [now left | right].
  now rewrite then_anything, extract_to_end by lia.
Qed.

Theorem index_re_first : Statement.index_re_first.
Proof.
  statement; intros (? & hit); rewrite then_anything, extract_to_end in hit by lia.
  destruct (indexof_re_spec s q i) as [(_ & none)|(? & _ & _ & none)]; specialize (none j); lia.
Qed.

(** * Elements *)

Theorem nth_from_front : Statement.nth_from_front.
Proof. statement; intros (-> & ?); apply around_nth; try easy; intro; now apply in_loop_any. Qed.

Theorem nth_from_back : Statement.nth_from_back.
Proof. statement; intro; apply around_nth; [lia | easy | intros; apply in_loop_any; lia]. Qed.

Theorem nth_occurs : Statement.nth_occurs.
Proof. statement; intro; apply around_nth; [lia | easy..]. Qed.

Theorem nth_stretch : Statement.nth_stretch.
Proof.
  statement; intros ? ? ?; destruct (split_around i s) as (t & e & v & -> & <-); [lia|].
  rewrite in_star_of_pred, nth_middle, forallb_forall by easy; intro each; apply each.
  unfold seq_extract; case_if; [lia|].
  rewrite drop_app, (drop_none _ (e :: v)), take_app by lia; apply in_or_app; right.
  cbn [take]; case_if; [now left | lengths].
Qed.

Theorem pick : Statement.pick.
Proof.
  statement; intros (t & ? & v & -> & ? & (e & -> & ?)%in_of_pred & ?)%in_three_parts.
  exists e; split; [easy|]; apply in_three_parts; exists t, [e], v; now rewrite in_to_re.
Qed.

(** * Lengths *)

Theorem length_at_least : Statement.length_at_least.
Proof.
  statement; rewrite in_concat; split.
  - intros (t & u & -> & ?%in_loop_any & _); lengths.
  - intro; destruct (split_at n s) as (t & u & ? & ?); [lia|]; exists t, u; now rewrite in_loop_any.
Qed.

Theorem length_period : Statement.length_period.
Proof.
  statement; intro; unfold mod_; case_if; [lia|].
  rewrite Z.abs_eq, Z.mod_divide, in_concat by lia; split.
  - intros (t & u & -> & ?%in_loop_any & (k & ?)%in_blocks); [|easy..]; split; [|exists k]; lengths.
  - intros (? & k & ?); destruct (split_at n s) as (t & u & -> & ?); [lia|]; exists t, u.
    rewrite in_loop_any, in_blocks by easy; repeat split; [easy | exists k; lengths].
Qed.
