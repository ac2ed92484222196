(** Powers, indexed maps and folds. *)

From Seq Require Import Statements Facts.Languages.

(** * Powers *)

Theorem power_step : Statement.power_step.
Proof.
  statement; unfold seq_power; case_if.
  - now replace (Z.to_nat n) with O by lia.
  - now replace (Z.to_nat n) with (S (Z.to_nat (n - 1))) by lia.
Qed.

Lemma len_copies {A} (s : list A) n : seq_len (concat (repeat s n)) = Z.of_nat n * seq_len s.
Proof. induction n; cbn [repeat concat]; lengths. Qed.

Theorem length_power : Statement.length_power.
Proof. statement; unfold seq_power; rewrite len_copies; case_if; nia. Qed.

(** * Indexed maps *)

Lemma len_mapi {A B} (h : Z -> A -> B) k s : seq_len (seq_mapi h k s) = seq_len s.
Proof. revert k; induction s as [|e s IH]; intro k; cbn [seq_mapi]; now rewrite ?len_cons, ?IH. Qed.

Lemma mapi_app {A B} (h : Z -> A -> B) k s t :
  seq_mapi h k (s ++ t) = seq_mapi h k s ++ seq_mapi h (k + seq_len s) t.
Proof.
  revert k; induction s as [|e s IH]; intro k; cbn [seq_mapi app].
  - f_equal; lengths.
  - rewrite IH; do 3 f_equal; lengths.
Qed.

Theorem length_indexed : Statement.length_indexed.
Proof. statement; apply len_mapi. Qed.

Theorem nth_indexed : Statement.nth_indexed.
Proof.
  statement; intro; destruct (split_around i s) as (t & e & u & -> & <-); [lia|].
  rewrite mapi_app; cbn [seq_mapi]; now rewrite !nth_middle by now rewrite ?len_mapi.
Qed.

(** * Folds *)

Lemma foldli_app {A B} (h : Z -> B -> A -> B) k b s t :
  seq_foldli h k b (s ++ t) = seq_foldli h (k + seq_len s) (seq_foldli h k b s) t.
Proof.
  revert k b; induction s as [|e s IH]; intros k b; cbn [seq_foldli app]; rewrite ?IH; f_equal; lengths.
Qed.

Lemma front_and_last {A} `{Outside A} (s : list A) (n := seq_len s - 1) :
  0 <= n -> s = seq_extract s 0 n ++ [seq_nth s n].
Proof.
  subst n; destruct s as [|e s _] using rev_ind; intro; [lengths|].
  rewrite nth_middle by lengths; f_equal; symmetry; apply (extract_middle []); lengths.
Qed.

Theorem fold_step : Statement.fold_step.
Proof.
  statement; case_if; [now rewrite (len_zero s) by lia|].
  rewrite (front_and_last s) at 1 by lia; apply fold_left_app.
Qed.

Theorem fold_indexed_step : Statement.fold_indexed_step.
Proof.
  statement; case_if; [now rewrite (len_zero s) by lia|].
  rewrite (front_and_last s) at 1 by lia; rewrite foldli_app; cbn [seq_foldli]; f_equal; lengths.
Qed.

Theorem fold_empty : Statement.fold_empty.
Proof. statement; now intros ->%len_zero. Qed.

Theorem fold_unit : Statement.fold_unit.
Proof. now statement. Qed.

Theorem fold_concat : Statement.fold_concat.
Proof. statement; apply fold_left_app. Qed.
