(** The steps that keep the values cover their systems: choose, guess, narrow, count and split. *)

From Seq Require Export Rules.Words.Basics.

Section Knowledge.
  Context {M : monoid} (S : system M).

  Lemma knowing_covers (cases : case M -> Prop) :
    (forall values, solves values S -> exists new, cases (knowing S new) /\ forall x,
      fits (values x) (new x)) ->
    covers cases S.
  Proof.
    intros each values solution; destruct (each values solution) as (new & ? & ?), solution.
    exists (knowing S new), values; split; [easy|split; [easy|now right]].
  Qed.

  Lemma choose_covers x m : covers (among (choose S x m)) S.
  Proof.
    apply knowing_covers; intros values [_ fit]; destruct (fit x) as (? & ? & ?).
    destruct (classic (image (values x) = m)); eexists; (split; [|]);
      [left; reflexivity| |right; left; reflexivity|]; intro y; now updated y x.
  Qed.

  Lemma guess_covers x e a : covers (among (guess S x e a)) S.
  Proof.
    apply knowing_covers; intros values [_ fit]; destruct (fit x) as (? & ? & ?).
    destruct (classic (at_end e (values x) = Some a)); eexists; (split; [|]);
      [left; reflexivity| |right; left; reflexivity|]; intro y; updated y x; try easy;
      repeat split; try easy; intros []; destruct e; cbn [ends]; auto.
  Qed.

  Lemma narrow_covers l r : In (l, r) (equations S) -> covers (among [narrow S l r]) S.
  Proof.
    intro listed; apply knowing_covers; intros values solution; eexists; split; [now left|].
    apply (solves_equation values) in listed; [|easy]; destruct solution as [_ fit].
    assert (forall w, may_have (image_sets S) w (image (value values w))) as possible.
    { intro; apply may_have_value; intros; apply fit. }
    assert (forall own other x, value values own = value values other ->
                                can_agree S own other x (image (values x))) as agree.
    { intros own other x alike before after ->;
        exists (image (value values before)), (image (value values after)).
      now rewrite times_assoc, <- !image_app, <- value_cons, <- value_app, alike. }
    intro x; destruct (fit x) as (? & ? & ?); repeat split; auto.
  Qed.
End Knowledge.

(** * Sums of integers *)

Lemma sum_ext f g all : (forall x, f x = g x) -> sum f all = sum g all.
Proof. intro alike; unfold sum; induction all; cbn; congruence. Qed.

Lemma sum_linear f g i j all : sum (fun x => i * f x + j * g x) all = i * sum f all + j * sum g all.
Proof. unfold sum; induction all; cbn; lia. Qed.

Lemma sum_closed (P : Z -> Prop) f all :
  P 0 -> (forall i j, P i -> P j -> P (i + j)) -> (forall x, P (f x)) -> P (sum f all).
Proof. intros; induction all; cbn; auto. Qed.

Lemma sum_single f x all :
  sum (fun y => if Nat.eq_dec x y then f y else 0) all = Z.of_nat (count_occ Nat.eq_dec all x) * f x.
Proof.
  unfold sum; induction all as [|y all IH]; [easy|]; cbn [fold_right count_occ].
  do 2 destruct Nat.eq_dec; subst; lia.
Qed.

