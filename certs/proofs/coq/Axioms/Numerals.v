(** Numerals in text: what the length and the first digits of a string say about its number. *)

From Seq Require Import Statements Facts.Languages.
From Seq Require Import Facts.Decimals.

(** * A numeral followed by [k] zeros or nines *)

Lemma repeated_digit d k (s := seq_power (text [d]) k) : 48 <= d <= 57 -> 0 <= k ->
  all_digits s = true /\ seq_len s = k /\ 9 * decimal s = (d - 48) * (10 ^ k - 1).
Proof.
  subst s; intro; revert k; apply natlike_ind; [cbn; lia|]; intros k ? (? & size & ?).
  replace (seq_power _ (Z.succ k)) with (character d :: seq_power (text [d]) k)
    by (unfold seq_power; now rewrite Z2Nat.inj_succ).
  rewrite all_digits_cons, len_cons, decimal_cons, size, code_character, Z.pow_succ_r; lia.
Qed.

Lemma to_int_repeated t d k : all_digits t = true -> 0 < seq_len t -> 48 <= d <= 57 -> 0 <= k ->
  9 * str_to_int (t ++ seq_power (text [d]) k) = 9 * decimal t * 10 ^ k + (d - 48) * (10 ^ k - 1).
Proof.
  intros; destruct (repeated_digit d k) as (? & size & ?); [easy..|].
  rewrite to_int_decimal, decimal_app, size; [lia | now apply all_digits_app | lengths].
Qed.

Lemma to_int_ten_power k : 0 <= k -> str_to_int (text [49] ++ seq_power (text [48]) k) = 10 ^ k.
Proof.
  intro; pose proof (to_int_repeated (text [49]) 48 k eq_refl eq_refl).
  change (decimal (text [49])) with 1 in *; lia.
Qed.

(** * Bounds by length *)

Lemma nonzero_digit_range : re_range (text [49]) (text [57]) = re_of_pred (between 49 57).
Proof. reflexivity. Qed.

Lemma in_few_zeros j s : 0 <= j ->
  re_loop (seq_to_re (text [48])) 0 j s = true -> zeros s = true /\ seq_len s <= j.
Proof.
  intros ? (ts & -> & ? & each)%in_loop; [|easy]; split; [apply in_star; eauto|].
  enough (seq_len (concat ts) = seq_len ts) by lia.
  clear - each; induction each as [|t ts ->%in_to_re _ ?]; [easy|]; cbn [concat text map]; lengths.
Qed.

(** With at most [j] leading zeros, all other digits count. *)
Lemma to_int_at_least j s : 0 <= j ->
  re_concat (re_loop (seq_to_re (text [48])) 0 j)
    (re_concat (re_range (text [49]) (text [57])) (re_star (re_range (text [48]) (text [57])))) s = true ->
  10 ^ (seq_len s - j - 1) <= str_to_int s.
Proof.
  intros ? (u & t & -> & (? & ?)%in_few_zeros & rest)%in_concat; [|easy].
  rewrite nonzero_digit_range, digit_range, in_range_then in rest.
  assert (leading : significant t = true) by (destruct t; [|rewrite in_star_of_pred in rest]; easy).
  rewrite to_int_padded by easy; apply significant_bounds in leading as (least & _).
  rewrite <- least; apply ten_power_monotone; lengths.
Qed.

Lemma bernoulli d : 0 <= d -> 1 + 9 * d <= 10 ^ d.
Proof. revert d; apply natlike_ind; [easy|]; intros; rewrite Z.pow_succ_r; lia. Qed.

Theorem to_int_below : Statement.to_int_below.
Proof.
  statement; intros short; rewrite to_int_ten_power by lengths.
  apply ten_power_monotone in short; pose proof (to_int_bounds s); lia.
Qed.

Theorem to_int_above : Statement.to_int_above.
Proof.
  statement; intros ? -> least%to_int_at_least; [|easy]; rewrite to_int_ten_power, <- least by easy.
  set (d := seq_len s - j - 1 - k); replace (seq_len s - j - 1) with (k + d) by lia.
  pose proof (Z.pow_nonneg 10 k); destruct (Z.lt_ge_cases d 0).
  - pose proof (Z.pow_nonneg 10 (k + d)); nia.
  - rewrite Z.pow_add_r by easy; apply Z.mul_le_mono_nonneg_l, bernoulli; lia.
Qed.

Theorem to_int_longer : Statement.to_int_longer.
Proof.
  statement; intros ? -> ? least%to_int_at_least; [|easy]; rewrite to_int_ten_power, <- least by easy.
  rewrite <- (ten_power_monotone (k + seq_len s) (seq_len t - j - 1)), Z.pow_add_r by lengths.
  pose proof (to_int_bounds s); apply Z.mul_le_mono_nonneg_l; lia.
Qed.

(** * Intervals as regexes *)

Lemma in_many_digits k s : 0 <= k ->
  re_concat (re_loop (re_of_pred (between 48 57)) k k) (re_star (re_of_pred (between 48 57))) s = true <->
  all_digits s = true /\ k <= seq_len s.
