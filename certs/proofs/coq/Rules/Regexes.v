(** Regexes as they are written, their meaning, and their moves as [core/ir/src/regex] computes them.
    [Moves.v] has the theorems. *)

From Seq Require Import Facts.Languages Rules.MoveLists.

(** A machine without registers, at some parameters. A move has a guard, and then what it writes,
    as functions of the element, and its target. *)
Record automaton (A B : Type) :=
  { accepting : nat -> bool; transitions : nat -> list (move A (list (A -> B) * nat)) }.
Arguments accepting {A B}. Arguments transitions {A B}.

Definition values {A B} (output : list (A -> B)) e := map (fun f => f e) output.

Definition as_machine {A B} (m : automaton A B) : machine nat A B :=
  {| final := accepting m;
     next q e := map (fun t => (values (fst (snd t)) e, snd (snd t)))
                     (filter (fun t => fst t e) (transitions m q)) |}.

(** Arguments that are no regexes appear by their values in one model. An [id] stands for how they
    are written, since [reach] tells apart terms of equal value. The empty word has id 0. *)
Inductive term (A : Type) : Type :=
| Nothing | All | AllChar
| OfPred (id : nat) (p : A -> bool)
| Range (id : nat) (code : A -> Z) (low high : list A)
| Word (id : nat) (word : list A) (skip : nat)
| Concat (q r : term A)
| Loop (r : term A) (low : nat) (high : option nat)
| Union (rs : list (term A))
| Inter (rs : list (term A))
| Comp (r : term A)
| Reverse (r : term A)
| Reach (p z : term A)
| State (id : nat) (m : automaton A A) (state : nat)
| Preimage (id : nat) (B : Type) (m : automaton A B) (state : nat) (r : term B)
| Unmap (id : nat) (B : Type) (f : A -> B) (r : term B)
| Unfilter (id : nat) (p : A -> bool) (r : term A)
| Unreplace (id : nat) (q : term A) (u : list A) (r : term A)
| UnreplaceAll (id : nat) (q : term A) (u : list A) (r : term A)
(** Any other term, such as a constant. Its moves are unknown. *)
| Other (id : nat) (value : regex A).

Arguments Nothing {A}. Arguments All {A}. Arguments AllChar {A}. Arguments OfPred {A}. Arguments Range {A}.
Arguments Word {A}. Arguments Concat {A}. Arguments Loop {A}. Arguments Union {A}. Arguments Inter {A}.
Arguments Comp {A}. Arguments Reverse {A}. Arguments Reach {A}. Arguments State {A}.
Arguments Preimage {A} id {B}. Arguments Unmap {A} id {B}. Arguments Unfilter {A}. Arguments Unreplace {A}.
Arguments UnreplaceAll {A}. Arguments Other {A}.

#[global] Instance term_sort A : Sort (term A) := any_sort (term A).

Definition epsilon {A} : term A := Word 0 [] 0.

(** What the checker keeps, in [Cache]. *)
Class Cache := {
  (** The moves of each regex. Where they are unknown, any list. *)
  moves : forall {A}, term A -> list (move A (term A));
  (** The states that the search from a regex finds. *)
  states : forall {A}, term A -> list (term A);
  (** Sorts the parts of a union or an intersection, and drops repeats. *)
  canonical : forall {A}, list (term A) -> list (term A);
  canonical_keeps : forall A (rs : list (term A)) r, In r (canonical rs) <-> In r rs }.

(** * Meaning *)

