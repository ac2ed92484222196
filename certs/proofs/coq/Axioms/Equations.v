(** Equations of concatenation, reversal, maps and filters, and literals as word equations. *)

From Seq Require Import Statements Facts.Languages.

(** * Concatenation *)

Theorem concat_empty_left : Statement.concat_empty_left.
Proof. now statement. Qed.

Theorem concat_empty_right : Statement.concat_empty_right.
Proof. statement; apply app_nil_r. Qed.

Theorem concat_associate : Statement.concat_associate.
Proof. statement; now rewrite app_assoc. Qed.

Theorem cancel_left : Statement.cancel_left.
Proof. statement; apply app_inv_head_iff. Qed.

Theorem cancel_right : Statement.cancel_right.
Proof. statement; apply app_inv_tail_iff. Qed.

(** * Reversal *)

Theorem reverse_twice : Statement.reverse_twice.
Proof. statement; apply rev_involutive. Qed.

Theorem reverse_unit : Statement.reverse_unit.
Proof. now statement. Qed.

Theorem reverse_concat : Statement.reverse_concat.
Proof. statement; apply rev_app_distr. Qed.

Theorem reverse_both_sides : Statement.reverse_both_sides.
Proof.
  statement; split; [intro alike | now intros ->].
  now rewrite <- (rev_involutive s), alike, rev_involutive.
Qed.

Lemma contains_both_reversed {A} `{Sort A} (s t : list A) :
  seq_contains s t = true -> seq_contains (rev s) (rev t) = true.
Proof.
  rewrite !contains_spec; intros (u & v & ->); exists (rev v), (rev u).
  now rewrite !rev_app_distr, app_assoc.
Qed.

Theorem contains_reverse : Statement.contains_reverse.
Proof. statement; split; intros inside%contains_both_reversed; now rewrite rev_involutive in inside. Qed.

(** * Maps *)

Theorem map_unit : Statement.map_unit.
Proof. now statement. Qed.

Theorem map_concat : Statement.map_concat.
Proof. statement; apply map_app. Qed.

Theorem map_reverse : Statement.map_reverse.
Proof. statement; apply map_rev. Qed.

Theorem map_map : Statement.map_map.
Proof. statement; apply List.map_map. Qed.

(** * Filters *)

Lemma filter_of_filter {A} (p p2 : A -> bool) s : filter p2 (filter p s) = filter (fun e => p e && p2 e) s.
Proof. induction s as [|e s IH]; cbn; [easy|]; destruct (p e); cbn; now rewrite IH. Qed.

Theorem filter_unit : Statement.filter_unit.
Proof. now statement. Qed.

Theorem filter_concat : Statement.filter_concat.
Proof. statement; apply filter_app. Qed.

Theorem filter_reverse : Statement.filter_reverse.
Proof.
  statement; induction s as [|e s IH]; cbn; [easy|].
  rewrite filter_app, IH; cbn; case_if; [easy | apply app_nil_r].
Qed.

Theorem filter_twice : Statement.filter_twice.
Proof. statement; rewrite filter_of_filter; apply filter_ext; intro; apply andb_diag. Qed.

Theorem filter_swap : Statement.filter_swap.
Proof. statement; rewrite !filter_of_filter; apply filter_ext; intro; apply andb_comm. Qed.

Theorem filter_filter : Statement.filter_filter.
Proof. statement; apply filter_of_filter. Qed.

Theorem filter_map : Statement.filter_map.
Proof. statement; induction s as [|e s IH]; cbn; [easy|]; case_if; now rewrite IH. Qed.

(** * Literals as word equations *)

Theorem first_difference : Statement.first_difference.
Proof.
  statement; revert t; induction s as [|a s IH]; intros [|b t]; cbn [app] in *; [eauto 6..|].
  destruct (same a b) as [<-|]; [|now do 3 right; exists [], a, b, s, t].
  destruct (IH t) as [->|[(c & v & ->)|[(c & v & ->)|(u & c & d & v & w & ? & -> & ->)]]]; [eauto 6..|].
  now do 3 right; exists (a :: u), c, d, v, w.
Qed.

Theorem contains_around : Statement.contains_around.
Proof. statement; apply contains_spec. Qed.

Theorem prefix_before : Statement.prefix_before.
Proof. statement; apply prefixof_spec. Qed.

Theorem suffix_after : Statement.suffix_after.
Proof. statement; apply suffixof_spec. Qed.
