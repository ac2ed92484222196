(** The rule [define] on numbers, characters and bit-vectors. *)

From Seq Require Import BitVectors Rules.Linear.Sums Rules.Define.Connectives.
From Coq Require Import Rbasic_fun.
Local Open Scope Z_scope.

Definition within low high n : list (formula bool) := [Atom (low <=? n); Atom (n <=? high)].
Definition units (facts : list (formula bool)) := map (fun fact => [fact]) facts.

Theorem character_range_sound c : valid (units (within 0 196607 (code c))).
Proof. pose proof (code_bounded c); unfold valid, all_hold, is_code in *; cbn; lia. Qed.

Theorem bit_vector_range_sound width (v : bit_vector width) : valid (units (within 0 (modulus width - 1) (unsigned v))).
Proof. pose proof (unsigned_bounded _ v); unfold valid, all_hold; cbn; lia. Qed.

Lemma equation_by_order {V} `{Sort V} (number : V -> Z) a b : (forall a b, number a = number b -> a = b) ->
  valid (conjunction (Atom (equal a b)) [Atom (number a <=? number b); Atom (number b <=? number a)]).
Proof.
  intro injective; apply conjunction_holds; cbn; destruct (equal_spec a b) as [->|different]; [lia|].
  enough (number a <> number b) by lia; auto.
Qed.

Theorem integer_equation_sound (a b : Z) : valid (conjunction (Atom (equal a b)) [Atom (a <=? b); Atom (b <=? a)]).
Proof. now apply (equation_by_order (fun n => n)). Qed.

Theorem character_equation_sound (a b : char) :
  valid (conjunction (Atom (equal a b)) [Atom (code a <=? code b); Atom (code b <=? code a)]).
Proof. apply equation_by_order, code_injective. Qed.

Theorem bit_vector_equation_sound width (a b : bit_vector width) :
  valid (conjunction (Atom (equal a b)) [Atom (unsigned a <=? unsigned b); Atom (unsigned b <=? unsigned a)]).
Proof. apply equation_by_order, unsigned_injective. Qed.

Theorem real_equation_sound (a b : R) : valid (conjunction (Atom (equal a b)) [Atom (real_le a b); Atom (real_le b a)]).
Proof.
  apply conjunction_holds, eq_iff_eq_true; cbn [holds forallb]; unfold real_le.
  rewrite andb_true_r, andb_true_iff, equal_true, !decide_true; lra.
Qed.

(** The divisor is any term that the lineariser finds to be a constant other than zero. *)
Theorem division_sound `{Limit} `{Model} divisor q a k (s := k * div_ a k + mod_ a k) :
  as_divisor (sum divisor) = Some q -> value divisor = IZR k ->
  a <= s /\ s <= a /\ 0 <= mod_ a k /\ (IZR (mod_ a k) < Rabs (Q2R q))%R.
Proof.
  intros (known & nonzero)%worth_divisor given; rewrite linearisation_sound, given in known.
  rewrite <- known, <- abs_IZR in *; subst s; unfold div_, mod_; destruct (Z.eqb_spec k 0) as [->|]; [easy|].
  rewrite Z.mul_assoc, Z.sgn_abs, <- Z.div_mod by lia.
  repeat split; try apply IZR_lt; try apply Z.mod_pos_bound; lia.
Qed.

Theorem floor_sound x (t := to_real (to_int x)) : valid (units [Atom (real_le t x); Not (Atom (real_le (t + 1) x))]).
Proof.
  unfold valid, all_hold; cbn [units map forallb existsb holds]; rewrite !orb_false_r, andb_true_r; unfold real_le.
  rewrite andb_true_iff, negb_true_iff, <- not_true_iff_false, !decide_true.
  subst t; unfold to_real, to_int; rewrite minus_IZR; destruct (archimed x); lra.
Qed.

Theorem int2bv_sound `{ByZero} width n (t := unsigned (int2bv width n)) (m := mod_ n (modulus width)) :
  valid (units (within m m t)).
Proof.
  pose proof (modulus_positive width); subst t m; unfold mod_; destruct (Z.eqb_spec (modulus width) 0); [lia|].
  unfold valid, all_hold; cbn; now rewrite Z.abs_eq, Z.leb_refl by lia.
Qed.

(** The operator [char.in]. *)
Definition in_ranges (ranges : list (Z * Z)) c := existsb (fun range => between (fst range) (snd range) c) ranges.

Theorem character_set_sound `{Precedence (formula bool)} ranges c :
  valid (disjunction (Atom (in_ranges ranges c))
    (map (fun range => and_ (within (fst range) (snd range) (code c))) ranges)).
Proof.
  apply disjunction_holds; cbn [holds]; induction ranges as [|range later IH]; [easy|].
  cbn [map existsb]; rewrite <- IH, holds_and; cbn; now rewrite andb_true_r.
Qed.
