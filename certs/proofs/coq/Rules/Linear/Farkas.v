(** The rule [farkas], as [rules/arithmetic.rs] checks it. *)

From Coq Require Import Qround.
From Seq Require Import Rules.Linear.Sums.

(** [lesser <= greater] or its negation, after leading negations are stripped. *)
Record literal := { positive : bool; lesser : term; greater : term }.

Definition gcd (p q : Q) : Q := Z.gcd (Qnum p) (Qnum q) # Z.to_pos (Z.lcm (QDen p) (QDen q)).
Definition unit_of (parts : list (term * Q)) := fold_right (fun part => gcd (snd part)) 0%Q parts.

(** The flag says [sum < 0], and else [sum <= 0]. No coefficient is zero, so the unit is zero just if
    there are none. *)
Definition tightened (s : linear) (strict : bool) : linear * bool :=
  let unit := unit_of (parts s) in
  if Qeq_bool unit 0 then (s, strict) else
  let coprime := scaled s (/ unit) in
  if existsb (fun part => is_real (fst part)) (parts s) then (coprime, strict) else
  let rounded := if strict then (Qfloor (constant coprime) + 1)%Z else Qceiling (constant coprime) in
  ({| parts := parts coprime; constant := inject_Z rounded |}, false).

Section Farkas.
  Context `{Limit}.

  Definition negated l :=
    if positive l then tightened (difference (greater l) (lesser l)) true
    else tightened (difference (lesser l) (greater l)) false.

  Definition is_positive q := negb (Qle_bool q 0).

  Fixpoint cancels (so_far : linear) (strict : bool) (pairs : list (literal * Q)) : bool :=
    match pairs with
    | [] => match as_constant so_far with Some q => is_positive q || strict && Qeq_bool q 0 | None => false end
    | (l, multiplier) :: later =>
        is_positive multiplier && cancels (add so_far multiplier (fst (negated l))) (strict || snd (negated l)) later
    end.
  Definition farkas := cancels (just 0) false.

  Context `{Model}.

  Definition holds l :=
    if positive l then value (lesser l) <= value (greater l) else ~ value (lesser l) <= value (greater l).
  Definition below (strict : bool) x := if strict then x < 0 else x <= 0.
  Definition divides p q := exists n, Q2R q = IZR n * Q2R p.

  Lemma fraction_divides a b c d : (a | c)%Z -> (Zpos d | Zpos b)%Z -> divides (a # b) (c # d).
  Proof.
    intros (m & ->) (n & multiple); exists (m * n)%Z; unfold Q2R; cbn [Qnum Qden].
    rewrite multiple, !mult_IZR; field; split; apply not_0_IZR; [easy | now intros ->].
  Qed.

  Lemma gcd_divides p q : divides (gcd p q) p /\ divides (gcd p q) q.
  Proof.
    destruct p as [a b], q as [c d]; unfold gcd; cbn [Qnum Qden].
    assert (0 < Z.lcm (Zpos b) (Zpos d))%Z.
    { apply Z.le_neq; split; [apply Z.lcm_nonneg | now intros [|]%eq_sym%Z.lcm_eq_0]. }
    split; apply fraction_divides; rewrite ?Z2Pos.id by easy;
      auto using Z.gcd_divide_l, Z.gcd_divide_r, Z.divide_lcm_l, Z.divide_lcm_r.
  Qed.

  Lemma unit_nonnegative parts : 0 <= Q2R (unit_of parts).
  Proof.
    rewrite <- Q2R_zero; apply Qle_Rle; destruct parts; [easy|].
    unfold Qle; cbn; rewrite Z.mul_1_r; apply Z.gcd_nonneg.
  Qed.

  Lemma multiple_of_unit parts : existsb (fun part => is_real (fst part)) parts = false ->
    exists n, total value parts = IZR n * Q2R (unit_of parts).
  Proof.
    induction parts as [|[t q] rest IH]; cbn [existsb total fst]; [exists 0%Z; ring|].
    intros ((k & ->)%integer_valued & (n & ->)%IH)%orb_false_iff.
    destruct (gcd_divides q (unit_of rest)) as ((i & ->) & (j & ->)).
    exists (i * k + n * j)%Z; rewrite plus_IZR, !mult_IZR; cbn [unit_of fold_right snd]; unfold unit_of; ring.
  Qed.

  Lemma rounding n q (strict : bool) : below strict (IZR n + Q2R q) ->
    IZR n + IZR (if strict then Qfloor q + 1 else Qceiling q)%Z <= 0.
  Proof.
    intro bound; rewrite <- plus_IZR; apply IZR_le; destruct strict; cbn [below] in bound.
    - pose proof (Qle_Rle _ _ (Qfloor_le q)) as floor; rewrite Q2R_integer in floor.
      enough (n + Qfloor q < 0)%Z by lia; apply lt_IZR; rewrite plus_IZR; lra.
    - pose proof (Qlt_Rlt _ _ (Qceiling_lt q)) as ceiling; rewrite Q2R_integer in ceiling.
      enough (n + (Qceiling q - 1) < 0)%Z by lia; apply lt_IZR; rewrite plus_IZR; lra.
  Qed.

  Lemma tightened_holds s strict :
    below strict (worth s) -> below (snd (tightened s strict)) (worth (fst (tightened s strict))).
  Proof.
    intro bound; unfold tightened; pose proof (unit_nonnegative (parts s)).
    destruct (is_zero_spec (unit_of (parts s))) as [|nonzero]; [easy|].
    assert (coprime : below strict (worth (scaled s (/ unit_of (parts s))))).
    { rewrite worth_scaled, Q2R_inverse by easy.
      assert (0 < / Q2R (unit_of (parts s))) by (apply Rinv_0_lt_compat; lra).
      destruct strict; cbn [below] in *; nra. }
    destruct (existsb _ _) eqn:integral; [easy|]; apply multiple_of_unit in integral as (n & multiple).
    assert (whole : total value (parts (scaled s (/ unit_of (parts s)))) = IZR n).
    { cbn [scaled add parts just]; rewrite total_add_parts, multiple, Q2R_inverse by easy; cbn [total]; now field. }
    unfold worth in coprime |- *; cbn [fst snd below parts constant]; rewrite whole, ?Q2R_integer in *.
    now apply rounding.
  Qed.

  Lemma positive_value q : is_positive q = true -> 0 < Q2R q.
  Proof.
    unfold is_positive; rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff, <- Q2R_zero.
    intro; now apply Qlt_Rlt, Qnot_le_lt.
  Qed.

  Theorem farkas_sound pairs : farkas pairs = true -> Exists holds (map fst pairs).
  Proof.
    assert (start : below false (worth (just 0))) by (rewrite worth_just, Q2R_zero; apply Rle_refl).
    unfold farkas; revert start; generalize (just 0), false.
    induction pairs as [|[l multiplier] later IH]; intros s strict bound; cbn [cancels map fst].
    - destruct (as_constant s) as [q|] eqn:known; [|easy]; rewrite (worth_constant _ _ known) in bound.
      intros [?%positive_value|(-> & zero)%andb_true_iff]%orb_true_iff; exfalso.
      + destruct strict; cbn in bound; lra.
      + destruct (is_zero_spec q); [cbn in bound; lra | easy].
    - intros (?%positive_value & rest)%andb_true_iff; destruct (classic (holds l)) as [|fails]; [now left|].
      right; revert rest; apply IH; rewrite worth_add.
      assert (below (snd (negated l)) (worth (fst (negated l)))).
      { unfold negated, holds in *; destruct (positive l); apply tightened_holds; rewrite worth_difference; cbn; lra. }
      destruct strict, (snd (negated l)); cbn [below orb] in *; nra.
  Qed.
End Farkas.

(** [x + y <= 1], [1 <= x] and [1 <= y] conflict. [2x <= 1 ∨ 2 <= 2x] holds of integers alone. *)
Example accepts_a_conflict_and_a_branch :
  let check := @farkas (fun _ => true) in
  let x := RealLeaf 0 in let y := RealLeaf 1 in
  let denied a b := (Build_literal false a b, 1%Q) in
  let branch t := [(Build_literal true (Mul [Integer 2; t]) (Integer 1), 1%Q);
                   (Build_literal true (Integer 2) (Mul [Integer 2; t]), 1%Q)] in
  (check [denied (Add [x; y]) (Ratio 1); denied (Ratio 1) x; denied (Ratio 1) y],
   check (branch (IntLeaf 0)), check (branch x)) = (true, true, false).
Proof. now vm_compute. Qed.
