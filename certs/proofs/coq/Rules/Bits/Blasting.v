(** The rule [define] on bits, as [rules/bits/mod.rs] turns terms into words. *)

From Seq Require Import BitVectors Rules.Bits.Arithmetic Rules.Define.Connectives.

(** [Named] is any term of that width that is no numeral. *)
Inductive vector := Named (width name : nat) | Literal (width : nat) (n : Z).
Inductive atom := BitOf (width name position : nat) | Unrelated (name : nat).

(** [Code] is a bit-vector or its [char.to_int]. *)
Inductive term :=
| Numeral (n : Z) | Code (v : vector) | Add (parts : list term) | Mul (a b : term)
| Div (a b : term) | Mod (a b : term) | Choice (c : condition) (a b : term)
with condition := Always | All (parts : list condition) | Equal (a b : term) | AtMost (a b : term).

#[global] Instance atom_sort : Sort atom.
Proof. intros a b; decide equality; apply Nat.eq_dec. Defined.

Fixpoint same_term (a b : term) : {a = b} + {a <> b} with same_condition (a b : condition) : {a = b} + {a <> b}.
Proof.
  - decide equality; [apply Z.eq_dec | decide equality; auto using Nat.eq_dec, Z.eq_dec | apply list_eq_dec, same_term].
  - decide equality; apply list_eq_dec, same_condition.
Defined.

Notation "'try' x := first 'in' next" := (match first with Some x => next | None => None end)
  (at level 200, x pattern, next at level 200, only parsing).

Definition width_of v := match v with Named width _ | Literal width _ => width end.
Definition bit_of v k : formula atom :=
  match v with Named width name => Atom (BitOf width name k) | Literal _ n => Const (Z.testbit n (Z.of_nat k)) end.
Definition bits v := map (bit_of v) (seq 0 (width_of v)).

Fixpoint constant size n : word atom :=
  match size with O => Sign (Const (Z.odd n)) | S less => Bit (Const (Z.odd n)) (constant less (Z.div2 n)) end.