Section Counting.
  Context {M : monoid} (S : system M).
  Implicit Types (l r w : word M) (counted : option (letter M)).

  Definition count counted u := seq_len (filter (counts counted) u).

  Lemma count_all u : count None u = seq_len u.
  Proof. unfold count; f_equal; induction u; cbn; now f_equal. Qed.

  Lemma count_value counted values all w :
    NoDup all -> incl (variables_in w) all ->
    count counted (value values w) = shown_count counted w +
      sum (fun x => Z.of_nat (count_occ Nat.eq_dec (variables_in w) x) * count counted (values x)) all.
  Proof.
    intro distinct; induction w as [|[a|x] w IH]; intro inside.
    - symmetry; apply (sum_closed (fun i => i = 0)); cbn; lia.
    - change (variables_in (Letter a :: w)) with (variables_in w) in *; specialize (IH inside).
      rewrite value_letter; unfold count, shown_count, seq_len in *; cbn [filter].
      destruct (counts counted a); cbn [length]; lia.
    - change (variables_in (Var x :: w)) with (x :: variables_in w) in *.
      apply incl_cons_inv in inside as [own inside]; specialize (IH inside).
      erewrite (sum_ext _ (fun y => 1 * (if Nat.eq_dec x y then count counted (values y) else 0) +
                 1 * (Z.of_nat (count_occ Nat.eq_dec (variables_in w) y) * count counted (values y)))).
      2: { intro; cbn [count_occ]; destruct Nat.eq_dec; lia. }
      rewrite sum_linear, sum_single, (proj1 (NoDup_count_occ' _ all) distinct x own), value_cons.
      change (shown_count counted (Var x :: w)) with (shown_count counted w).
      unfold count, seq_len in *; rewrite filter_app, app_length; lia.
  Qed.

  Lemma excess counted values all l r :
    NoDup all -> incl (variables_in (l ++ r)) all ->
    count counted (value values l) - count counted (value values r) =
    constant counted l r + sum (fun x => factor l r x * count counted (values x)) all.
  Proof.
    rewrite variables_app; intros ? []%incl_app_inv; rewrite !(count_value counted values all) by easy.
    unfold constant; set (left := sum _ _); set (right := sum _ _).
    replace (sum _ all) with (1 * left + -1 * right); [lia|].
    subst left right; rewrite <- sum_linear; apply sum_ext; unfold factor; lia.
  Qed.

  Lemma count_covers counted l r : In (l, r) (equations S) -> miscounts S counted l r -> covers (among []) S.
  Proof.
    intros listed wrong values solution; exfalso; red in wrong.
    set (all := nodup _ _) in wrong.
    pose (least x := match counted with None => Z.b2z (is_filled (known S x)) | _ => 0 end).
    cbv zeta in wrong; set (rest := _ + _) in wrong.
    pose (spare x := factor l r x * (count counted (values x) - least x)).
    assert (forall x, least x <= count counted (values x)) as enough.
    { intro x; unfold least; destruct counted; [unfold count, seq_len; lia|]; rewrite count_all.
      destruct (proj2 solution x) as (_ & filled & _), (is_filled _), (values x); cbn; try lia;
        now destruct filled. }
    assert (rest + sum spare all = 0) as zero.
    { pose proof (excess counted values all l r (NoDup_nodup _ _) (fun x => proj2 (nodup_In _ _ x))) as total.
      rewrite (solves_equation _ _ _ _ solution listed) in total.
      rewrite (sum_ext _ (fun x => 1 * (factor l r x * least x) + 1 * spare x)), sum_linear in total
        by (unfold spare; lia).
      unfold rest, least in *; lia. }
    destruct wrong as [? [signs|(divisor & divides & not_rest)]].
    - enough (0 <= Z.sgn rest * sum spare all) by nia.
      apply (sum_closed (fun i => 0 <= Z.sgn rest * i)); try lia.
      intro x; specialize (signs x); specialize (enough x); unfold spare; rewrite Z.mul_assoc.
      apply Z.mul_nonneg_nonneg; [|lia]; destruct rest, (factor l r x); cbn in *; lia.
    - apply not_rest; replace rest with (- sum spare all) by lia; apply Z.divide_opp_r.
      apply sum_closed; auto using Z.divide_0_r, Z.divide_add_r; intro; now apply Z.divide_mul_l.
  Qed.

  Lemma equally_long_values values l1 l2 r1 r2 :
    equally_long l1 r1 (l1 ++ l2) (r1 ++ r2) -> value values (l1 ++ l2) = value values (r1 ++ r2) ->
    length (value values l1) = length (value values r1).
  Proof.
    intros (own & scale & ? & constants & factors) alike.
    pose (all := nodup Nat.eq_dec (variables_in ((l1 ++ l2) ++ r1 ++ r2))).
    pose proof (excess None values all (l1 ++ l2) (r1 ++ r2) (NoDup_nodup _ _)
                       (fun x => proj2 (nodup_In _ _ x))) as whole.
    assert (incl (variables_in (l1 ++ r1)) all) as part%(excess None values);
      [|clearbody all|apply NoDup_nodup].
    { intro; unfold all; rewrite nodup_In, !variables_app, !in_app_iff; tauto. }
    set (part_sum := sum _ _) in part; set (whole_sum := sum _ _) in whole.
    assert (scale * part_sum + - own * whole_sum = 0).
    { unfold part_sum, whole_sum; rewrite <- sum_linear; apply (sum_closed (fun i => i = 0)); try lia.
      intro x; specialize (factors x).
      apply (f_equal (Z.mul (count None (values x)))) in factors; lia. }
    rewrite alike, Z.sub_diag in whole; rewrite !count_all in part; unfold seq_len in part.
    enough (scale * (constant None l1 r1 + part_sum) = 0) by nia.
    transitivity (own * (constant None (l1 ++ l2) (r1 ++ r2) + whole_sum)); [|rewrite <- whole]; lia.
  Qed.

  Lemma split_covers above below l1 l2 r1 r2 :
    equations S = above ++ (l1 ++ l2, r1 ++ r2) :: below -> equally_long l1 r1 (l1 ++ l2) (r1 ++ r2) ->
    covers (among [halves S above below l1 l2 r1 r2]) S.
  Proof.
    intros listed long values [all fit]; eexists _, values; split; [now left|];
      cbn [halves result is_shorter].
    split; [split; [|easy]|apply fewer_symbols].
    - rewrite listed in all; apply Forall_app in all as [? [own ?]%Forall_cons_iff].
      apply (equally_long_values values) in long; [|easy].
      unfold holds in own; cbn [fst snd] in own; rewrite !value_app in own.
      assert (value values l1 = value values r1) as front.
      { destruct (app_eq_app _ _ _ _ own) as (rest & [[longer _]|[longer _]]); rewrite longer in long |- *;
          rewrite app_length in long; (destruct rest; [now rewrite app_nil_r|cbn in long; lia]). }
      rewrite front in own; apply app_inv_head in own; apply Forall_app; auto.
    - intro; rewrite symbols_with; unfold symbols; rewrite listed, !flat_map_app; cbn; rewrite !in_app_iff;
        tauto.
    - rewrite symbols_with; unfold symbols; rewrite listed, !flat_map_app; cbn [flat_map fst snd].
      rewrite !value_app, !app_length; lia.
  Qed.
End Counting.
