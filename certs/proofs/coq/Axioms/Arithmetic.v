(** Products, quotients and remainders of unknowns. *)

From Seq Require Import Statements Facts.Languages.
From Coq Require Import RIneq Lra.

(** * The definitions are those of SMT-LIB *)

Lemma div_mod_euclidean `{ByZero} i n : n <> 0 -> i = n * div_ i n + mod_ i n /\ 0 <= mod_ i n < Z.abs n.
Proof.
  intro; unfold div_, mod_; case_if; [lia|]; split; [|apply Z.mod_pos_bound; lia].
  rewrite Z.mul_assoc, Z.sgn_abs; apply Z.div_mod; lia.
Qed.

Lemma div_mod_unique `{ByZero} i n q r : i = n * q + r -> 0 <= r < Z.abs n -> div_ i n = q /\ mod_ i n = r.
Proof.
  intros; destruct (div_mod_euclidean i n); [lia|].
  assert (div_ i n = q) by nia; lia.
Qed.

Lemma to_int_floor x : (to_real (to_int x) <= x < to_real (to_int x) + 1)%R.
Proof. unfold to_real, to_int; rewrite minus_IZR; destruct (archimed x); lra. Qed.

Lemma to_int_greatest x n : (to_real n <= x)%R <-> n <= to_int x.
Proof.
  pose proof (to_int_floor x); unfold to_real in *; split; [intro | intros ?%IZR_le; lra].
  apply Z.lt_succ_r, lt_IZR; rewrite succ_IZR; lra.
Qed.

Lemma quotient_inverts `{ByZero} (x y : R) : (y = 0 \/ x = y * quotient x y)%R.
Proof. unfold quotient; case_if; [now left | right; now field]. Qed.

(** * The axioms *)

Theorem mod_wraps : Statement.mod_wraps.
Proof.
  statement; intro; destruct (div_mod_euclidean i n) as (_ & ?); [lia|]; repeat split; [lia..|]; intros.
  apply (div_mod_unique i n (if i <? 0 then -1 else if i <? n then 0 else 1)); repeat case_if; lia.
Qed.

Theorem quotient_remainder : Statement.quotient_remainder.
Proof. statement; pose proof (div_mod_euclidean i n); lia. Qed.

Lemma real_product_sign (x y : R) :
  ((0 <= x /\ 0 <= y \/ x <= 0 /\ y <= 0 -> 0 <= x * y) /\
   (0 <= x /\ y <= 0 \/ x <= 0 /\ 0 <= y -> x * y <= 0) /\
   (0 <= x * y <= 0 -> 0 <= x <= 0 \/ 0 <= y <= 0))%R.
Proof. repeat split; [nra..|]; intro; destruct (Rmult_integral x y); lra. Qed.

Lemma int_le_as_real i j : i <= j <-> (to_real i <= to_real j)%R.
Proof. split; [apply IZR_le | apply le_IZR]. Qed.

Lemma int_equal_as_real i j : i = j <-> to_real i = to_real j.
Proof. split; [now intros -> | apply eq_IZR]. Qed.

(** A statement has a case for each way to make the operands integers or reals. *)
Ltac each_sort := red; repeat apply conj; intros; refine (proj2 (@reflects _ _ _) _).

Theorem product_sign : Statement.product_sign.
Proof.
  each_sort; rewrite ?int_le_as_real; unfold to_real; rewrite ?mult_IZR; apply real_product_sign.
Qed.

Theorem real_quotient : Statement.real_quotient.
Proof. each_sort; rewrite ?int_equal_as_real; apply quotient_inverts. Qed.
