(** The clauses that [rules/define.rs] builds, and [define] on the connectives. *)

From Seq Require Export Rules.Formulas.

Section Clauses.
  Context {A : Type}.
  Implicit Types (t c f g : formula A) (parts : list (formula A)).

  Definition equivalence f g := [[not_ f; g]; [f; not_ g]].
  Definition conjunction t parts := (t :: map not_ parts) :: map (fun part => [not_ t; part]) parts.
  Definition disjunction t parts := conjunction (not_ t) (map not_ parts).
  Definition provided c (clauses : list (list (formula A))) := map (fun clause => clause ++ [not_ c]) clauses.
  Definition choice t c f g := provided c (equivalence t f) ++ provided (not_ c) (equivalence t g).

  Definition define t :=
    match t with
    | And parts => conjunction t parts
    | Or parts => disjunction t parts
    | Ite c f g => choice t c f g
    | Iff f g => choice t f g (not_ g)
    | _ => []
    end.

  Context (model : A -> bool).
  Notation holds := (holds model).

  Lemma equivalence_holds f g : holds f = holds g -> all_hold model (equivalence f g).
  Proof. intro alike; unfold all_hold; cbn; rewrite !holds_not, alike; now destruct (holds g). Qed.

  Lemma some_negation parts : existsb holds (map not_ parts) = negb (forallb holds parts).
  Proof. induction parts as [|f parts IH]; cbn; now rewrite ?holds_not, ?IH, ?negb_andb. Qed.
  Lemma all_negations parts : forallb holds (map not_ parts) = negb (existsb holds parts).
  Proof. induction parts as [|f parts IH]; cbn; now rewrite ?holds_not, ?IH, ?negb_orb. Qed.

  Lemma conjunction_holds t parts : holds t = forallb holds parts -> all_hold model (conjunction t parts).
  Proof.
    intro meaning; unfold all_hold; cbn; rewrite some_negation, meaning, orb_negb_r.
    apply forallb_forall; intros clause (part & <- & inside)%in_map_iff; cbn; rewrite holds_not, meaning.
    destruct (forallb holds parts) eqn:each; [|easy]; now rewrite (proj1 (forallb_forall _ _) each part).
  Qed.

  Lemma disjunction_holds t parts : holds t = existsb holds parts -> all_hold model (disjunction t parts).
  Proof. intro meaning; apply conjunction_holds; now rewrite holds_not, all_negations, meaning. Qed.

  Lemma choice_holds t c f g : holds t = (if holds c then holds f else holds g) -> all_hold model (choice t c f g).
  Proof.
    intro meaning; unfold all_hold; cbn; rewrite !holds_not, meaning; now destruct (holds c), (holds f), (holds g).
  Qed.

  Theorem connective_sound t : all_hold model (define t).
  Proof.
    destruct t as [| | | | |f g|]; try easy;
      [now apply conjunction_holds | now apply disjunction_holds | apply choice_holds | now apply choice_holds].
    cbn; rewrite holds_not; now destruct (holds f), (holds g).
  Qed.
End Clauses.

(** For the other operators, an atom is written as its truth value in the model. *)
Definition valid := all_hold (fun b : bool => b).

Lemma all_atoms {T} (p : T -> bool) s : forallb (holds (fun b => b)) (map (fun t => Atom (p t)) s) = forallb p s.
Proof. induction s; cbn; congruence. Qed.
Lemma some_atom {T} (p : T -> bool) s : existsb (holds (fun b => b)) (map (fun t => Atom (p t)) s) = existsb p s.
Proof. induction s; cbn; congruence. Qed.

Theorem ite_sound {V} `{Sort V} (c : bool) (a b : V) (t := if c then a else b) :
  valid (provided (Atom c) [[Atom (equal t a)]] ++ provided (not_ (Atom c)) [[Atom (equal t b)]]).
Proof. subst t; unfold valid, all_hold; destruct c; cbn; now rewrite equal_refl, orb_true_r. Qed.

Example gives_the_clauses_of_tseitin :
  let p := Atom 0%nat in let q := Atom 1%nat in let t := And [p; Not q] in
  define t = [[t; Not p; q]; [Not t; p]; [Not t; Not q]].
Proof. reflexivity. Qed.
