(** A bit-vector is its unsigned number. The reader reduces its operators to arithmetic between these two. *)

From Coq Require Import Lia.
From Seq Require Export Meaning.

Definition modulus (width : nat) := 2 ^ Z.of_nat width.

(** [unsigned] is [char.to_int]. *)
Record bit_vector (width : nat) := { unsigned : Z; unsigned_bounded : 0 <= unsigned < modulus width }.
Arguments unsigned {width}.

Lemma modulus_positive width : 0 < modulus width.
Proof. apply Z.pow_pos_nonneg; lia. Qed.

Definition int2bv width n : bit_vector width :=
  {| unsigned := n mod modulus width; unsigned_bounded := Z.mod_pos_bound _ _ (modulus_positive width) |}.

Lemma unsigned_injective width (a b : bit_vector width) : unsigned a = unsigned b -> a = b.
Proof. destruct a, b; cbn; intros <-; f_equal; apply Classical_Prop.proof_irrelevance. Qed.

#[global] Instance bit_vector_sort width : Sort (bit_vector width) := fun a b =>
  match Z.eq_dec (unsigned a) (unsigned b) with
  | left alike => left (unsigned_injective width a b alike)
  | right unlike => right (fun alike => unlike (f_equal unsigned alike))
  end.
