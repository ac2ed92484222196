(** The number that a string of digits stands for, and the string that is written for a number. *)

From Seq Require Export Facts.Languages.

Lemma code_character n : 0 <= n <= 196607 -> code (character n) = n.
Proof.
  intro; unfold character; destruct (Sumbool.sumbool_of_bool _) as [|beyond]; [easy|].
  unfold is_code in beyond; lia.
Qed.

Notation all_digits := (forallb (between 48 57)).

(** Unlike [str_to_int], this is 0 for the empty string, so that concatenation has no special case. *)
Definition decimal (s : string) := fold_left (fun n c => 10 * n + (code c - 48)) s 0.

(** Digits, of which the first is not 0. *)
Definition significant (s : string) :=
  match s with c :: t => between 49 57 c && all_digits t | [] => false end.

Lemma ten_power_positive {A} (s : list A) : 0 < 10 ^ seq_len s.
Proof. apply Z.pow_pos_nonneg; lengths. Qed.

Lemma ten_power_monotone j k : j <= k -> 10 ^ j <= 10 ^ k.
Proof. now apply Z.pow_le_mono_r. Qed.

(** * Reading *)

Lemma decimal_unit c : decimal [c] = code c - 48.
Proof. reflexivity. Qed.

Lemma decimal_snoc s c : decimal (s ++ [c]) = 10 * decimal s + (code c - 48).
Proof. unfold decimal; now rewrite fold_left_app. Qed.

Lemma decimal_app s t : decimal (s ++ t) = decimal s * 10 ^ seq_len t + decimal t.
Proof.
  induction t as [|c t IH] using rev_ind; [rewrite app_nil_r; cbn; lia|].
  rewrite app_assoc, !decimal_snoc, IH, len_app, Z.pow_add_r by apply len_nonneg.
  change (seq_len [c]) with 1; ring.
Qed.

Lemma decimal_cons c s : decimal (c :: s) = (code c - 48) * 10 ^ seq_len s + decimal s.
Proof. apply (decimal_app [c]). Qed.

Lemma all_digits_app s t : all_digits (s ++ t) = true <-> all_digits s = true /\ all_digits t = true.
Proof. now rewrite forallb_app, andb_true_iff. Qed.

Lemma all_digits_cons c s : all_digits (c :: s) = true <-> 48 <= code c <= 57 /\ all_digits s = true.
Proof. cbn [forallb]; unfold between at 1; lia. Qed.

Lemma decimal_bounds s : all_digits s = true -> 0 <= decimal s < 10 ^ seq_len s.
Proof.
  induction s as [|c s IH]; [easy|]; intros (? & ?%IH)%all_digits_cons.
  rewrite decimal_cons, len_cons, Z.pow_add_r by lengths; nia.
Qed.

Lemma decimal_injective s t :
  all_digits s = true -> all_digits t = true -> seq_len s = seq_len t -> decimal s = decimal t -> s = t.
Proof.
  revert t; induction s as [|a s IH]; intros [|b t]; [easy|lengths..|].
  intros (_ & left)%all_digits_cons (_ & right)%all_digits_cons ?.
  assert (same_length : seq_len s = seq_len t) by lengths.
  pose proof (decimal_bounds s left); pose proof (decimal_bounds t right).
  rewrite !decimal_cons, same_length in *; intro.
  assert (code a = code b) as ->%code_injective by nia.
  f_equal; apply IH; try easy; lia.
Qed.

Lemma to_int_decimal s : all_digits s = true -> 0 < seq_len s -> str_to_int s = decimal s.
Proof. intros; unfold str_to_int; case_if; [easy|lia]. Qed.

Lemma to_int_nonneg s : 0 <= str_to_int s <-> all_digits s = true /\ 0 < seq_len s.
Proof. pose proof (decimal_bounds s); unfold str_to_int; fold (decimal s); case_if; lia. Qed.

Lemma to_int_bounds s : -1 <= str_to_int s < 10 ^ seq_len s.
Proof.
  pose proof (decimal_bounds s); pose proof (ten_power_positive s).
  unfold str_to_int; fold (decimal s); case_if; lia.
Qed.

(** How the axioms spell [decimal]. *)
Lemma to_int_or_zero s : all_digits s = true -> (if equal (seq_len s) 0 then 0 else str_to_int s) = decimal s.
Proof. intro; case_if; [now rewrite (len_zero s) by lia | apply to_int_decimal; [easy|lengths]]. Qed.

(** * Significant digits and leading zeros *)

Lemma significant_digits s : significant s = true -> all_digits s = true /\ 0 < seq_len s.
Proof.
  destruct s as [|c s]; [easy|]; rewrite all_digits_cons; cbn [significant]; unfold between at 1; lengths.
Qed.

Lemma significant_app s t : significant s = true -> all_digits t = true -> significant (s ++ t) = true.
Proof. destruct s; [easy|]; cbn [significant app]; rewrite forallb_app; lia. Qed.

Lemma significant_bounds s : significant s = true -> 10 ^ (seq_len s - 1) <= decimal s < 10 ^ seq_len s.
Proof.
  intro leading; split; [|now apply decimal_bounds, significant_digits].
  destruct s as [|c s]; [easy|]; apply andb_prop in leading as (nonzero & ?%decimal_bounds).
  replace (seq_len (c :: s) - 1) with (seq_len s) by lengths.
  rewrite decimal_cons; unfold between in nonzero; nia.
