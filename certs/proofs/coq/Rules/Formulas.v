(** Formulas over any atoms, and the constructors of [core/ir/src/build.rs] that fold them. *)

From Seq Require Export Facts.Reflection Rules.Canonical.

Inductive formula (A : Type) :=
| Const (b : bool) | Atom (a : A) | Not (f : formula A)
| And (parts : list (formula A)) | Or (parts : list (formula A))
| Iff (f g : formula A) | Ite (c f g : formula A).
Arguments Const {A}. Arguments Atom {A}. Arguments Not {A}. Arguments And {A}.
Arguments Or {A}. Arguments Iff {A}. Arguments Ite {A}.

#[global] Instance formula_sort A `{Sort A} : Sort (formula A).
Proof.
  unfold Sort in *; fix again 1; decide equality; try apply bool_dec; apply list_eq_dec, again.
Defined.

Section Meaning.
  Context {A : Type} (model : A -> bool).

  Fixpoint holds (f : formula A) : bool :=
    match f with
    | Const b => b
    | Atom a => model a
    | Not f => negb (holds f)
    | And parts => forallb holds parts
    | Or parts => existsb holds parts
    | Iff f g => eqb (holds f) (holds g)
    | Ite c f g => if holds c then holds f else holds g
    end.

  Definition all_hold (clauses : list (list (formula A))) := forallb (existsb holds) clauses = true.

  Definition not_ (f : formula A) := match f with Const b => Const (negb b) | Not g => g | _ => Not f end.
  Definition signed f (positive : bool) := if positive then f else not_ f.
  Fixpoint strip_not (f : formula A) :=
    match f with Not g => (fst (strip_not g), negb (snd (strip_not g))) | _ => (f, true) end.

  Lemma holds_not f : holds (not_ f) = negb (holds f).
  Proof. destruct f; cbn; now rewrite ?negb_involutive. Qed.
  Lemma holds_signed f positive : holds (signed f positive) = eqb (holds f) positive.
  Proof. destruct positive; cbn; rewrite ?holds_not; now destruct (holds f). Qed.
  Lemma holds_stripped f : holds f = eqb (holds (fst (strip_not f))) (snd (strip_not f)).
  Proof.
    assert (plain : forall b, b = eqb b true) by now intros [].
    induction f as [| |f IH| | | |]; try apply plain.
    cbn; rewrite IH; now destruct (holds (fst _)), (snd _).
  Qed.

  Context `{Sort A} `{Precedence (formula A)}.

  Definition junction (make : list (formula A) -> formula A) (neutral : bool) parts :=
    if in_dec same (Const (negb neutral)) parts then Const (negb neutral)
    else match canonical (nodup same (remove same (Const neutral) parts)) with
         | [] => Const neutral
         | [only] => only
         | kept => make kept
         end.
  Definition and_ := junction And true.
  Definition or_ := junction Or false.
  Definition eq_ (f g : formula A) :=
    if same f g then Const true else if precedes f g then Iff f g else Iff g f.

  Lemma holds_junction make neutral parts :
    (forall s, holds (make s) = neutral <-> forall f, In f s -> holds f = neutral) ->
    holds (junction make neutral parts) = holds (make parts).
  Proof.
    intro meaning.
    enough (holds (junction make neutral parts) = neutral <-> holds (make parts) = neutral)
      by (clear meaning; destruct (holds (junction _ _ _)), (holds (make _)), neutral; intuition).
    rewrite meaning; unfold junction; destruct (in_dec _ _ _) as [absorbing|_].
    { split; [now destruct neutral | intro each; apply each, absorbing]. }
    set (kept := canonical _); transitivity (forall f, In f kept -> holds f = neutral).
    - destruct kept as [|f [|g s]];
        [easy | split; [now intros ? ? [<-|[]] | intro each; apply each; now left] | apply meaning].
    - subst kept; split; intros each f inside.
      + destruct (same f (Const neutral)) as [->|]; [easy|].
        now apply each, in_canonical, nodup_In, in_in_remove.
      + apply each; now apply in_canonical, nodup_In, in_remove in inside.
  Qed.

  Lemma holds_and parts : holds (and_ parts) = forallb holds parts.
  Proof. apply (holds_junction And); intro; apply forallb_forall. Qed.
  Lemma holds_or parts : holds (or_ parts) = existsb holds parts.
  Proof.
    apply (holds_junction Or); intro s; cbn; rewrite <- Forall_forall.
    induction s; cbn; [easy|]; now rewrite orb_false_iff, Forall_cons_iff, IHs.
  Qed.
  Lemma holds_eq f g : holds (eq_ f g) = eqb (holds f) (holds g).
  Proof.
    unfold eq_; destruct (same f g) as [->|]; [|destruct (precedes f g)]; cbn; now repeat destruct (holds _).
  Qed.
End Meaning.

#[global] Instance nat_sort : Sort nat := Nat.eq_dec.
