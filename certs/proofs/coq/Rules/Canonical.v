(** The canonical order of terms. It comes from fingerprints, so here it is any test at all. *)

From Coq Require Import List.
From Coq Require Export Permutation.
Import ListNotations.

Class Precedence (T : Type) := precedes : T -> T -> bool.

Section Order.
  Context {T : Type} `{Precedence T}.

  Fixpoint place (t : T) (s : list T) :=
    match s with u :: rest => if precedes t u then t :: s else u :: place t rest | [] => [t] end.
  Definition canonical := fold_right place [].

  Lemma place_permutes t s : Permutation (place t s) (t :: s).
  Proof. induction s as [|u s IH]; cbn; [easy|]; destruct (precedes t u); [easy|]; rewrite IH; constructor. Qed.

  Lemma canonical_permutes s : Permutation (canonical s) s.
  Proof. induction s; cbn; [easy|]; rewrite place_permutes; now constructor. Qed.

  Lemma in_canonical t s : In t (canonical s) <-> In t s.
  Proof. split; apply Permutation_in; [|symmetry]; apply canonical_permutes. Qed.
End Order.
