(** Codes, the order of strings, conversions to and from integers, and case. *)

From Seq Require Import Statements Facts.Languages.
From Seq Require Import Facts.Decimals.

Lemma nth_head `{Outside char} (c : char) s : seq_nth (c :: s) 0 = c.
Proof. now apply (nth_middle []). Qed.

Lemma extract_front (s t : string) : seq_extract (s ++ t) 0 (seq_len s) = s.
Proof. now apply (extract_middle []). Qed.

(** * Codes *)

Theorem to_code : Statement.to_code.
Proof. statement; destruct s as [|a [|b s]]; [easy..|]; case_if; [lengths|easy]. Qed.

Theorem from_code : Statement.from_code.
Proof.
  statement; unfold str_from_code, is_code; case_if; split; try easy; try lia.
  intro; now rewrite nth_head, code_character.
Qed.

Theorem is_digit : Statement.is_digit.
Proof. statement; destruct s as [|a [|b s]]; cbn; unfold between; lia. Qed.

(** * Order *)

Theorem at_most : Statement.at_most.
Proof.
  statement; unfold str_le; rewrite orb_true_iff, equal_true.
  revert t; induction s as [|a s IH]; intros [|b t]; cbn [str_lt]; [intuition discriminate..|].
  assert (a :: s = b :: t <-> code a = code b /\ s = t) as ->.
  { split; [now intros [= -> ->] | now intros (->%code_injective & ->)]. }
  specialize (IH t); rewrite <- (equal_true s t) in *; lia.
Qed.

Lemma str_lt_common u s t : str_lt (u ++ s) (u ++ t) = str_lt s t.
Proof. induction u; [easy|]; cbn [app str_lt]; lia. Qed.

Lemma longest_common_prefix (s t : string) :
  exists u v w, s = u ++ v /\ t = u ++ w /\ match v, w with a :: _, b :: _ => a <> b | _, _ => True end.
Proof.
  revert t; induction s as [|a s IH]; intro t; [now exists [], [], t|].
  destruct t as [|b t]; [now exists [], (a :: s), []|].
  destruct (same a b) as [<-|]; [|now exists [], (a :: s), (b :: t)].
  destruct (IH t) as (u & v & w & -> & -> & ?); now exists (a :: u), v, w.
Qed.

Theorem less : Statement.less.
Proof.
  statement; destruct (longest_common_prefix s t) as (u & v & w & -> & -> & differ); exists (seq_len u).
  split; [lengths|]; split; [lengths|]; split; [now rewrite !extract_front|].
  rewrite str_lt_common; destruct v as [|a v], w as [|b w]; cbn [str_lt]; [lengths..|].
  assert (code a <> code b) by now intros ?%code_injective.
  rewrite !nth_middle by easy; split; [auto|lengths].
Qed.

(** * Integers *)

Theorem to_int_digits : Statement.to_int_digits.
Proof.
  statement; split; [apply to_int_bounds|].
  unfold re_plus; rewrite to_int_nonneg, digit_range, in_range_then.
  destruct s; [easy|]; rewrite in_star_of_pred; cbn [forallb]; lengths.
Qed.

Theorem to_int_step : Statement.to_int_step.
Proof.
  statement; destruct s as [|c s _] using rev_ind; [easy|].
  replace (seq_len (s ++ [c]) - 1) with (seq_len s) by lengths.
  rewrite nth_middle, extract_front by easy.
  unfold str_to_int at 1; fold (decimal (s ++ [c])); rewrite decimal_snoc, forallb_app.
  destruct (all_digits s) eqn:each.
  - rewrite to_int_or_zero by easy; apply decimal_bounds in each as (? & _).
    cbn [forallb]; unfold between; lengths.
  - assert (seq_len s <> 0) by (intro; now rewrite (len_zero s) in each by lia).
    pose proof (to_int_nonneg s); lengths.
Qed.

Theorem from_int : Statement.from_int.
Proof.
  statement; split; [intro; unfold str_from_int; case_if; [easy|lia]|]; intro.
  destruct (Z.eq_dec i 0) as [->|]; [now repeat split; auto|].
  destruct (from_int_positive i) as (leading & read); [lia|]; set (s := str_from_int i) in *.
  destruct (significant_digits s leading); rewrite to_int_decimal by easy; repeat apply conj; try easy.
  - intro; subst s; now rewrite from_int_small by lia.
  - intro one; apply significant_bounds in leading; rewrite one in leading; lia.
  - destruct s; [easy|]; rewrite nth_head; cbn [significant] in leading; unfold between in leading; lia.
Qed.

Theorem from_int_step : Statement.from_int_step.
Proof.
  statement; intro; change (div_ i 10) with (1 * (i / 10)); change (mod_ i 10) with (i mod 10).
  rewrite Z.mul_1_l, (from_int_small (i mod 10)) by now apply Z.mod_pos_bound.
  now apply from_int_large.
Qed.

(** * Case *)

Theorem length_lower : Statement.length_lower.
Proof. statement; apply len_map. Qed.

Theorem length_upper : Statement.length_upper.
Proof. statement; apply len_map. Qed.

Lemma nth_shifted `{Outside char} low high by_ s i (c := code (seq_nth s i)) :
  0 <= i < seq_len s -> 0 <= low + by_ -> high + by_ <= 196607 ->
  code (seq_nth (map (shift low high by_) s) i) = if (low <=? c) && (c <=? high) then c + by_ else c.
Proof.
  subst c; intros (t & c & u & -> & <-)%split_around ? ?.
  rewrite map_app, map_cons, !nth_middle by lengths.
  unfold shift, between; case_if; [apply code_character; lia | easy].
Qed.

Theorem nth_lower : Statement.nth_lower.
Proof. statement; intro; apply nth_shifted; lia. Qed.

Theorem nth_upper : Statement.nth_upper.
Proof. statement; intro; apply (nth_shifted 97 122 (-32)); lia. Qed.
