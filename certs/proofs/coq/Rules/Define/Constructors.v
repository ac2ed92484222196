(** The rule [define] on constructors, testers and heights, as in [rules/datatypes.rs]. *)

From Seq Require Import Datatypes Rules.Define.Connectives.

Section Constructors.
  Context {X : Type} `{Sort (tree X)} `{Misselected X}.
  Implicit Types (t : tree X) (fields elements : list (tree X)).

  Theorem constructor_sound index fields (t := Construct index fields) :
    (forall other, valid [[signed (Atom (tester other t)) (Nat.eqb other index)]]) /\
    (forall field a, nth_error fields field = Some a -> selector index field t = a).
  Proof.
    split; [intro other; unfold valid, all_hold; cbn; now destruct (Nat.eqb other index)|].
    intros field a; cbn; rewrite Nat.eqb_refl; apply nth_error_nth.
  Qed.

  Definition reconstruct index arity t := Construct index (map (fun field => selector index field t) (seq 0 arity)).

  Theorem tester_sound arities index arity t : is_of arities t -> nth_error arities index = Some arity ->
    valid (map (fun other => Atom (tester other t)) (seq 0 (length arities))
           :: equivalence (Atom (tester index t)) (Atom (equal t (reconstruct index arity t)))).
  Proof.
    destruct t as [built fields| |]; try easy; cbn [is_of]; intros shape listed; apply andb_true_iff; split.
    - rewrite some_atom; apply existsb_exists; exists built; split; [|apply Nat.eqb_refl].
      apply in_seq; split; [apply Nat.le_0_l | apply nth_error_Some; congruence].
    - apply (equivalence_holds (fun b => b)), eq_iff_eq_true; cbn [holds tester]; rewrite equal_true, Nat.eqb_eq.
      split; [intros -> | now intros [=]]; replace arity with (length fields) by congruence.
      unfold reconstruct; cbn [selector]; rewrite Nat.eqb_refl; f_equal; generalize (Construct built fields);
        intro default.
      clear; induction fields as [|a fields IH]; [easy|]; cbn [length seq map]; rewrite <- seq_shift, map_map; cbn;
        now f_equal.
  Qed.

  Theorem height_sound t :
    0 <= height t /\
    forall index fields a, t = Construct index fields -> In a fields -> is_constructed a = true -> height a < height t.
  Proof.
    split; [destruct t as [index fields| |]; try easy; cbn; induction fields; cbn; lia|].
    intros index fields a -> inside constructed; cbn [height].
    induction fields as [|b fields IH]; [easy|]; cbn [map fold_right].
    destruct inside as [->|?%IH]; rewrite ?constructed; lia.
  Qed.

  Definition total := fold_right Z.add 0.
  Definition size_of t := size (Sequence [t]).

  Lemma size_nonnegative : forall t, 0 <= size t.
  Proof.
    fix again 1; intros [index parts|parts|]; try apply Z.le_refl; cbn [size];
      (induction parts as [|part parts IH]; [apply Z.le_refl|]); cbn [map fold_right];
      (apply Z.add_nonneg_nonneg; [apply Z.add_nonneg_nonneg; [apply Z.le_0_1 | apply again] | exact IH]).
  Qed.

  (** What [Terms::sizes_within] lists. *)
  Definition sizes_within t :=
    match t with Construct _ fields => map size_of fields | Sequence _ => [size t] | Plain _ => [] end.

  Lemma size_by_units elements : size (Sequence elements) = total (map size_of elements).
  Proof. cbn [size]; unfold total; f_equal; apply map_ext; intro; symmetry; apply Z.add_0_r. Qed.

  Theorem size_sound elements (parts : list (list (tree X))) (e : tree X) :
    seq_len elements <= size (Sequence elements) /\
    size (Sequence elements) = total (map size_of elements) /\
    size (Sequence (concat parts)) = total (map (fun part => size (Sequence part)) parts) /\
    size (Sequence [e]) = total (sizes_within e) + 1.
  Proof.
    repeat split; [|apply size_by_units|..].
    - unfold seq_len; cbn [size]; induction elements as [|a elements IH]; [easy|].
      cbn [length map fold_right]; pose proof (size_nonnegative a); lia.
    - unfold total; cbn [size]; induction parts as [|part parts IH]; [easy|]; cbn [concat map fold_right];
        rewrite <- IH.
      clear; induction part as [|a part IH]; cbn [app map fold_right]; rewrite ?IH; ring.
    - change (1 + size e + 0 = total (sizes_within e) + 1).
      destruct e as [index fields| |]; cbn [sizes_within]; [rewrite <- size_by_units|..]; cbn [size total fold_right];
        ring.
  Qed.
End Constructors.
