(** Words of formulas in two's complement, and the gates and adders of [rules/bits/circuits.rs]. *)

From Seq Require Export Rules.Formulas.

(** The lowest bit comes first. The sign repeats forever. *)
Inductive word (A : Type) := Sign (sign : formula A) | Bit (lowest : formula A) (higher : word A).
Arguments Sign {A}. Arguments Bit {A}.

#[global] Instance word_sort A `{Sort A} : Sort (word A).
Proof. intros a b; decide equality; apply formula_sort; assumption. Defined.

Notation ZERO := (Const false).
Notation ONE := (Const true).

Section Words.
  Context {A : Type} `{Sort A} `{Precedence (formula A)}.
  Implicit Types (a b : word A) (x y z c : formula A).

  Definition lowest a := match a with Sign x | Bit x _ => x end.
  Definition higher a := match a with Sign _ => a | Bit _ b => b end.
  Fixpoint shifted k a := match k with O => a | S k => shifted k (higher a) end.
  Definition bit a k := lowest (shifted k a).
  Fixpoint sign a := match a with Sign x => x | Bit _ b => sign b end.
  (** How many bits come before the sign. *)
  Fixpoint span a := match a with Sign _ => O | Bit _ b => S (span b) end.

  (** [Word::new] drops repeats of the sign. *)
  Fixpoint trim a :=
    match a with
    | Sign _ => a
    | Bit x b => match trim b with Sign y => if same x y then Sign y else Bit x (Sign y) | rest => Bit x rest end
    end.

  Definition as_constant x := match x with Const truth => Some truth | _ => None end.

  Definition choose_or otherwise c x y :=
    match as_constant c with
    | Some truth => if truth then x else y
    | None =>
        if same x y then x
        else if same y ZERO then and_ [c; x]
        else if same x ONE then or_ [c; y]
        else if same x ZERO then otherwise (not_ c) y x
        else if same y ONE then otherwise (not_ c) y x
        else Ite c x y
    end.
  (** The branches are swapped at most once. *)
  Definition choose := choose_or (choose_or Ite).

  Definition xor x y :=
    match as_constant x, as_constant y with
    | Some truth, _ => signed y (negb truth)
    | _, Some truth => signed x (negb truth)
    | _, _ => signed (eq_ (fst (strip_not x)) (fst (strip_not y))) (xorb (snd (strip_not x)) (snd (strip_not y)))
    end.
  Definition both x y := and_ [x; y].
  Definition either x y := or_ [x; y].

  Fixpoint gates (gate : formula A -> formula A -> formula A) n a b :=
    match n with
    | O => Sign (gate (lowest a) (lowest b))
    | S n => Bit (gate (lowest a) (lowest b)) (gates gate n (higher a) (higher b))
    end.
  (** The position one beyond both signs. *)
  Definition reach a b := S (Nat.max (span a) (span b)).
  Definition zip gate a b := trim (gates gate (reach a b) a b).
  Definition prefix n a := gates (fun x _ => x) n a a.

  Definition constants_last x y z :=
    match as_constant x, as_constant y, as_constant z with
    | None, Some _, None => (x, z, y)
    | Some _, None, None => (y, z, x)
    | Some _, None, Some _ => (y, x, z)
    | Some _, Some _, None => (z, x, y)
    | _, _, _ => (x, y, z)
    end.

  (** The sum and the carry. *)
  Definition full_adder (inputs : formula A * formula A * formula A) :=
    let '(x, y, z) := inputs in
    let differ := xor x y in
    (xor differ z,
     match as_constant z with
     | Some truth => if same differ ONE then choose differ z x else if truth then either x y else both x y
     | None => choose differ z x
     end).

  Fixpoint ripple n a b subtracts carry :=
    let out := full_adder (constants_last (lowest a) (xor (lowest b) subtracts) carry) in
    match n with O => Sign (fst out) | S n => Bit (fst out) (ripple n (higher a) (higher b) subtracts (snd out)) end.
  Definition add a b subtracts := trim (ripple (reach a b) a b subtracts subtracts).

  Definition equal_words a b :=
    and_ (map (fun k => not_ (xor (bit a k) (bit b k))) (seq 0 (S (reach a b)))).
  Definition at_most a b := not_ (sign (add b a ONE)).

  (** * What they compute *)

  Context (model : A -> bool).

  Definition digit x := Z.b2z (holds model x).
  Fixpoint number a := match a with Sign x => - digit x | Bit x b => digit x + 2 * number b end.

  Lemma digit_bounds x : 0 <= digit x <= 1.
  Proof. unfold digit; now destruct (holds model x). Qed.
  Lemma number_step a : number a = digit (lowest a) + 2 * number (higher a).
  Proof. destruct a; cbn [number lowest higher]; ring. Qed.
  Lemma span_higher a : span (higher a) = pred (span a).
  Proof. now destruct a. Qed.

  Lemma number_shifted k : forall a, number (shifted k a) = number a / 2 ^ Z.of_nat k.
  Proof.
    induction k as [|k IH]; intro a; [now rewrite Z.div_1_r|]; cbn [shifted].
    rewrite IH, Nat2Z.inj_succ, Z.pow_succ_r, <- Z.div_div, (number_step a) by lia.
    unfold digit; now rewrite Z.add_b2z_double_div2.
  Qed.

  Theorem word_bits_sound a k : holds model (bit a k) = Z.testbit (number a) (Z.of_nat k).
  Proof.
    rewrite <- (Z.add_0_l (Z.of_nat k)), <- Z.div_pow2_bits, <- number_shifted, number_step by lia.
    symmetry; apply Z.add_b2z_double_bit0.
  Qed.

  Lemma holds_sign a : holds model (sign a) = (number a <? 0).
  Proof.
    induction a as [x|x b IH]; cbn [sign number]; [unfold digit; now destruct (holds model x)|].
    pose proof (digit_bounds x); lia.
  Qed.

  Lemma number_bounds a : - 2 ^ Z.of_nat (span a) <= number a < 2 ^ Z.of_nat (span a).
  Proof.
    induction a as [x|x b IH]; cbn [span number]; pose proof (digit_bounds x);
      rewrite ?Nat2Z.inj_succ, ?Z.pow_succ_r by lia; lia.
  Qed.

  Lemma number_trim a : number (trim a) = number a.
  Proof.
    induction a as [|x b IH]; [easy|]; cbn [trim number]; rewrite <- IH.
    destruct (trim b) as [y|]; [destruct (same x y) as [->|]|]; cbn [number]; ring.
  Qed.

  Lemma holds_constant x truth : as_constant x = Some truth -> holds model x = truth.
  Proof. now destruct x; intros [=]. Qed.
  Lemma holds_both x y : holds model (both x y) = holds model x && holds model y.
  Proof. unfold both; rewrite holds_and; cbn; now rewrite andb_true_r. Qed.
  Lemma holds_either x y : holds model (either x y) = holds model x || holds model y.
  Proof. unfold either; rewrite holds_or; cbn; now rewrite orb_false_r. Qed.

  Lemma holds_choose_or otherwise : (forall c x y, holds model (otherwise c x y) = holds model (Ite c x y)) ->
    forall c x y, holds model (choose_or otherwise c x y) = holds model (Ite c x y).
  Proof.
    intros swapped c x y; unfold choose_or; destruct (as_constant c) as [truth|] eqn:known.
    { cbn; rewrite (holds_constant _ _ known); now destruct truth. }
    repeat (destruct (same _ _) as [->|_]); rewrite ?swapped, ?holds_and, ?holds_or; cbn; rewrite ?holds_not;
      now repeat destruct (holds model _).
  Qed.
  Lemma holds_choose c x y : holds model (choose c x y) = if holds model c then holds model x else holds model y.
  Proof. now apply holds_choose_or, holds_choose_or. Qed.

  Lemma holds_xor x y : holds model (xor x y) = xorb (holds model x) (holds model y).
  Proof.
    unfold xor; destruct (as_constant x) as [truth|] eqn:known;
      [|clear known; destruct (as_constant y) as [truth|] eqn:known];
      rewrite holds_signed, ?(holds_constant _ _ known); try now destruct truth, (holds model _).
    rewrite holds_eq, (holds_stripped model x), (holds_stripped model y).
    now destruct (snd (strip_not x)), (snd (strip_not y)); repeat destruct (holds model _).
  Qed.

  Lemma full_adder_adds x y z :
    digit (fst (full_adder (x, y, z))) + 2 * digit (snd (full_adder (x, y, z))) = digit x + digit y + digit z.
  Proof.
    unfold digit; cbn [full_adder fst snd].
    destruct (as_constant z) as [[]|] eqn:known; try destruct (same _ _);
      rewrite ?holds_choose, ?holds_both, ?holds_either, !holds_xor, ?(holds_constant _ _ known);
      now repeat destruct (holds model _).
  Qed.

  Lemma stage_adds x y z (out := full_adder (constants_last x y z)) :
    digit (fst out) + 2 * digit (snd out) = digit x + digit y + digit z.
  Proof.
    subst out; unfold constants_last; destruct (as_constant x), (as_constant y), (as_constant z);
      rewrite full_adder_adds; ring.
  Qed.

  Lemma digit_xor x y : digit (xor x y) = if holds model y then 1 - digit x else digit x.
  Proof. unfold digit; rewrite holds_xor; now destruct (holds model x), (holds model y). Qed.

  Lemma number_ripple subtracts n : forall a b carry, (span a <= n)%nat -> (span b <= n)%nat ->
    number (ripple (S n) a b subtracts carry) =
    number a + (if holds model subtracts then -1 - number b else number b) + digit carry.
  Proof.
    induction n as [|n IH]; intros a b carry short_a short_b.
    - destruct a as [x|], b as [y|]; try easy; cbn [ripple lowest higher number].
      pose proof (stage_adds x (xor y subtracts) carry) as first; cbv zeta in first.
      destruct (full_adder (constants_last x _ carry)) as [sum next]; cbn [fst snd] in *.
      pose proof (stage_adds x (xor y subtracts) next) as second; cbv zeta in second.
      destruct (full_adder _) as [top last]; cbn [fst snd] in *; rewrite digit_xor in *.
      generalize (digit_bounds x), (digit_bounds y), (digit_bounds carry), (digit_bounds sum), (digit_bounds next),
        (digit_bounds top), (digit_bounds last); destruct (holds model subtracts); lia.
    - remember (S n) as m; cbn [ripple number]; subst m; rewrite IH by (rewrite span_higher; lia).
      pose proof (stage_adds (lowest a) (xor (lowest b) subtracts) carry) as first; cbv zeta in first.
      rewrite digit_xor in first; rewrite (number_step a), (number_step b); destruct (holds model subtracts); lia.
  Qed.

  Theorem adder_sound a b subtracts :
    number (add a b subtracts) = if holds model subtracts then number a - number b else number a + number b.
  Proof.
    unfold add, reach; rewrite number_trim, number_ripple by lia; unfold digit; destruct (holds model subtracts);
      cbn [Z.b2z]; ring.
  Qed.

  Lemma number_prefix n : forall a, (span a <= n)%nat -> number (prefix n a) = number a.
  Proof.
    unfold prefix; induction n as [|n IH]; intros a short; [now destruct a|].
    cbn [gates number]; rewrite IH by (rewrite span_higher; lia); symmetry; apply number_step.
  Qed.

  (** A linear law of the gates holds of the words too. *)
  Lemma number_zip gate p q r a b :
    (forall x y, digit (gate x y) = p * digit x + q * digit y + r * digit (both x y)) ->
    number (zip gate a b) = p * number a + q * number b + r * number (zip both a b).
  Proof.
    intro law; unfold zip; rewrite !number_trim, <- (number_prefix (reach a b) a), <- (number_prefix (reach a b) b)
      by (unfold reach; lia).
    generalize (reach a b); intro n; revert a b; unfold prefix.
    induction n as [|n IH]; intros a b; cbn [gates number]; rewrite law, ?IH; ring.
  Qed.

  Lemma number_choice c a b : number (zip (choose c) a b) = if holds model c then number a else number b.
  Proof.
    rewrite (number_zip _ (digit c) (1 - digit c) 0); unfold digit; intros; rewrite ?holds_choose;
      destruct (holds model c); cbn [Z.b2z]; ring.
  Qed.

  Theorem bitwise_sound a b :
    number (zip either a b) = number a + number b - number (zip both a b) /\
    number (zip xor a b) = number a + number b - 2 * number (zip both a b).
  Proof.
    rewrite (number_zip either 1 1 (-1)), (number_zip xor 1 1 (-2)); [split; ring|..];
      intros x y; unfold digit; rewrite ?holds_xor, ?holds_either, holds_both;
        now destruct (holds model x), (holds model y).
  Qed.

  Lemma bits_agree n : forall a b, (span a <= n)%nat -> (span b <= n)%nat ->
    (forall k, (k <= n)%nat -> holds model (bit a k) = holds model (bit b k)) -> number a = number b.
  Proof.
    induction n as [|n IH]; intros a b short_a short_b agree; pose proof (agree O (Nat.le_0_l _)) as first.
    - destruct a, b; try easy; cbn in first |- *; unfold digit; now rewrite first.
    - rewrite (number_step a), (number_step b), (IH (higher a) (higher b)); try (rewrite span_higher; lia).
      + unfold bit in first; cbn [shifted] in first; unfold digit; now rewrite first.
      + intros k ?; apply (agree (S k)); lia.
  Qed.

  Theorem comparison_sound a b :
    holds model (equal_words a b) = (number a =? number b) /\ holds model (at_most a b) = (number a <=? number b).
  Proof.
    split; [|unfold at_most; rewrite holds_not, holds_sign, adder_sound; cbn [holds]; lia].
    unfold equal_words; apply eq_iff_eq_true;
      rewrite holds_and, forallb_forall, <- Forall_forall, Forall_map, Forall_forall, Z.eqb_eq.
    split.
    - intro each; apply (bits_agree (reach a b)); try (unfold reach; lia); intros k ?.
      apply xorb_eq, negb_true_iff; rewrite <- holds_xor, <- holds_not; apply each, in_seq; lia.
    - intros alike k _; now rewrite holds_not, holds_xor, !word_bits_sound, alike, xorb_nilpotent.
  Qed.
End Words.
