(** The rule [define] for a product, as [rules/polynomials.rs] multiplies it out. *)

From Seq Require Import Rules.Canonical Rules.Linear.Sums.

(** By the sorted factors of each monomial, its coefficient. *)
Notation polynomial := (list (list term * Q)).

Section Products.
  Context `{Limit} `{Precedence term}.

  Definition times (p q : polynomial) : polynomial :=
    let row these := map (fun that => (canonical (these ++ fst that), snd that)) q in
    fold_right (fun this => add_parts (snd this) (row (fst this))) [] p.

  (** Any depth will do. Where it runs out, a product stays a factor. *)
  Fixpoint expand (depth : nat) t : polynomial :=
    let of_part part :=
      match depth, part with
      | S less, Mul args => fold_left (fun p arg => times p (expand less arg)) args [([], 1%Q)]
      | _, _ => [([part], 1%Q)]
      end in
    fold_right (fun part => add_parts (snd part) (of_part (fst part))) (add_part [] (constant (sum t)) [])
      (parts (sum t)).

  Definition monomial factors :=
    match canonical factors with [] => [] | [only] => [only] | sorted => [Mul sorted] end.
  Definition written (p : polynomial) :=
    Add (canonical (Ratio 0 :: map (fun entry => Mul (Ratio (snd entry) :: monomial (fst entry))) p)).

  Context `{Model}.

  Definition power factors := value (Mul factors).

  Lemma power_cons t s : power (t :: s) = value t * power s.
  Proof. reflexivity. Qed.
  Lemma power_nil : power [] = 1.
  Proof. reflexivity. Qed.
  Lemma power_app s t : power (s ++ t) = power s * power t.
  Proof. induction s as [|a s IH]; cbn [app]; rewrite ?power_cons, ?power_nil, ?IH; ring. Qed.
  Lemma power_canonical s : power (canonical s) = power s.
  Proof. induction (canonical_permutes s); rewrite ?power_cons; try congruence; ring. Qed.
  Lemma sum_canonical s : value (Add (canonical s)) = value (Add s).
  Proof. cbn [value]; induction (canonical_permutes s); cbn [map fold_right]; try congruence; ring. Qed.

  Lemma total_times p q : total power (times p q) = total power p * total power q.
  Proof.
    unfold times; induction p as [|[these k] p IH]; cbn [fold_right total fst snd]; [ring|].
    rewrite total_add_parts, IH; clear IH.
    enough (total power (map (fun that => (canonical (these ++ fst that), snd that)) q) = power these * total power q)
      as -> by ring.
    induction q as [|[those l] q IH]; cbn [map total fst snd]; rewrite ?IH, ?power_canonical, ?power_app; ring.
  Qed.

  Lemma total_product (f : term -> polynomial) args : (forall t, total power (f t) = value t) ->
    forall p, total power (fold_left (fun p arg => times p (f arg)) args p) = total power p * power args.
  Proof.
    intro each; induction args as [|a args IH]; intro p; cbn [fold_left];
      rewrite ?IH, ?total_times, ?each, ?power_cons, ?power_nil; ring.
  Qed.

  Lemma total_parts (f : term -> polynomial) s : (forall t, total power (f t) = value t) ->
    total power (fold_right (fun part => add_parts (snd part) (f (fst part))) (add_part [] (constant s) []) (parts s)) =
      worth s.
  Proof.
    intro each; unfold worth; induction (parts s) as [|[t q] rest IH]; cbn [fold_right fst snd].
    - rewrite total_add_part, power_nil; cbn [total]; ring.
    - rewrite total_add_parts, IH, each; cbn [total]; ring.
  Qed.

  Lemma total_expand depth : forall t, total power (expand depth t) = value t.
  Proof.
    assert (factor : forall t, total power [([t], 1%Q)] = value t)
      by (intro; cbn [total]; rewrite Q2R_one, power_cons, power_nil; ring).
    induction depth as [|less IH]; intro t; rewrite <- linearisation_sound; cbn [expand].
    - now apply (total_parts (fun part => [([part], 1%Q)])).
    - apply (total_parts (fun part => match part with Mul args => fold_left _ args _ | _ => [([part], 1%Q)] end));
        intros []; try apply factor.
      rewrite total_product by easy; cbn [total]; rewrite Q2R_one, power_nil; unfold power; ring.
  Qed.

  Lemma value_written p : value (written p) = total power p.
  Proof.
    unfold written; rewrite sum_canonical; cbn [value map fold_right]; rewrite Q2R_zero, Rplus_0_l.
    induction p as [|[factors q] p IH]; cbn [map fold_right total fst snd]; [easy|]; rewrite IH; f_equal.
    change (Q2R q * power (monomial factors) = Q2R q * power factors); f_equal.
    rewrite <- (power_canonical factors); unfold monomial; destruct (canonical factors) as [|a [|b s]]; try easy.
    apply Rmult_1_r.
  Qed.

  Theorem expansion_sound depth t (s := written (expand depth t)) : value t <= value s /\ value s <= value t.
  Proof. subst s; rewrite value_written, total_expand; split; apply Rle_refl. Qed.
End Products.

(** [(x + 1) * (x - 1)] is [x * x - 1]. *)
Example multiplies_out :
  let x := IntLeaf 0 in
  @expand (fun _ => true) (fun _ _ => true) 1 (Mul [Add [x; Integer 1]; Add [x; Integer (-1)]]) =
    [([x; x], 1); ([], -1)]%Q.
Proof. now vm_compute. Qed.