Qed.

Lemma significant_no_longer s t :
  significant s = true -> all_digits t = true -> decimal s <= decimal t -> seq_len s <= seq_len t.
Proof.
  intros ?%significant_bounds ?%decimal_bounds ?.
  pose proof (ten_power_monotone (seq_len t) (seq_len s - 1)); lia.
Qed.

Definition zeros : regex char := re_star (seq_to_re (text [48])).

Lemma zeros_decimal s : zeros s = true -> all_digits s = true /\ decimal s = 0.
Proof.
  revert s; apply star_induction; [easy|]; intros t u ->%in_to_re _ (? & ?).
  rewrite all_digits_app, decimal_app; now repeat split.
Qed.

Lemma to_int_padded u s : zeros u = true -> significant s = true -> str_to_int (u ++ s) = decimal s.
Proof.
  intros (? & nothing)%zeros_decimal (? & ?)%significant_digits.
  rewrite to_int_decimal, decimal_app, nothing; [easy | now apply all_digits_app | lengths].
Qed.

Lemma strip_zeros s : 0 < str_to_int s -> exists u t, s = u ++ t /\ zeros u = true /\ significant t = true.
Proof.
  intro positive; destruct (proj1 (to_int_nonneg s)) as (each & nonempty); [lia|].
  rewrite to_int_decimal in positive by easy; clear nonempty.
  induction s as [|c s IH]; [easy|]; apply all_digits_cons in each as (? & each).
  destruct (Z.eq_dec (code c) 48) as [zero|].
  - rewrite decimal_cons, zero in positive; destruct (IH positive each) as (u & t & -> & ? & ?).
    exists (c :: u), t; repeat split; [|easy].
    apply (star_step _ [c]); [|easy]; apply in_to_re; cbn [text map]; f_equal; now apply code_injective.
  - exists [], (c :: s); repeat split; cbn [significant]; unfold between at 1; lia.
Qed.

(** * Writing *)

(** Each digit at least halves the number. *)
Lemma digits_enough_fuel fuel more n :
  n < 2 ^ Z.of_nat (S fuel) -> n < 2 ^ Z.of_nat (S more) -> digits (S fuel) n = digits (S more) n.
Proof.
  revert more n; induction fuel as [|fuel IH]; intros more n; cbn [digits]; case_if; try easy; [lia|].
  destruct more as [|more]; [lia|]; rewrite (Nat2Z.inj_succ (S fuel)), (Nat2Z.inj_succ (S more)).
  rewrite !Z.pow_succ_r by lia; intros; f_equal; apply IH; apply Z.div_lt_upper_bound; lia.
Qed.

Lemma from_int_small n : 0 <= n < 10 -> str_from_int n = [character (48 + n)].
Proof.
  intro; unfold str_from_int; cbn [digits]; rewrite Z.mod_small by easy; now repeat (case_if; try lia).
Qed.

Lemma from_int_large n : 10 <= n -> str_from_int n = str_from_int (n / 10) ++ [character (48 + n mod 10)].
Proof.
  assert (enough_fuel : forall m, 0 < m -> m < 2 ^ Z.of_nat (S (Z.to_nat (Z.log2 m)))).
  { intros m ?; rewrite Nat2Z.inj_succ, Z2Nat.id by apply Z.log2_nonneg; now apply Z.log2_spec. }
  intro; assert (0 < n / 10 < n) by (Z.div_mod_to_equations; lia).
  unfold str_from_int; do 2 (case_if; try lia).
  pose proof (enough_fuel n); pose proof (enough_fuel (n / 10)).
  set (fuel := Z.to_nat (Z.log2 n)) in *.
  rewrite (digits_enough_fuel fuel (S fuel)), (digits_enough_fuel _ fuel (n / 10));
    [| try lia; rewrite Nat2Z.inj_succ, Z.pow_succ_r; lia ..].
  remember (S fuel); cbn [digits]; case_if; [lia|easy].
Qed.

Lemma from_int_positive n : 0 < n -> significant (str_from_int n) = true /\ decimal (str_from_int n) = n.
Proof.
  induction n as [n IH] using (well_founded_ind (Z.lt_wf 0)); intro; destruct (Z.lt_ge_cases n 10).
  - rewrite from_int_small, decimal_unit by lia; cbn [significant forallb]; unfold between.
    rewrite code_character; lia.
  - pose proof (Z.div_mod n 10); pose proof (Z.mod_pos_bound n 10).
    destruct (IH (n / 10)) as (? & read); [lia..|].
    rewrite from_int_large, decimal_snoc, read, code_character by lia; split; [|lia].
    apply significant_app, all_digits_cons; [easy|]; rewrite code_character by lia; split; [lia|easy].
Qed.

(** * The regexes of numerals *)

Lemma digit_range : re_range (text [48]) (text [57]) = re_of_pred (between 48 57).
Proof. reflexivity. Qed.

Lemma in_range_then low high (r : regex char) s :
  re_concat (re_of_pred (between low high)) r s =
  match s with c :: t => between low high c && r t | [] => false end.
Proof.
  apply eq_true_iff_eq; rewrite in_concat; split.
  - intros (t & u & -> & (c & -> & ?)%in_of_pred & ?); now apply andb_true_iff.
  - destruct s as [|c t]; [easy|]; intros ?%andb_prop; now exists [c], t.
Qed.
