(** Numeric terms as linear sums, as [linear.rs] computes them. All values are taken as reals. *)

From Coq Require Export QArith Qreals RIneq Lra.
From Seq Require Export Facts.Reflection.
#[global] Open Scope R_scope.

(** A leaf is a term with any other operator. Characters and bit-vectors are integers. *)
Inductive term :=
| Integer (n : Z) | Ratio (q : Q) | IntLeaf (name : nat) | RealLeaf (name : nat)
| Add (args : list term) | Mul (args : list term) | ToReal (t : term) | CharCode (t : term) | RealDiv (a b : term).

#[global] Instance term_sort : Sort term.
Proof.
  unfold Sort; fix again 1; decide equality; try apply list_eq_dec, again; try apply Nat.eq_dec.
  - apply Z.eq_dec.
  - decide equality; [apply Pos.eq_dec | apply Z.eq_dec].
Defined.

Fixpoint is_real t :=
  match t with
  | Integer _ | IntLeaf _ => false
  | Add args | Mul args => existsb is_real args
  | CharCode t => is_real t
  | _ => true
  end.

Class Model := { integers : nat -> Z; reals : nat -> R; by_zero :> ByZero }.

Fixpoint value `{Model} t : R :=
  match t with
  | Integer n => IZR n
  | Ratio q => Q2R q
  | IntLeaf name => IZR (integers name)
  | RealLeaf name => reals name
  | Add args => fold_right Rplus 0 (map value args)
  | Mul args => fold_right Rmult 1 (map value args)
  | ToReal t | CharCode t => value t
  | RealDiv a b => quotient (value a) (value b)
  end.

Lemma term_induction (P : term -> Prop) :
  (forall t, match t with
             | Add args | Mul args => Forall P args
             | ToReal a | CharCode a => P a
             | RealDiv a b => P a /\ P b
             | _ => True
             end -> P t) -> forall t, P t.
Proof.
  intro step; fix again 1; intro t; apply step; destruct t; auto; induction args; constructor; auto.
Qed.

Lemma Q2R_integer n : Q2R (inject_Z n) = IZR n.
Proof. unfold Q2R; cbn; lra. Qed.
Lemma Q2R_reduced q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.
Lemma Q2R_zero : Q2R 0 = 0.
Proof. apply Q2R_integer. Qed.
Lemma Q2R_one : Q2R 1 = 1.
Proof. apply Q2R_integer. Qed.
Lemma is_zero_spec q : reflect (Q2R q = 0) (Qeq_bool q 0).
Proof. apply iff_reflect; rewrite Qeq_bool_iff, <- Q2R_zero; split; [apply eqR_Qeq | apply Qeq_eqR]. Qed.
Lemma Q2R_inverse q : Q2R q <> 0 -> Q2R (/ q) = / Q2R q.
Proof. intro nonzero; apply Q2R_inv; intros ?%Qeq_eqR; now rewrite Q2R_zero in *. Qed.

(** * Coefficients by key. None is zero. *)

Section Coefficients.
  Context {K : Type} `{Sort K}.
  Implicit Types parts : list (K * Q).

  Definition unless_zero key q parts := if Qeq_bool q 0 then parts else (key, Qred q) :: parts.
  Fixpoint add_part key q parts :=
    match parts with
    | [] => unless_zero key q []
    | (other, old) :: rest =>
        if same key other then unless_zero key (old + q) rest else (other, old) :: add_part key q rest
    end.
  Definition add_parts factor added parts :=
    fold_right (fun part => add_part (fst part) (factor * snd part)) parts added.

  Context (f : K -> R).
  Fixpoint total parts := match parts with (key, q) :: rest => Q2R q * f key + total rest | [] => 0 end.

  Lemma total_unless_zero key q parts : total (unless_zero key q parts) = Q2R q * f key + total parts.
  Proof.
    unfold unless_zero; destruct (is_zero_spec q) as [->|]; cbn [total]; rewrite ?Q2R_reduced; ring.
  Qed.
  Lemma total_add_part key q parts : total (add_part key q parts) = Q2R q * f key + total parts.
  Proof.
    induction parts as [|[other old] rest IH]; cbn [add_part]; [apply total_unless_zero|].
    destruct (same key other) as [<-|]; cbn [total]; rewrite ?total_unless_zero, ?Q2R_plus, ?IH; ring.
  Qed.
  Lemma total_add_parts factor added parts :
    total (add_parts factor added parts) = Q2R factor * total added + total parts.
  Proof.
    unfold add_parts; induction added as [|[key q] rest IH]; cbn [fold_right total fst snd];
      rewrite ?total_add_part, ?Q2R_mult, ?IH; ring.
  Qed.
End Coefficients.

(** * Sums *)

Record linear := { parts : list (term * Q); constant : Q }.

Definition just q := {| parts := []; constant := q |}.
Definition opaque t := {| parts := [(t, 1%Q)]; constant := 0 |}.
Definition add (s : linear) factor other :=
  {| parts := add_parts factor (parts other) (parts s); constant := Qred (constant s + factor * constant other) |}.
Definition scaled s factor := add (just 0) factor s.
Definition as_constant s := match parts s with [] => Some (constant s) | _ => None end.
Definition as_divisor s :=
  match as_constant s with Some q => if Qeq_bool q 0 then None else Some q | None => None end.

(** The limit on the size of numbers is any test. *)
Class Limit := fits : linear -> bool.