Fixpoint language `{Cache} {A} (r : term A) : regex A :=
  match r with
  | Nothing => re_none
  | All => re_all
  | AllChar => re_allchar
  | OfPred _ p => re_of_pred p
  | Range _ code [a] [b] => re_of_pred (fun c => (code a <=? code c) && (code c <=? code b))
  | Range _ _ _ _ => re_none
  | Word _ word skip => @seq_to_re A (any_sort A) (skipn skip word)
  | Concat q r => re_concat (language q) (language r)
  | Loop r low (Some high) => re_loop (language r) (Z.of_nat low) (Z.of_nat high)
  | Loop r low None => re_concat (re_power (language r) low) (re_star (language r))
  | Union rs => fold_right re_union re_none (map language rs)
  | Inter rs => fold_right re_inter re_all (map language rs)
  | Comp r => re_comp (language r)
  | Reverse r => re_reverse (language r)
  | Reach p z => reach moves p z
  | State _ m state => accepted (as_machine m) state
  | Preimage _ m state r => preimage (as_machine m) state (language r)
  | Unmap _ f r => re_unmap f (language r)
  | Unfilter _ p r => re_unfilter p (language r)
  | Unreplace _ q u r => re_unreplace (language q) u (language r)
  | UnreplaceAll _ q u r => re_unreplace_all (language q) u (language r)
  | Other _ value => value
  end.

Lemma range_of_characters `{Cache} id low high : language (Range id code low high) = re_range low high.
Proof. reflexivity. Qed.

(** * [holds_empty]. At [Other] the checker fails. *)

Definition at_most (n : nat) high := match high with Some most => (n <=? most)%nat | None => true end.

Fixpoint nullable {A} (r : term A) : bool :=
  match r with
  | Nothing | AllChar | OfPred _ _ | Range _ _ _ _ => false
  | All => true
  | Word _ word skip => (length word <=? skip)%nat
  | Concat q r => nullable q && nullable r
  | Loop r low high => at_most low high && ((low =? 0)%nat || nullable r)
  | Union rs => existsb nullable rs
  | Inter rs => forallb nullable rs
  | Comp r => negb (nullable r)
  | Reach p z => equal p z
  | State _ m state => accepting m state
  | Preimage _ m state r => nullable r && accepting m state
  | Reverse r | Unfilter _ _ r | Unreplace _ _ _ r | UnreplaceAll _ _ _ r => nullable r
  | Unmap _ _ r => nullable r
  | Other _ value => value []
  end.

(** * [derive] *)

