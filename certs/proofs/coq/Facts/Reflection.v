(** Turns a generated statement, which is a [bool], into the proposition that it stands for. *)

From Coq Require Export Lia ZifyBool Classical FunctionalExtensionality Setoid.
From Seq Require Export Meaning.

Lemma equal_spec {A} `{Sort A} (a b : A) : reflect (a = b) (equal a b).
Proof. unfold equal; destruct (same a b); now constructor. Qed.

Lemma equal_true {A} `{Sort A} (a b : A) : equal a b = true <-> a = b.
Proof. symmetry; apply reflect_iff, equal_spec. Qed.

Lemma equal_refl {A} `{Sort A} (a : A) : equal a a = true.
Proof. now apply equal_true. Qed.

Lemma equal_int (i j : Z) : equal i j = (i =? j).
Proof. destruct (equal_spec i j); lia. Qed.

Lemma decide_true P : decide P = true <-> P.
Proof. unfold decide; destruct (excluded_middle_informative P); intuition discriminate. Qed.

Class Reflects (b : bool) (P : Prop) : Prop := reflects : b = true <-> P.
#[global] Hint Mode Reflects + - : typeclass_instances.

Section Connectives.
  Context (a b c : bool) (P Q S : Prop) (Ha : Reflects a P) (Hb : Reflects b Q) (Hc : Reflects c S).
  Local Ltac cases := unfold Reflects in *; rewrite <- ?Ha, <- ?Hb, <- ?Hc.

  Lemma reflects_and : Reflects (a && b) (P /\ Q).
  Proof using Ha Hb. cases; apply andb_true_iff. Qed.
  Lemma reflects_or : Reflects (a || b) (P \/ Q).
  Proof using Ha Hb. cases; apply orb_true_iff. Qed.
  Lemma reflects_implies : Reflects (implb a b) (P -> Q).
  Proof using Ha Hb. cases; apply implb_true_iff. Qed.
  Lemma reflects_not : Reflects (negb a) (~ P).
  Proof using Ha. cases; clear; destruct a; cbn; intuition discriminate. Qed.
  Lemma reflects_iff : Reflects (equal a b) (P <-> Q).
  Proof using Ha Hb. cases; rewrite equal_true; apply eq_iff_eq_true. Qed.
  Lemma reflects_if : Reflects (if a then b else c) ((P -> Q) /\ (~ P -> S)).
  Proof using Ha Hb Hc. cases; clear; destruct a; intuition discriminate. Qed.
End Connectives.

Lemma reflects_exists {A} (p : A -> bool) (P : A -> Prop) :
  (forall a, Reflects (p a) (P a)) -> Reflects (exists_ p) (exists a, P a).
Proof. intro each; unfold Reflects, exists_ in *; rewrite decide_true; now setoid_rewrite each. Qed.

#[global] Hint Extern 0 (Reflects ?b _) =>
  lazymatch b with
  | _ && _ => eapply reflects_and
  | _ || _ => eapply reflects_or
  | implb _ _ => eapply reflects_implies
  | negb _ => eapply reflects_not
  | @equal bool _ _ _ => eapply reflects_iff
  | equal ?x ?y => exact (equal_true x y)
  | if _ then _ else _ => eapply reflects_if
  | exists_ _ => eapply reflects_exists; intro; cbv beta
  | ?i <=? ?j => exact (Z.leb_le i j)
  | ?i <? ?j => exact (Z.ltb_lt i j)
  | real_le ?x ?y => exact (decide_true (x <= y)%R)
  | real_lt ?x ?y => exact (decide_true (x < y)%R)
  | _ => exact (iff_refl (b = true))
  end : typeclass_instances.

(** Opens a statement: introduces its variables under their own names, and leaves a proposition.
    The condition of an [if] that gives no formula stays a [bool]. *)
Ltac statement :=
  red; intros; cbv zeta;
  lazymatch goal with |- ?b = true => refine (proj2 (@reflects b _ _) _) end;
  unfold seq_in_re, seq_unit, seq_rev, seq_map, seq_filter, char_to_int.

(** Splits on the condition of an innermost [if]. *)
Ltac case_if :=
  match goal with
  | |- context [if ?c then _ else _] =>
      lazymatch c with
      | context [if _ then _ else _] => fail
      | equal ?a ?b => destruct (equal_spec a b)
      | _ => destruct c eqn:?
      end
  end.