Section Lineariser.
  Context `{Limit}.

  Fixpoint product (result : linear) factors :=
    match factors with
    | [] => Some result
    | factor :: later =>
        let next := match as_constant result with
                    | Some q => Some (scaled factor q)
                    | None => option_map (scaled result) (as_constant factor)
                    end in
        match next with Some s => if fits s then product s later else None | None => None end
    end.

  Definition plain_sum sums := fold_left (fun s => add s 1) sums (just 0).

  Fixpoint sum t : linear :=
    let expanded :=
      match t with
      | Integer n => Some (just (inject_Z n))
      | Ratio q => Some (just q)
      | Add args => Some (plain_sum (map sum args))
      | ToReal a | CharCode a => Some (plain_sum [sum a])
      | Mul args => product (just 1) (map sum args)
      | RealDiv a b => option_map (fun q => scaled (sum a) (/ q)) (as_divisor (sum b))
      | _ => None
      end in
    match expanded with Some s => if fits s then s else opaque t | None => opaque t end.

  Definition difference a b := add (sum a) (- (1)) (sum b).

  Context `{Model}.

  Definition worth s := total value (parts s) + Q2R (constant s).

  Lemma worth_just q : worth (just q) = Q2R q.
  Proof. apply Rplus_0_l. Qed.
  Lemma worth_add s factor other : worth (add s factor other) = worth s + Q2R factor * worth other.
  Proof. unfold worth; cbn [add parts constant]; rewrite total_add_parts, Q2R_reduced, Q2R_plus, Q2R_mult; ring. Qed.
  Lemma worth_scaled s factor : worth (scaled s factor) = Q2R factor * worth s.
  Proof. unfold scaled; rewrite worth_add, worth_just, Q2R_zero; ring. Qed.
  Lemma worth_constant s q : as_constant s = Some q -> worth s = Q2R q.
  Proof. destruct s as [[] ?]; intros [= <-]; apply worth_just. Qed.
  Lemma worth_divisor s q : as_divisor s = Some q -> worth s = Q2R q /\ Q2R q <> 0.
  Proof.
    unfold as_divisor; destruct (as_constant s) as [k|] eqn:?; [|easy].
    destruct (is_zero_spec k); intros [= <-]; auto using worth_constant.
  Qed.

  Lemma worth_plain_sum sums : worth (plain_sum sums) = fold_right Rplus 0 (map worth sums).
  Proof.
    enough (from : forall s, worth (fold_left (fun s => add s 1) sums s) =
      worth s + fold_right Rplus 0 (map worth sums))
      by (unfold plain_sum; rewrite from, worth_just, Q2R_zero; ring).
    induction sums as [|next later IH]; intro; cbn [fold_left fold_right map]; rewrite ?IH, ?worth_add, ?Q2R_one; ring.
  Qed.

  Lemma worth_product factors : forall result s,
    product result factors = Some s -> worth s = worth result * fold_right Rmult 1 (map worth factors).
  Proof.
    induction factors as [|factor later IH]; intros result s; cbn [product map fold_right]; [intros [= <-]; ring|].
    destruct (as_constant result) eqn:known; [|clear known; destruct (as_constant factor) eqn:known; [cbn|easy]];
      (destruct (fits _); [|easy]); intros ->%IH; rewrite worth_scaled, (worth_constant _ _ known); ring.
  Qed.

  Theorem linearisation_sound t : worth (sum t) = value t.
  Proof.
    assert (leaf : forall t, worth (opaque t) = value t)
      by (intro; unfold worth; cbn [opaque parts constant total]; lra).
    induction t as [t IH] using term_induction; destruct t; cbn [sum]; try apply leaf;
      try (destruct (fits _); [|apply leaf]).
    - rewrite worth_just; apply Q2R_integer.
    - apply worth_just.
    - now rewrite worth_plain_sum, map_map, (map_ext_Forall _ _ IH).
    - destruct (product _ _) eqn:expanded; [destruct (fits _)|]; try apply leaf.
      rewrite (worth_product _ _ _ expanded), map_map, (map_ext_Forall _ _ IH), worth_just, Q2R_one; apply Rmult_1_l.
    - rewrite worth_plain_sum; cbn [map fold_right value]; lra.
    - rewrite worth_plain_sum; cbn [map fold_right value]; lra.
    - destruct (as_divisor _) eqn:divisor; cbn [option_map]; [destruct (fits _)|]; try apply leaf.
      apply worth_divisor in divisor as (known & nonzero); cbn [value]; destruct IH as (<- & <-).
      rewrite worth_scaled, known, Q2R_inverse by easy; unfold quotient; case_if; [easy | apply Rmult_comm].
  Qed.

  Lemma worth_difference a b : worth (difference a b) = value a - value b.
  Proof. unfold difference; rewrite worth_add, !linearisation_sound, Q2R_opp, Q2R_one; ring. Qed.

  Lemma integer_valued t : is_real t = false -> exists n, value t = IZR n.
  Proof.
    induction t as [t IH] using term_induction; destruct t; cbn [is_real value]; try easy; eauto;
      (induction IH as [|a args one _ others]; cbn [existsb map fold_right]; [eauto|]);
      intros ((m & ->)%one & (n & ->)%others)%orb_false_iff; rewrite <- ?plus_IZR, <- ?mult_IZR; eauto.
  Qed.
End Lineariser.
