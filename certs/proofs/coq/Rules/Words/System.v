(** Systems of word equations, their solutions and measure, and their normalisation ([system.rs]).
    Definitions only. *)

From Seq Require Export Facts.Reflection.
Local Open Scope nat_scope.

Record monoid := {
  matrix :> Type;
  one : matrix;
  times : matrix -> matrix -> matrix;
  one_times m : times one m = m;
  times_one m : times m one = m;
  times_assoc k m n : times (times k m) n = times k (times m n) }.
Arguments one {_}. Arguments times {_}.

Inductive end_ := Front | Back.
Definition at_end {A} e (w : list A) := hd_error (match e with Front => w | Back => rev w end).
Definition attach {A} e (a : A) w := match e with Front => a :: w | Back => w ++ [a] end.
Definition both {A B} (f : A -> B) (sides : A * A) := (f (fst sides), f (snd sides)).
Definition update {A} (f : nat -> A) x a y := if y =? x then a else f y.

(** * The order of measures *)

Definition is_lower (m n : nat * nat * nat) :=
  let '(m1, m2, m3) := m in let '(n1, n2, n3) := n in
  m1 < n1 \/ m1 = n1 /\ (m2 < n2 \/ m2 = n2 /\ m3 < n3).

(** No greater, and lower if [strictly]. *)
Definition descends (strictly : bool) m n := is_lower m n \/ strictly = false /\ m = n.

Section Systems.
  Context {M : monoid}.

  (** * Systems *)

  (** A letter is its number with its matrix. Values may hold letters that the equations do not. *)
  Record letter := { number : nat; matrix_of : M }.
  Inductive symbol := Letter (a : letter) | Var (x : nat).
  #[global] Instance letter_sort : Sort letter := any_sort letter.
  #[global] Instance symbol_sort : Sort symbol := any_sort symbol.
  Local Notation word := (list symbol).

  Inductive end_letter := Any | Is (a : letter) | Not (a : letter).
  Record knowledge := { images : M -> Prop; is_filled : bool; ends : end_ -> end_letter }.
  Record system := { equations : list (word * word); known : nat -> knowledge }.

  Definition variables_in (w : word) := flat_map (fun s => match s with Var x => [x] | _ => [] end) w.
  Definition symbols S := flat_map (fun sides => fst sides ++ snd sides) (equations S).
  Definition size S := length (symbols S).
  Definition occurs x S := In x (variables_in (symbols S)).

  (** * Solutions *)

  Definition value (values : nat -> list letter) (w : word) :=
    flat_map (fun s => match s with Letter a => [a] | Var x => values x end) w.
  Definition image (u : list letter) := fold_right (fun a => times (matrix_of a)) one u.

  Definition has_end e (u : list letter) known_end :=
    match known_end with Any => True | Is a => at_end e u = Some a | Not a => at_end e u <> Some a end.
  Definition fits u k :=
    images k (image u) /\ (is_filled k = true -> u <> []) /\ forall e, has_end e u (ends k e).
  Definition holds values (sides : word * word) := value values (fst sides) = value values (snd sides).
  Definition solves values S := Forall (holds values) (equations S) /\ forall x, fits (values x) (known S x).

  (** The total length of the variables' values, then the number of variables, then the length of
      the equations with the values put in. The variables are those that occur. *)
  Definition measure (values : nat -> list letter) S :=
    let variables := nodup Nat.eq_dec (variables_in (symbols S)) in
    (list_sum (map (fun x => length (values x)) variables), length variables,
     length (value values (symbols S))).

  (** * What a step must do *)

  Record case := { result : system; is_shorter : bool }.

  (** Each solution gives a solution of some case, of no greater measure, and of a lower one if
      the case is marked as shorter. *)
  Definition covers (cases : case -> Prop) S :=
    forall values, solves values S ->
    exists c new, cases c /\ solves new (result c) /\
                  descends (is_shorter c) (measure new (result c)) (measure values S).

  (** * Normalisation *)

  Definition with_equations S new := {| equations := new; known := known S |}.

  Definition rename_symbol f (g : nat -> nat) s :=
    match s with Letter a => Letter (f a) | Var x => Var (g x) end.
  Definition rename_end f known_end :=
    match known_end with Any => Any | Is a => Is (f a) | Not a => Not (f a) end.
  Definition renamed f (new old : nat -> nat) S := {|
    equations := map (both (map (rename_symbol f new))) (equations S);
    known x := let k := known S (old x) in
               {| images := images k; is_filled := is_filled k; ends e := rename_end f (ends k e) |} |}.

  Definition says_less less k :=
    (forall m, images k m -> images less m) /\ (is_filled less = true -> is_filled k = true) /\
    forall e, ends less e = Any \/ ends less e = ends k e.

  (** Any sequence of the moves that [System::normalised] makes. It forgets the variables and the
      end letters that no longer occur. *)
  Inductive normalises S : system -> Prop :=
  | cancel_ends above below prefix suffix l r :
      equations S = above ++ (prefix ++ l ++ suffix, prefix ++ r ++ suffix) :: below ->
      normalises S (with_equations S (above ++ (l, r) :: below))
  | drop_trivial above below :
      equations S = above ++ ([], []) :: below -> normalises S (with_equations S (above ++ below))
  | renumber f new old :
      (forall a, matrix_of (f a) = matrix_of a) -> (forall a b, f a = f b -> a = b) ->
      (forall x, old (new x) = x) -> normalises S (renamed f new old S)
  | forget T :
      equations T = equations S -> (forall x, says_less (known T x) (known S x)) -> normalises S T
  | and_then T U : normalises S T -> normalises T U -> normalises S U.

  (** Different letters at one end, or a letter against an empty side. *)
  Definition clashes (l r : word) :=
    (exists e a b, at_end e l = Some (Letter a) /\ at_end e r = Some (Letter b) /\ a <> b) \/
    (l = [] \/ r = []) /\ exists a, In (Letter a) (l ++ r).
  Definition is_absurd S :=
    (exists x, forall m, ~ images (known S x) m) \/ exists l r, In (l, r) (equations S) /\ clashes l r.

  (** [cancelled] as the code has it. *)
  Fixpoint without_prefix (l r : word) :=
    match l, r with
    | s :: l2, t :: r2 => if equal s t then without_prefix l2 r2 else (l, r)
    | _, _ => (l, r)
    end.
  Definition cancelled l r :=
    let (l, r) := without_prefix l r in both (@rev _) (without_prefix (rev l) (rev r)).

  (** What is true of each equation that normalisation leaves: see [Normal]. *)
  Definition is_normal (l r : word) := (forall e, at_end e l <> at_end e r) /\ ~ clashes l r.
End Systems.

Arguments letter : clear implicits. Arguments symbol : clear implicits.
Arguments knowledge : clear implicits. Arguments system : clear implicits. Arguments case : clear implicits.
Notation word M := (list (symbol M)).