Section Targets.
  Context `{Cache} {A : Type}.
  Implicit Types (q r : term A) (rs : list (term A)).

  Fixpoint alternatives r := match r with Union rs => flat_map alternatives rs | _ => [r] end.
  Fixpoint demands r := match r with Inter rs => flat_map demands rs | _ => [r] end.

  Definition junction (op : list (term A) -> term A) neutral absorbing rs :=
    if existsb (equal absorbing) rs then absorbing
    else match canonical (remove same neutral rs) with [] => neutral | [only] => only | more => op more end.

  Definition union rs := junction Union Nothing All (flat_map alternatives rs).
  Definition inter rs := junction Inter All Nothing (flat_map demands rs).
  Definition comp r := match r with Comp q => q | Nothing => All | All => Nothing | _ => Comp r end.

  Definition followed_by r q :=
    if equal q epsilon || equal r Nothing then r else if equal r epsilon then q else Concat q r.
  Definition moves_then q r := retarget (followed_by r) (moves q).

  Definition loop_rest r low high :=
    match pred low, high with
    | _, Some 1%nat => epsilon
    | O, None => if equal r AllChar then All else Loop r 0 None
    | less, _ => Loop r less (option_map pred high)
    end.

  (** A regex as the paths from a root to some final states. *)
  Definition root r := match r with Reach p _ => p | _ => r end.
  Definition finals r := match r with Reach _ z => [z] | _ => filter nullable (states r) end.

  (** The moves into [z] from the states that [p] leads to, turned round. *)
  Definition back p z : list (move A (term A)) :=
    flat_map (fun q => retarget (fun _ => q) (filter (fun m => equal (snd m) z) (moves q))) (states p).

  Definition moves_on {B} (r : term B) (element : A -> B) := on element (moves r).

  (** Writes [output], and goes on as [op] of what is left of [r]. *)
  Definition writing {B} (output : list (A -> B)) (op : term B -> term A) (r : term B) :=
    retarget op (read Nothing moves_on r output).

  Definition constants (u : list A) := map (fun a (_ : A) => a) u.
  Definition misses q := comp (Concat q All).

  (** Either a match starts here, is replaced, and [rest] follows; or none does and [e] is copied. *)
  Definition replace_moves (op rest : term A -> term A) q u r :=
    each (writing (constants u) rest r) (moves_then q) ++
    each (writing [fun e => e] op r) (fun copied => retarget (fun z => inter [copied; z]) (moves (misses q))).
End Targets.

Definition derive `{Cache} {A} (whole : term A) : list (move A (term A)) :=
  match whole with
  | Nothing | Other _ _ => []
  | All => [(always, All)]
  | AllChar => [(always, epsilon)]
  | OfPred _ p => [(p, epsilon)]
  | Range _ code [a] [b] => [(fun c => (code a <=? code c) && (code c <=? code b), epsilon)]
  | Range _ _ _ _ => []
  | Word id word skip =>
      match skipn skip word with
      | [] => []
      | [last] => [(fun e => decide (e = last), epsilon)]
      | next :: _ => [(fun e => decide (e = next), Word id word (S skip))]
      end
  | Concat q r => moves_then q r ++ (if nullable q then moves r else [])
  | Loop r low high => if at_most (max 1 low) high then moves_then r (loop_rest r low high) else []
  | Union rs => flat_map moves rs
  | Inter rs => retarget inter (joint (map moves rs))
  | Comp r => retarget (fun taken => comp (union taken)) (subsets (moves r))
  | Reverse r => retarget (fun q => Reverse (Reach (root r) q)) (flat_map (back (root r)) (finals r))
  | Reach p z => retarget (fun q => Reach q z) (moves p)
  | State id m state => retarget (fun t => State id m (snd t)) (transitions m state)
  | Preimage id m state r => each (transitions m state) (fun t => writing (fst t) (Preimage id m (snd t)) r)
  | Unmap id f r => writing [f] (Unmap id f) r
  | Unfilter id p r => guarded p (writing [fun e => e] (Unfilter id p) r) ++ [(unless p, whole)]
  | Unreplace id q u r => replace_moves (Unreplace id q u) (fun rest => rest) q u r
  | UnreplaceAll id q u r => replace_moves (UnreplaceAll id q u) (UnreplaceAll id q u) q u r
  end.

(** * When the moves are known *)

(** [P] holds of the regexes whose moves [derive] relies on. [Reach] means what its moves say, so it
    relies on none. *)
Definition uses `{Cache} (P : forall B, term B -> Prop) {A} (whole : term A) : Prop :=
  let written B output r := all_read (A := A) Nothing (fun q _ => P B q) moves_on r output in
  match whole with
  | Concat q r => P A q /\ (nullable q = true -> P A r)
  | Loop r low high => at_most (max 1 low) high = true -> P A r
  | Union rs | Inter rs => forall r, In r rs -> P A r
  | Comp r => P A r
  | Reverse r => forall q, path moves (root r) q -> In q (states (root r)) /\ P A q
  | Preimage _ m state r =>
      forall guard output next, In (guard, (output, next)) (transitions m state) -> written _ output r
  | Unmap _ f r => written _ [f] r
  | Unfilter _ _ r => written A [fun e => e] r
  | Unreplace _ q u r | UnreplaceAll _ q u r =>
      written A (constants u) r /\ written A [fun e => e] r /\
      (forall e z, takes (read Nothing moves_on r (constants u)) e z -> P A q) /\
      (forall e z, takes (read Nothing moves_on r [fun e : A => e]) e z -> P A (misses q))
  | Other _ _ => False
  | _ => True
  end.

(** The moves of [r] were derived from known ones, in calls nested at most [depth] deep, and merged.
    Their order and how their guards are written are left open. *)
Fixpoint known `{Cache} (depth : nat) A (r : term A) : Prop :=
  match depth with
  | O => False
  | S less => uses (known less) r /\ forall e q, takes (moves r) e q <-> takes (merge Nothing (derive r)) e q
  end.
