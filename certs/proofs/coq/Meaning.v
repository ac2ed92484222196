(** The meaning of each operator. [seq.len] is [seq_len], and so on.

    Formulas are [bool], [Int] is [Z], [Real] is [R], a sequence is a list, and arrays and lambdas
    are functions. All but reals and quantifiers compute, so that [tools/bridge.py] can compare
    them with the Rust evaluator. *)

From Coq Require Import RIneq.
From Seq Require Export Sorts.

(** * Results that SMT-LIB leaves open *)

Class Outside (A : Type) := outside : list A -> Z -> A.
Class ByZero := { div_zero : Z -> Z; mod_zero : Z -> Z; quotient_zero : R -> R }.

(** * Logic, numbers and arrays *)

Definition exists_ {A} (p : A -> bool) : bool := decide (exists a, p a = true).
Definition witness {A} (default : A) (p : A -> bool) : A :=
  epsilon (inhabits default) (fun a => p a = true).

Definition div_ `{ByZero} i n := if n =? 0 then div_zero i else Z.sgn n * (i / Z.abs n).
Definition mod_ `{ByZero} i n := if n =? 0 then mod_zero i else i mod Z.abs n.
Definition quotient `{ByZero} (x y : R) := if equal y 0%R then quotient_zero x else (x / y)%R.
Definition real_le (x y : R) := decide (x <= y)%R.
Definition real_lt (x y : R) := decide (x < y)%R.
Definition to_real := IZR.
Definition to_int (x : R) := up x - 1.
Definition char_to_int := code.

Definition const {I E} (a : E) : I -> E := fun _ => a.
Definition select {I E} (x : I -> E) (z : I) := x z.
Definition store {I E} `{Sort I} (x : I -> E) z a := fun z2 => if equal z2 z then a else x z2.

(** * Sequences *)

(** The integers from [low] to [high], both included. *)
Definition range low high := map (fun k => low + Z.of_nat k) (seq 0 (Z.to_nat (high + 1 - low))).

(** The first of the integers that passes the test, or -1. *)
Definition first (test : Z -> bool) ks := match find test ks with Some k => k | None => -1 end.

