(** A sort is any type, finite or not, with a test for equality. *)

From Coq Require Export Bool ZArith List ClassicalEpsilon Rdefinitions.
From Coq Require Import Eqdep_dec.
Export ListNotations.
#[global] Open Scope Z_scope.

Class Sort (A : Type) := same : forall a b : A, {a = b} + {a <> b}.

Definition equal {A} `{Sort A} (a b : A) : bool := if same a b then true else false.

(** Classically every statement has a truth value, so every type is a sort and every set of lists
    is a function to [bool]. Such values do not compute. *)
Definition decide (P : Prop) : bool := if excluded_middle_informative P then true else false.
Definition any_sort A : Sort A := fun a b => excluded_middle_informative (a = b).

(** The characters of SMT-LIB. *)
Definition is_code (n : Z) : bool := (0 <=? n) && (n <=? 196607).
Record char := { code : Z; code_bounded : is_code code = true }.

(** The character with this code, or with code 0 if there is none. *)
Definition character (n : Z) : char :=
  match Sumbool.sumbool_of_bool (is_code n) with
  | left bounded => {| code := n; code_bounded := bounded |}
  | right _ => {| code := 0; code_bounded := eq_refl |}
  end.

Lemma code_injective a b : code a = code b -> a = b.
Proof. destruct a, b; cbn; intros <-; f_equal; apply UIP_dec, bool_dec. Qed.

#[global] Instance char_sort : Sort char := fun a b =>
  match Z.eq_dec (code a) (code b) with
  | left alike => left (code_injective a b alike)
  | right unlike => right (fun alike => unlike (f_equal code alike))
  end.
#[global] Instance bool_sort : Sort bool := bool_dec.
#[global] Instance int_sort : Sort Z := Z.eq_dec.
#[global] Instance real_sort : Sort R := any_sort R.
#[global] Instance list_sort A `{Sort A} : Sort (list A) := list_eq_dec same.
#[global] Instance function_sort A B : Sort (A -> B) := any_sort (A -> B).
