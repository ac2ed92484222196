(** Slices and searches, for the simplifier. *)

From Seq Require Import Statements Facts.Languages Facts.Occurrences.

(** * Slices *)

Theorem slice_whole : Statement.slice_whole.
Proof.
  statement; rewrite equal_int; case_if; [|easy].
  now rewrite extract_from, drop_none, take_all by lia.
Qed.

Theorem slice_slice : Statement.slice_slice.
Proof.
  statement; destruct ((0 <=? i) && (0 <=? j)) eqn:?; [|apply len_zero; lengths].
  rewrite !extract_from, drop_take, take_take, drop_drop by lia; f_equal; case_if; lia.
Qed.

Theorem slice_left : Statement.slice_left.
Proof. statement; case_if; [apply extract_app_left; lia | easy]. Qed.

Theorem slice_right : Statement.slice_right.
Proof. statement; case_if; [|easy]; now rewrite !extract_from, drop_app, (drop_all i s) by lengths. Qed.

(** * Searches *)

Theorem contains_self : Statement.contains_self.
Proof. statement; split; [easy|]; intros _; apply contains_spec; exists [], []; now rewrite app_nil_r. Qed.

Theorem contains_slice : Statement.contains_slice.
Proof. statement; now rewrite contains_extract. Qed.

Theorem contains_part : Statement.contains_part.
Proof.
  statement; split; [auto|]; rewrite !contains_spec; intros [(v & w & ->)|[(v & w & ->)|]]; [| |easy].
  - exists v, (w ++ t); now rewrite <- !app_assoc.
  - exists (s ++ v), w; now rewrite <- app_assoc.
Qed.

Theorem contains_longer : Statement.contains_longer.
Proof.
  statement; split; [|easy]; intro inside; split; [|easy].
  apply contains_spec in inside as (u & v & ->); lengths.
Qed.

Lemma occurs_app_left {A} (s t u : list A) k :
  k + seq_len u <= seq_len s -> occurs (s ++ t) u k <-> occurs s u k.
Proof. intro; unfold occurs; rewrite extract_app_left by easy; split; (split; [lengths|easy]). Qed.

(** An earlier occurrence would end earlier, so it would lie within [s] too. *)
Theorem index_left : Statement.index_left.
Proof.
  statement; case_if; [|easy].
  destruct (indexof_least s u i) as [(? & _)|(? & hit & least)]; [lia|].
  set (k := seq_indexof s u i) in *; pose proof (proj1 hit) as fits.
  apply (occurs_app_left s t) in hit; [|lia].
  destruct (indexof_least (s ++ t) u i) as [(_ & none)|(? & hit2 & least2)]; [now destruct (none k)|].
  set (k2 := seq_indexof (s ++ t) u i) in *.
  destruct (Z.lt_trichotomy k2 k) as [|[|]]; [|easy|now destruct (least2 k)].
  destruct (least k2); [lia|]; apply (occurs_app_left s t); [lia|easy].
Qed.

Theorem prefix_left : Statement.prefix_left.
Proof.
  statement; destruct (Z_le_dec (seq_len u) (seq_len s)); [|tauto].
  rewrite prefixof_app_left by easy; tauto.
Qed.

Theorem suffix_right : Statement.suffix_right.
Proof.
  statement; destruct (Z_le_dec (seq_len u) (seq_len t)); [|tauto].
  unfold seq_suffixof; rewrite rev_app_distr, prefixof_app_left by lengths; tauto.
Qed.