Section Blaster.
  Context `{Precedence (formula atom)} `{Precedence term}.

  (** One level of [Blaster], given what it does with the terms and the conditions below. *)
  Section Level.
    Context (word_of : term -> option (word atom)) (formula_of : condition -> option (formula atom)).

    Definition plus total t :=
      match t with
      | Mul a b =>
          try x := word_of a in try y := word_of b in
          Some (if precedes a b then add_product total 0 x y else add_product total 0 y x)
      | _ => try x := word_of t in Some (add total x ZERO)
      end.
    Fixpoint plus_all total parts :=
      match parts with [] => Some total | t :: later => try next := plus total t in plus_all next later end.

    Definition division t :=
      match t with
      | Div a b => try x := word_of a in try y := word_of b in Some (fst (divide x y))
      | Mod a b => try x := word_of a in try y := word_of b in Some (snd (divide x y))
      | _ => None
      end.
    Definition is_guarded c t :=
      match t with
      | Div _ b | Mod _ b =>
          if same_condition c (Equal b (Numeral 0)) then true
          else if same_condition c (Equal (Numeral 0) b) then true else false
      | _ => false
      end.

    Definition bitwise parts :=
      match parts with
      | [Add [a; b]; Mul (Numeral factor) c] =>
          try gate := if factor =? -1 then Some either else if factor =? -2 then Some xor else None in
          try x := word_of a in try y := word_of b in try z := word_of c in
          if same (zip both x y) z then Some (zip gate x y) else None
      | _ => None
      end.

    Definition build t :=
      match t with
      | Numeral n => Some (trim (constant (Z.to_nat (Z.log2 (Z.abs n) + 1)) n))
      | Code v => Some (trim (fold_right Bit (Sign ZERO) (bits v)))
      | Add parts => match bitwise parts with Some x => Some x | None => plus_all (Sign ZERO) parts end
      | Mul _ _ => plus (Sign ZERO) t
      | Div _ b | Mod _ b => match b with Numeral n => if n =? 0 then None else division t | _ => None end
      | Choice c a b =>
          try f := formula_of c in
          if same f ONE then word_of a else
          try y := if is_guarded c b then division b else word_of b in
          try x := if same f ZERO then Some (Sign ZERO) else word_of a in
          Some (zip (choose f) x y)
      end.

    Fixpoint formulas_of parts :=
      match parts with
      | [] => Some []
      | c :: later => try f := formula_of c in option_map (cons f) (formulas_of later)
      end.
    Definition build_formula c :=
      match c with
      | Always => Some ONE
      | All parts => option_map and_ (formulas_of parts)
      | Equal a b => try x := word_of a in try y := word_of b in Some (equal_words x y)
      | AtMost a b => try x := word_of a in try y := word_of b in Some (at_most x y)
      end.
  End Level.

  Fixpoint word_of depth t := match depth with O => None | S less => build (word_of less) (formula_of less) t end
  with formula_of depth c :=
    match depth with O => None | S less => build_formula (word_of less) (formula_of less) c end.

  (** The clauses for a term [v] whose bits are those of a word. *)
  Definition wired v x := flat_map (fun k => equivalence (bit_of v k) (bit x k)) (seq 0 (width_of v)).

  (** * Soundness *)

  Context `{ByZero} (vectors : forall width, nat -> bit_vector width) (unrelated : nat -> bool).

  Definition code_of v :=
    match v with Named width name => unsigned (vectors width name) | Literal width n => unsigned (int2bv width n) end.
  Definition bit_formula n k := 1 <=? mod_ (div_ n (modulus k)) (-2).
  Definition model a :=
    match a with BitOf width name k =>
      bit_formula (unsigned (vectors width name)) k | Unrelated name => unrelated name end.

  Fixpoint value t : Z :=
    match t with
    | Numeral n => n
    | Code v => code_of v
    | Add parts => fold_right Z.add 0 (map value parts)
    | Mul a b => value a * value b
    | Div a b => div_ (value a) (value b)
    | Mod a b => mod_ (value a) (value b)
    | Choice c a b => if truth c then value a else value b
    end
  with truth c : bool :=
    match c with
    | Always => true
    | All parts => forallb truth parts
    | Equal a b => value a =? value b
    | AtMost a b => value a <=? value b
    end.

  Notation number := (number model).

  Theorem bit_formula_sound n k : bit_formula n k = Z.testbit n (Z.of_nat k).
  Proof.
    pose proof (modulus_positive k); unfold bit_formula, div_; destruct (Z.eqb_spec (modulus k) 0); [lia|].
    rewrite Z.sgn_pos, Z.abs_eq, Z.mul_1_l by lia; change (mod_ ?i (-2)) with (i mod 2).
    unfold modulus; rewrite <- Z.testbit_spec' by lia; now destruct (Z.testbit _ _).
  Qed.

  Lemma holds_bit_of v k : (k < width_of v)%nat -> holds model (bit_of v k) = Z.testbit (code_of v) (Z.of_nat k).
  Proof. destruct v; cbn; intro; [apply bit_formula_sound | symmetry; apply Z.mod_pow2_bits_low; lia]. Qed.

  Definition weighted (digits : nat -> Z) count :=
    fold_right Z.add 0 (map (fun k => modulus k * digits k) (seq 0 count)).

  Lemma modulus_step k : modulus (S k) = 2 * modulus k.
  Proof. unfold modulus; rewrite Nat2Z.inj_succ; apply Z.pow_succ_r, Nat2Z.is_nonneg. Qed.

  Lemma weighted_bits n count : weighted (fun k => Z.b2z (Z.testbit n (Z.of_nat k))) count = n mod modulus count.
  Proof.
    unfold weighted; induction count as [|k IH]; [now rewrite Z.mod_1_r|]; pose proof (modulus_positive k).
    rewrite seq_S, map_app, fold_right_app, modulus_step, (Z.mul_comm 2), Z.rem_mul_r, <- IH by lia;
      cbn [map fold_right Nat.add].
    rewrite Z.testbit_spec' by lia; fold (modulus k); clear; induction (map _ _) as [|a s IH]; cbn [fold_right];
      rewrite ?IH; ring.
  Qed.

  Theorem sum_of_bits_sound v (digits := fun k => if holds model (bit_of v k) then 1 else 0) :
    (forall k, 0 <= digits k <= 1) /\ code_of v = weighted digits (width_of v).
  Proof.
    subst digits; split; [intro; cbv beta; now destruct (holds model _)|].
    rewrite <- (Z.mod_small (code_of v) (modulus (width_of v))), <- weighted_bits
      by (destruct v; apply unsigned_bounded).
    unfold weighted; f_equal; apply map_ext_in; intros k (_ & ?)%in_seq; now rewrite holds_bit_of.
  Qed.

  Lemma number_bits v : number (fold_right Bit (Sign ZERO) (bits v)) = code_of v.
  Proof.
    rewrite (proj2 (sum_of_bits_sound v)); unfold bits, weighted; rewrite <- (Z.mul_1_l (number _));
      change 1 with (modulus 0) at 1.
    generalize O; induction (width_of v) as [|count IH]; intro k; [apply Z.mul_0_r|];
      cbn [seq map fold_right Words.number].
    rewrite <- IH, modulus_step; unfold digit, Z.b2z; ring.
  Qed.

  Lemma number_constant size : forall n, - modulus size <= n < modulus size -> number (constant size n) = n.
  Proof.
    induction size as [|less IH]; intros n bounds; pose proof (Z.div2_odd n); cbn [constant Words.number]; unfold digit;
      cbn [holds].
    - change (modulus 0) with 1 in bounds; destruct (Z.odd n); cbn [Z.b2z] in *; lia.
    - rewrite modulus_step in bounds; rewrite IH; destruct (Z.odd n); cbn [Z.b2z] in *; lia.
  Qed.

  Section LevelSound.
    Context word_of formula_of
      (words : forall t x, word_of t = Some x -> number x = value t)
      (formulas : forall c f, formula_of c = Some f -> holds model f = truth c).

    Ltac below :=
      repeat match goal with
             | |- context [match word_of ?t with _ => _ end] =>
                 let found := fresh in destruct (word_of t) eqn:found; [apply words in found | discriminate]
             end.

    Lemma plus_adds total t x : plus word_of total t = Some x -> number x = number total + value t.
    Proof.
      destruct t; cbn [plus]; below; intros [= <-]; try (rewrite adder_sound; cbn [holds]; congruence).
      destruct (precedes _ _); rewrite multiplier_sound; change (2 ^ _) with 1; cbn [value];
        repeat match goal with known : number _ = _ |- _ => rewrite known; clear known end; ring.
    Qed.

    Lemma plus_all_adds parts :
      forall total x, plus_all word_of total parts = Some x -> number x = number total + value (Add parts).
    Proof.
      induction parts as [|t later IH]; intros total x; cbn [plus_all]; [intros [= <-]; cbn; ring|].
      destruct (plus _ _ _) eqn:next; [|easy]; intros ->%IH; rewrite (plus_adds _ _ _ next); cbn [value map fold_right];
        ring.
    Qed.

    Lemma division_divides t x : division word_of t = Some x ->
      match t with Div _ b | Mod _ b => value b <> 0 | _ => False end -> number x = value t.
    Proof.
      destruct t as [| | | |a b|a b|]; try discriminate; cbn [division value];
        (destruct (word_of a) eqn:one, (word_of b) eqn:other; intros [= <-]);
        rewrite <- (words _ _ one), <- (words _ _ other); intro; now apply divider_sound.
    Qed.

    Lemma bitwise_adds parts x : bitwise word_of parts = Some x -> number x = value (Add parts).
    Proof.
      destruct parts as [|[| |[|a [|b []]]| | | |] [|[| | |[factor| | | | | |] c| | |] []]]; try discriminate;
        cbn [bitwise].
      destruct (Z.eqb_spec factor (-1)) as [->|_]; [|destruct (Z.eqb_spec factor (-2)) as [->|_]; [|easy]];
        below; (destruct (same _ _) as [<-|]; intros [= <-]); cbn [value map fold_right];
        [rewrite (proj1 (bitwise_sound model _ _)) | rewrite (proj2 (bitwise_sound model _ _))]; lia.
    Qed.

    Lemma guard_excludes_zero c t : is_guarded c t = true -> truth c = false ->
      match t with Div _ b | Mod _ b => value b <> 0 | _ => False end.
    Proof.
      destruct t; try discriminate; cbn [is_guarded]; repeat (destruct (same_condition _ _) as [->|_]);
        try discriminate;
        intros _ differ zero; cbn [truth] in differ; now rewrite zero in differ.
    Qed.

    Lemma build_holds t x : build word_of formula_of t = Some x -> number x = value t.
    Proof.
      destruct t as [n|v|parts|a b|a b|a b|c a b]; cbn [build].
      - intros [= <-]; rewrite number_trim; apply number_constant; unfold modulus.
        pose proof (Z.log2_nonneg (Z.abs n)); rewrite Z2Nat.id by lia.
        destruct (Z.eq_dec n 0) as [->|]; [easy|]; destruct (Z.log2_spec (Z.abs n)) as (_ & bound); [lia|].
        unfold Z.succ in bound; cbn [value]; lia.
      - intros [= <-]; now rewrite number_trim, number_bits.
      - destruct (bitwise _ _) eqn:?; [intros [= <-]; now apply bitwise_adds | apply plus_all_adds].
      - apply plus_adds.
      - destruct b as [n| | | | | |]; try discriminate; destruct (Z.eqb_spec n 0);
          [easy | intro; now apply division_divides].
      - destruct b as [n| | | | | |]; try discriminate; destruct (Z.eqb_spec n 0);
          [easy | intro; now apply division_divides].
      - destruct (formula_of c) as [f|] eqn:test; [apply formulas in test | easy];
          change (value _) with (if truth c then value a else value b).
        destruct (same f ONE) as [->|_]; [rewrite <- test; apply words|].
        destruct (if is_guarded c b then _ else _) as [y|] eqn:other; [|easy].
        destruct (if same f ZERO then _ else _) as [z|] eqn:one; intros [= <-]; rewrite number_choice, test.
        destruct (truth c) eqn:?; [destruct (same f ZERO) as [->|]; [easy | now apply words]|].
        destruct (is_guarded c b) eqn:?; [|now apply words]; apply division_divides;
          [easy | now apply (guard_excludes_zero c)].
    Qed.

    Lemma build_formula_holds c f : build_formula word_of formula_of c = Some f -> holds model f = truth c.
    Proof.
      destruct c as [|parts|a b|a b]; cbn [build_formula]; [now intros [= <-]|..].
      - destruct (formulas_of _ _) as [fs|] eqn:each; intros [= <-]; rewrite holds_and; cbn [truth].
        revert fs each; induction parts as [|c later IH]; cbn [formulas_of]; [now intros ? [= <-]|].
        destruct (formula_of c) eqn:one, (formulas_of _ later); intros ? [= <-]; cbn [forallb]; f_equal; auto.
      - below; intros [= <-]; rewrite (proj1 (comparison_sound model _ _)); now apply (f_equal2 Z.eqb).
      - below; intros [= <-]; rewrite (proj2 (comparison_sound model _ _)); now apply (f_equal2 Z.leb).
    Qed.
  End LevelSound.

  Theorem blaster_sound depth :
    (forall t x, word_of depth t = Some x -> number x = value t) /\
    (forall c f, formula_of depth c = Some f -> holds model f = truth c).
  Proof.
    induction depth as [|less (? & ?)]; [easy|]; split; [now apply build_holds | now apply build_formula_holds].
  Qed.

  Lemma wired_holds v x : code_of v = number x mod modulus (width_of v) -> all_hold model (wired v x).
  Proof.
    intro meaning; apply forallb_forall; intros clause (k & (_ & ?)%in_seq & inside)%in_flat_map.
    revert clause inside; apply forallb_forall, equivalence_holds.
    rewrite holds_bit_of, word_bits_sound, meaning by easy; apply Z.mod_pow2_bits_low; lia.
  Qed.

  (** In each of these, the first premise says which term [t] or [v] is. *)

  Theorem comparison_circuit_sound depth t c f :
    holds model t = truth c -> formula_of depth c = Some f -> all_hold model (equivalence t f).
  Proof. intros ? ?%blaster_sound; apply equivalence_holds; congruence. Qed.

  Theorem int2bv_circuit_sound depth v n x :
    code_of v = unsigned (int2bv (width_of v) (value n)) -> word_of depth n = Some x -> all_hold model (wired v x).
  Proof. intros meaning built%blaster_sound; apply wired_holds; now rewrite built. Qed.

  Theorem choice_circuit_sound depth v c a b x y :
    code_of v = (if holds model c then code_of a else code_of b) ->
    word_of depth (Code a) = Some x -> word_of depth (Code b) = Some y -> all_hold model (wired v (zip (choose c) x y)).
  Proof.
    intros meaning one%blaster_sound other%blaster_sound; apply wired_holds; rewrite number_choice, one, other;
      cbn [value].
    rewrite <- meaning, Z.mod_small; [easy | destruct v; apply unsigned_bounded].
  Qed.
End Blaster.

(** Gates on constants fold: [div -7 3] is -3. The reader's form of [x or y] gets one gate for each bit. *)
Example builds_circuits :
  let word := @word_of (fun _ _ => true) (fun _ _ => true) 5 in
  let x := Code (Named 1 0) in let y := Code (Named 1 1) in
  word (Div (Numeral (-7)) (Numeral 3)) = word (Numeral (-3)) /\
  word (Add [Add [x; y]; Mul (Numeral (-1)) (Mul x y)]) =
    Some (Bit (Or [Atom (BitOf 1 0 0); Atom (BitOf 1 1 0)]) (Sign ZERO)).
Proof. now vm_compute. Qed.