Proof.
  intro; rewrite in_concat; setoid_rewrite in_star_of_pred; split.
  - intros (t & u & -> & ?%in_loop_of_pred & ?); [|easy]; rewrite all_digits_app; lengths.
  - intros (each & ?); destruct (split_at k s) as (t & u & -> & ?); [lia|]; apply all_digits_app in each.
    exists t, u; split; [easy|]; rewrite in_loop_of_pred; lia.
Qed.

Theorem to_int_magnitude : Statement.to_int_magnitude.
Proof.
  statement; rewrite to_int_ten_power, nonzero_digit_range, digit_range, in_concat by easy.
  setoid_rewrite in_range_then; split.
  - intros (u & [|c t] & -> & ? & rest); [easy|].
    apply andb_prop in rest as (? & (? & ?)%in_many_digits); [|easy].
    assert (leading : significant (c :: t) = true) by now apply andb_true_iff.
    rewrite to_int_padded by easy; apply significant_bounds in leading as (least & _).
    rewrite <- least; apply ten_power_monotone; lengths.
  - intro large; destruct (strip_zeros s) as (u & t & -> & ? & leading); [lia|].
    rewrite to_int_padded in large by easy; exists u, t; repeat split; [easy|].
    pose proof (significant_bounds t leading); pose proof (ten_power_monotone (seq_len t) k).
    assert (k < seq_len t) by lia.
    destruct t; [easy|]; cbn [significant] in leading; rewrite andb_true_iff, in_many_digits by easy; lengths.
Qed.

Lemma no_leading_zero t : 0 < str_to_int t -> seq_prefixof (text [48]) t <> true -> significant t = true.
Proof.
  intros (u & v & -> & padding & ?)%strip_zeros; rewrite prefixof_spec; intro no_zero.
  apply in_star in padding as ([|zero ts] & -> & each); [easy|]; apply Forall_inv, in_to_re in each as ->.
  destruct no_zero; cbn [concat]; rewrite <- app_assoc; eauto.
Qed.

(** The numerals whose quotient by [10 ^ k] is [t] are [t] followed by [k] digits. *)
Lemma leading_digits s t k : significant s = true -> significant t = true -> 0 <= k ->
  decimal t * 10 ^ k <= decimal s < (decimal t + 1) * 10 ^ k ->
  exists u, s = t ++ u /\ seq_len u = k /\ all_digits u = true.
Proof.
  intros whole front ? ?.
  destruct (significant_digits s whole) as (each & _), (significant_digits t front).
  apply significant_bounds in whole, front; assert (0 < 10 ^ k) by lia.
  assert (size : seq_len s = seq_len t + k).
  { assert (seq_len t - 1 + k < seq_len s); [|assert (seq_len s - 1 < seq_len t + k); [|lia]];
      apply (Z.pow_lt_mono_r_iff 10); try lengths; rewrite (Z.pow_add_r 10 _ k) by lia; nia. }
  destruct (split_at (seq_len t) s) as (v & u & -> & ?); [lia|]; apply all_digits_app in each as (? & back).
  assert (seq_len u = k) as <- by (rewrite len_app in size; lia).
  exists u; repeat split; [|easy]; f_equal; apply decimal_injective; try easy.
  apply decimal_bounds in back; rewrite decimal_app in *; clear whole front; nia.
Qed.

Theorem to_int_leading : Statement.to_int_leading.
Proof.
  statement; intros positive front%no_leading_zero; [|easy].
  destruct (significant_digits t front) as (each & nonempty); rewrite to_int_decimal in positive by easy.
  transitivity (decimal t * 10 ^ k <= str_to_int s < (decimal t + 1) * 10 ^ k).
  2: { pose proof (to_int_repeated t 48 k each nonempty).
       pose proof (to_int_repeated t 57 k each nonempty); lia. }
  rewrite digit_range, in_concat; setoid_rewrite in_concat; split.
  - intros (u & ? & -> & ? & ? & v & -> & ->%in_to_re & (? & back)%in_loop_of_pred); [|easy].
    rewrite to_int_padded, decimal_app by auto using significant_app.
    apply decimal_bounds in back; replace k with (seq_len v); lia.
  - intro inside; destruct (strip_zeros s) as (u & w & -> & ? & ?); [assert (0 < 10 ^ k); nia|].
    rewrite to_int_padded in inside by easy; apply leading_digits in inside as (v & -> & ? & ?); try easy.
    exists u, (t ++ v); repeat split; [easy|]; exists t, v; repeat split; [now apply in_to_re|].
    apply in_loop_of_pred; lia.
Qed.

(** * Concatenation *)

Theorem to_int_concat : Statement.to_int_concat.
Proof.
  statement; intros ? -> (each & ?)%to_int_nonneg.
  rewrite to_int_ten_power, (to_int_decimal (s ++ t)) by easy.
  apply all_digits_app in each as (front & ?); rewrite !to_int_or_zero, decimal_app by easy.
  apply decimal_bounds in front as (? & _); split; intros ?%ten_power_monotone; nia.
Qed.
