(** Equations between regexes. *)

From Seq Require Import Statements Facts.Languages.

Section Stars.
  Context {A : Type}.
  Implicit Types (s : list A) (q r : regex A).

  Lemma star_once r s : r s = true -> re_star r s = true.
  Proof. intro; rewrite <- (app_nil_r s); now apply star_step. Qed.

  Lemma star_least q r :
    (forall s, q s = true -> re_star r s = true) -> forall s, re_star q s = true -> re_star r s = true.
  Proof. intro inside; apply star_induction; auto using star_app. Qed.

  (** Whatever lies between a regex and its star has the same star. *)
  Lemma same_star q r :
    (forall s, r s = true -> q s = true) -> (forall s, q s = true -> re_star r s = true) ->
    re_star q = re_star r.
  Proof. intros; apply same_language; split; apply star_least; auto using star_once. Qed.

  Lemma star_reversed q r :
    (forall s, q s = true -> r (rev s) = true) -> forall s, re_star q s = true -> re_star r (rev s) = true.
  Proof.
    intro reversed; apply star_induction; [easy|]; intros; rewrite rev_app_distr.
    auto using star_app, star_once.
  Qed.
End Stars.

Theorem regex_reverse_twice : Statement.regex_reverse_twice.
Proof. statement; extensionality s; unfold re_reverse; now rewrite rev_involutive. Qed.

Theorem regex_reverse_concat : Statement.regex_reverse_concat.
Proof.
  statement; apply same_language; intro s; unfold re_reverse; rewrite !in_concat.
  split; intros (t & u & parts & ? & ?); exists (rev u), (rev t).
  - now rewrite <- rev_app_distr, <- parts, !rev_involutive.
  - now rewrite parts, rev_app_distr.
Qed.

Theorem regex_reverse_star : Statement.regex_reverse_star.
Proof.
  statement; apply same_language; intro s; unfold re_reverse; split; [|now apply star_reversed].
  rewrite <- (rev_involutive s) at 2; apply star_reversed; intro t; now rewrite rev_involutive.
Qed.

Theorem regex_complement_twice : Statement.regex_complement_twice.
Proof. statement; extensionality s; apply negb_involutive. Qed.

Theorem regex_star_star : Statement.regex_star_star.
Proof. statement; apply same_star; auto using star_once. Qed.

Theorem regex_star_plus : Statement.regex_star_plus.
Proof.
  statement; apply same_star; intro s; unfold re_plus; rewrite in_concat.
  - exists s, []; now rewrite app_nil_r.
  - intros (t & u & -> & ? & ?); now apply star_step.
Qed.

Theorem regex_star_option : Statement.regex_star_option.
Proof.
  statement; apply same_star; intro s; unfold re_opt; rewrite in_loop by easy.
  - exists [s]; cbn; rewrite app_nil_r; repeat split; auto; lia.
  - intros (ts & ? & _ & ?); apply in_star; eauto.
Qed.

Theorem regex_star_then_star : Statement.regex_star_then_star.
Proof.
  statement; apply same_language; intro s; rewrite in_concat; split.
  - intros (t & u & -> & ? & ?); now apply star_app.
  - now exists [], s.
Qed.

Theorem regex_union_twice : Statement.regex_union_twice.
Proof. statement; extensionality s; apply orb_diag. Qed.

Theorem regex_union_none : Statement.regex_union_none.
Proof. statement; extensionality s; apply orb_false_r. Qed.

Theorem regex_inter_twice : Statement.regex_inter_twice.
Proof. statement; extensionality s; apply andb_diag. Qed.

Theorem regex_inter_all : Statement.regex_inter_all.
Proof. statement; extensionality s; apply andb_true_r. Qed.

Theorem regex_inter_complement : Statement.regex_inter_complement.
Proof. statement; extensionality s; apply andb_negb_r. Qed.

Theorem regex_empty_word_left : Statement.regex_empty_word_left.
Proof.
  statement; apply same_language; intro s; rewrite in_concat; split.
  - now intros (t & u & -> & ->%in_to_re & ?).
  - exists [], s; now rewrite in_to_re.
Qed.

Theorem regex_empty_word_right : Statement.regex_empty_word_right.
Proof.
  statement; apply same_language; intro s; rewrite in_concat; split.
  - intros (t & u & -> & ? & ->%in_to_re); now rewrite app_nil_r.
  - exists s, []; now rewrite in_to_re, app_nil_r.
Qed.
