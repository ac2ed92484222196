(** Values of datatypes: finite trees of constructors. [X] holds the values of all other sorts, and sequences
    stand apart from those since a size looks into them. *)

From Seq Require Export Meaning.

Inductive tree (X : Type) :=
| Construct (index : nat) (fields : list (tree X)) | Sequence (elements : list (tree X)) | Plain (x : X).
Arguments Construct {X}. Arguments Sequence {X}. Arguments Plain {X}.

(** What a selector gives on a value of another constructor. *)
Class Misselected (X : Type) := misselected : nat -> nat -> tree X -> tree X.

Section Trees.
  Context {X : Type}.
  Implicit Type t : tree X.

  (** [arities] has the number of fields of each constructor of a datatype. *)
  Definition is_of (arities : list nat) t :=
    match t with Construct index fields => nth_error arities index = Some (length fields) | _ => False end.

  Definition tester index t := match t with Construct other _ => Nat.eqb index other | _ => false end.
  Definition selector `{Misselected X} index field t :=
    match t with
    | Construct other fields => if Nat.eqb index other then nth field fields t else misselected index field t
    | _ => misselected index field t
    end.

  Definition is_constructed t := match t with Construct _ _ => true | _ => false end.
  Fixpoint height t : Z :=
    match t with
    | Construct _ fields => fold_right Z.max 0 (map (fun f => if is_constructed f then height f + 1 else 0) fields)
    | _ => 0
    end.

  (** The [height] of a sequence. *)
  Fixpoint size t : Z :=
    match t with
    | Construct _ parts | Sequence parts => fold_right Z.add 0 (map (fun part => 1 + size part) parts)
    | Plain _ => 0
    end.
End Trees.