Section Sequences.
  Context {A : Type}.
  Implicit Types (s t u : list A) (i k n : Z).

  Fixpoint take n s := match s with e :: t => if 0 <? n then e :: take (n - 1) t else [] | [] => [] end.
  Fixpoint drop n s := match s with _ :: t => if 0 <? n then drop (n - 1) t else s | [] => [] end.

  Definition seq_len s := Z.of_nat (length s).
  Definition positions s := range 0 (seq_len s).
  Definition seq_unit (e : A) := [e].
  Definition seq_rev s := rev s.
  Definition seq_power s n := concat (repeat s (Z.to_nat n)).
  Definition seq_extract s i n := if i <? 0 then [] else take n (drop i s).
  Definition seq_at s i := seq_extract s i 1.
  Definition seq_nth `{Outside A} s i := match seq_at s i with e :: _ => e | [] => outside s i end.
  Definition seq_update s i t :=
    if i <? 0 then s else take i s ++ take (seq_len s - i) t ++ drop (i + seq_len t) s.

  Definition seq_map {B} (f : A -> B) s := map f s.
  Definition seq_filter (p : A -> bool) s := filter p s.
  Definition seq_foldl {B} (h : B -> A -> B) b s := fold_left h s b.
  Fixpoint seq_mapi {B} (h : Z -> A -> B) k s :=
    match s with e :: t => h k e :: seq_mapi h (k + 1) t | [] => [] end.
  Fixpoint seq_foldli {B} (h : Z -> B -> A -> B) k b s :=
    match s with e :: t => seq_foldli h (k + 1) (h k b e) t | [] => b end.
End Sequences.

(** * Regexes: any sets of lists *)

Notation regex A := (list A -> bool).

Section Regexes.
  Context {A : Type}.
  Implicit Types (s t u : list A) (q r : regex A).

  Definition seq_in_re s r := r s.
  Definition seq_to_re `{Sort A} t : regex A := fun s => equal s t.
  Definition re_none : regex A := fun _ => false.
  Definition re_all : regex A := fun _ => true.
  Definition re_of_pred (p : A -> bool) : regex A := fun s => match s with [e] => p e | _ => false end.
  Definition re_allchar := re_of_pred (fun _ => true).
  Definition re_comp r : regex A := fun s => negb (r s).
  Definition re_union q r : regex A := fun s => q s || r s.
  Definition re_inter q r : regex A := fun s => q s && r s.
  Definition re_diff q r := re_inter q (re_comp r).
  Definition re_reverse r : regex A := fun s => r (rev s).
  Definition re_concat q r : regex A :=
    fun s => existsb (fun k => if q (take k s) then r (drop k s) else false) (positions s).
  Fixpoint re_power r (n : nat) : regex A :=
    match n with S m => re_concat r (re_power r m) | O => fun s => seq_len s =? 0 end.
  Definition re_loop r low high : regex A :=
    fun s => existsb (fun n => re_power r (Z.to_nat n) s) (range low high).
  (** No list needs more repetitions than it has elements. *)
  Definition re_star r : regex A := fun s => re_loop r 0 (seq_len s) s.
  Definition re_plus r := re_concat r (re_star r).
  Definition re_opt r := re_loop r 0 1.

  (** ** Searches and replacements *)

  (** The length of the shortest match of at least [least] elements at the front of [s], or -1. *)
  Definition shortest least r s := first (fun n => r (take n s)) (range least (seq_len s)).
  Definition starts r s := 0 <=? shortest 0 r s.

  Definition seq_indexof_re s r i :=
    if i <? 0 then -1 else first (fun k => starts r (drop k s)) (range i (seq_len s)).

  Fixpoint seq_replace_re s r u :=
    if starts r s then u ++ drop (shortest 0 r s) s
    else match s with e :: t => e :: seq_replace_re t r u | [] => [] end.

  (** [skip] elements are left of a match that has been replaced. *)
  Fixpoint replace_from skip s r u :=
    match s with
    | [] => []
    | e :: t =>
        if 0 <? skip then replace_from (skip - 1) t r u
        else if shortest 1 r s <? 0 then e :: replace_from 0 t r u
        else u ++ replace_from (shortest 1 r s - 1) t r u
    end.
  Definition seq_replace_re_all := replace_from 0.

  Context `{Sort A}.
  Definition seq_prefixof t s := starts (seq_to_re t) s.
  Definition seq_suffixof t s := seq_prefixof (rev t) (rev s).
  Definition seq_indexof s t i := seq_indexof_re s (seq_to_re t) i.
  Definition seq_last_indexof s t := first (fun k => seq_prefixof t (drop k s)) (rev (positions s)).
  Definition seq_contains s t := 0 <=? seq_indexof s t 0.
  Definition seq_replace s t u := seq_replace_re s (seq_to_re t) u.
  Definition seq_replace_all s t u := seq_replace_re_all s (seq_to_re t) u.
End Regexes.

(** * Pre-images, which are not SMT-LIB *)

Section Preimages.
  Context {A : Type}.
  Implicit Types (s t u : list A) (q r : regex A).

  Definition re_unmap {B} (f : A -> B) (r : regex B) : regex A := fun s => r (map f s).
  Definition re_unfilter (p : A -> bool) r : regex A := fun s => r (filter p s).

  (** What may follow [u] in [r]. *)
  Definition after u r : regex A := fun s => r (u ++ s).

  (** Either any non-empty match of [q] at the front becomes [u], or no match starts there. *)
  Fixpoint re_unreplace q u r s :=
    match s with
    | [] => r []
    | e :: t =>
        existsb (fun n => q (take n s) && after u r (drop n s)) (range 1 (seq_len s))
        || negb (starts q s) && re_unreplace q u (after [e] r) t
    end.

  Fixpoint unreplace_from skip q u r s :=
    match s with
    | [] => r []
    | e :: t =>
        if 0 <? skip then unreplace_from (skip - 1) q u r t
        else existsb (fun n => if q (take n s) then unreplace_from (n - 1) q u (after u r) t else false)
                     (range 1 (seq_len s))
             || negb (starts q s) && unreplace_from 0 q u (after [e] r) t
    end.
  Definition re_unreplace_all := unreplace_from 0.
End Preimages.

(** * Machines

    A state holds the parameters or registers too. A move reads one element, and gives what it
    writes and its target. An automaton writes nothing. *)

Record machine (Q A B : Type) := { final : Q -> bool; next : Q -> A -> list (list B * Q) }.
Arguments final {Q A B}. Arguments next {Q A B}.

Section Machines.
  Context {Q A B : Type} (m : machine Q A B).

  (** What each accepting run writes, in the order of the moves. *)
  Fixpoint outputs (state : Q) (s : list A) : list (list B) :=
    match s with
    | [] => if final m state then [[]] else []
    | e :: t => flat_map (fun move => map (app (fst move)) (outputs (snd move) t)) (next m state e)
    end.

  Definition preimage state (r : regex B) : regex A := fun s => existsb r (outputs state s).
  Definition accepted state := preimage state re_all.
  Definition relates `{Sort B} state s t := preimage state (seq_to_re t) s.
  Definition transduce state s := hd [] (outputs state s).
End Machines.

(** * Strings *)

Notation string := (list char).

Definition text (codes : list Z) : string := map character codes.
Definition between low high (c : char) := (low <=? code c) && (code c <=? high).
Definition shift low high by_ c := if between low high c then character (code c + by_) else c.

Definition re_range (s t : string) : regex char :=
  match s, t with [a], [b] => re_of_pred (between (code a) (code b)) | _, _ => re_none end.
Definition str_to_code (s : string) := match s with [c] => code c | _ => -1 end.
Definition str_from_code n := if is_code n then [character n] else [].
Definition str_is_digit (s : string) := re_of_pred (between 48 57) s.
Definition str_to_lower (s : string) := map (shift 65 90 32) s.
Definition str_to_upper (s : string) := map (shift 97 122 (-32)) s.

Fixpoint str_lt (s t : string) :=
  match s, t with
  | _, [] => false
  | [], _ :: _ => true
  | a :: s, b :: t => (code a <? code b) || (code a =? code b) && str_lt s t
  end.
Definition str_le (s t : string) := str_lt s t || equal s t.

Definition str_to_int (s : string) :=
  if (0 <? seq_len s) && forallb (between 48 57) s
  then fold_left (fun n c => 10 * n + (code c - 48)) s 0 else -1.

(** [fuel] only has to exceed the number of digits. *)
Fixpoint digits (fuel : nat) n : string :=
  match fuel with
  | O => []
  | S less => (if n <? 10 then [] else digits less (n / 10)) ++ [character (48 + n mod 10)]
  end.
Definition str_from_int n := if n <? 0 then [] else digits (S (Z.to_nat (Z.log2 n))) n.
