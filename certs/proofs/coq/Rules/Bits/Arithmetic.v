(** The multiplier and the dividers of [rules/bits/circuits.rs]. *)

From Seq Require Export Rules.Bits.Words.

Section Circuits.
  Context {A : Type} `{Sort A} `{Precedence (formula A)}.
  Implicit Types (a b : word A) (x : formula A).

  Fixpoint masked x b := match b with Sign y => Sign (both x y) | Bit y b => Bit (both x y) (masked x b) end.
  Fixpoint raised k b := match k with O => b | S k => Bit ZERO (raised k b) end.

  Definition add_row total k x b is_sign :=
    if same x ZERO then total else add total (trim (raised k (masked x b))) (Const is_sign).
  (** [total + 2^k * a * b]. The sign's row counts negatively. *)
  Fixpoint add_product total k a b :=
    match a with
    | Sign x => add_row total k x b true
    | Bit x a => add_product (add_row total k x b false) (S k) a b
    end.

  Fixpoint low_bits k a := match k with O => Sign ZERO | S k => Bit (lowest a) (low_bits k (higher a)) end.

  Fixpoint exponent b : option nat :=
    match b with
    | Bit ONE (Sign ZERO) => Some O
    | Bit ZERO b => option_map S (exponent b)
    | _ => None
    end.

  (** The quotient and the remainder, from the highest bit down. *)
  Fixpoint long_division a size :=
    match a with
    | Sign x => let start := add size (Sign ONE) ZERO in (Sign x, zip (fun y _ => both x y) start start)
    | Bit next a =>
        let (quotient, rest) := long_division a size in
        let doubled := trim (Bit next rest) in
        let less := add doubled size ONE in
        (Bit (not_ (sign less)) quotient, trim (low_bits (span size) (zip (choose (sign less)) doubled less)))
    end.

  Definition divide a b :=
    match exponent b with
    | Some k => (trim (prefix (S (span a)) (shifted k a)), trim (low_bits k a))
    | None =>
        let (quotient, rest) := long_division a (add (Sign ZERO) b (sign b)) in
        (add (Sign ZERO) (trim quotient) (sign b), rest)
    end.

  Context (model : A -> bool).
  Notation number := (number model).
  Notation digit := (digit model).

  Lemma digit_both x y : digit (both x y) = digit x * digit y.
  Proof. unfold Words.digit; rewrite holds_both; now destruct (holds model x), (holds model y). Qed.

  Lemma number_row k x b : number (raised k (masked x b)) = 2 ^ Z.of_nat k * digit x * number b.
  Proof.
    induction k as [|k IH]; cbn [raised Words.number].
    - change (2 ^ _) with 1; induction b as [|y b IH]; cbn [masked Words.number]; rewrite digit_both, ?IH; ring.
    - rewrite IH, Nat2Z.inj_succ, Z.pow_succ_r by lia; change (digit ZERO) with 0; ring.
  Qed.

  Lemma number_add_row total k x b is_sign :
    number (add_row total k x b is_sign) =
      number total + (if is_sign then -1 else 1) * 2 ^ Z.of_nat k * digit x * number b.
  Proof.
    unfold add_row; destruct (same x ZERO) as [->|]; [change (digit ZERO) with 0; ring|].
    rewrite adder_sound, number_trim, number_row; destruct is_sign; cbn [holds]; ring.
  Qed.

  Theorem multiplier_sound a b : forall total k,
    number (add_product total k a b) = number total + 2 ^ Z.of_nat k * number a * number b.
  Proof.
    induction a as [x|x a IH]; intros total k; cbn [add_product Words.number];
      rewrite ?IH, number_add_row, ?Nat2Z.inj_succ, ?Z.pow_succ_r by lia; ring.
  Qed.

  Lemma number_low_bits k : forall a, number (low_bits k a) = number a mod 2 ^ Z.of_nat k.
  Proof.
    induction k as [|k IH]; intro a; [now rewrite Z.mod_1_r|]; cbn [low_bits Words.number].
    rewrite IH, Nat2Z.inj_succ, Z.pow_succ_r, Z.rem_mul_r, (number_step model a) by lia.
    unfold Words.digit; now rewrite Z.add_b2z_double_div2, <- Z.bit0_mod, Z.add_b2z_double_bit0.
  Qed.

  Lemma number_exponent b : forall k, exponent b = Some k -> number b = 2 ^ Z.of_nat k.
  Proof.
    induction b as [|[[]| | | | | |] b IH]; try discriminate; intro k; cbn [exponent].
    - destruct b as [[[]| | | | | |]|]; now intros [= <-].
    - destruct (exponent b) as [j|]; intros [= <-]; cbn [Words.number].
      rewrite (IH j), Nat2Z.inj_succ, Z.pow_succ_r by (easy || lia); apply Z.add_0_l.
  Qed.

  Lemma span_shifted k : forall a, (span (shifted k a) <= span a)%nat.
  Proof. induction k as [|k IH]; intro a; [easy|]; cbn [shifted]; rewrite IH, span_higher; apply Nat.le_pred_l. Qed.

  Lemma long_division_divides size a : 0 < number size ->
    number a = number size * number (fst (long_division a size)) + number (snd (long_division a size)) /\
    0 <= number (snd (long_division a size)) < number size.
  Proof.
    intro positive; induction a as [x|next a IH]; cbn [long_division].
    - cbn [fst snd Words.number]; rewrite (number_zip model _ (digit x) 0 0) by (intros; rewrite digit_both; ring).
      rewrite adder_sound; cbn [holds]; change (number (Sign ONE)) with (-1).
      unfold Words.digit; destruct (holds model x); cbn [Z.b2z]; lia.
    - destruct (long_division a size) as [quotient rest]; cbn [fst snd Words.number] in *.
      unfold Words.digit at 2;
        rewrite number_trim, number_low_bits, number_choice, holds_not, holds_sign, adder_sound, number_trim.
      cbn [holds Words.number]; pose proof (digit_bounds model next); pose proof (number_bounds model size).
      generalize dependent (2 ^ Z.of_nat (span size)); intros limit ?.
      destruct (Z.ltb_spec (digit next + 2 * number rest - number size) 0); rewrite Z.mod_small; cbn [negb Z.b2z]; lia.
  Qed.

  Theorem divider_sound `{ByZero} a b : number b <> 0 ->
    number (fst (divide a b)) = div_ (number a) (number b) /\ number (snd (divide a b)) = mod_ (number a) (number b).
  Proof.
    intro nonzero; unfold divide, div_, mod_; destruct (Z.eqb_spec (number b) 0); [easy|].
    destruct (exponent b) as [k|] eqn:power.
    - rewrite (number_exponent _ _ power); cbn [fst snd].
      rewrite !number_trim, number_low_bits, number_prefix, number_shifted by apply le_S, span_shifted.
      now rewrite Z.sgn_pos, Z.abs_eq, Z.mul_1_l by lia.
    - assert (signed : forall c, number (add (Sign ZERO) c (sign b)) = Z.sgn (number b) * number c).
      { intro c; rewrite adder_sound, holds_sign; change (number (Sign ZERO)) with 0;
          now destruct (number b), (number c). }
      pose proof (long_division_divides (add (Sign ZERO) b (sign b)) a) as divides.
      rewrite signed, (Z.mul_comm (Z.sgn _)), Z.sgn_abs in divides.
      destruct (long_division _ _) as [quotient rest]; cbn [fst snd] in *; rewrite signed, number_trim.
      destruct divides as (exact & small); [now apply Z.abs_pos|].
      split; [f_equal; eapply Z.div_unique_pos | eapply Z.mod_unique_pos]; eassumption.
  Qed.
End Circuits.
