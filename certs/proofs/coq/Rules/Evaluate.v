(** The rule [evaluate], with the order of evaluation of [core/ir/src/eval/mod.rs], and [define] on a recursive call. *)

From Seq Require Import Datatypes Facts.Lists.

Section Evaluator.
  Context {V Op : Type} (truth : V -> bool) (of_bool : bool -> V).

  (** [Apply] has the script's symbols too. [Statement] is a closed [exists] or a witness. *)
  Inductive term :=
  | Literal (v : V) | Bound (index : nat) | Apply (op : Op) (args : list term) | Call (name : nat) (args : list term)
  | Ite (c a b : term) | Junction (decisive : bool) (parts : list term) | Statement (name : nat).

  (** What the evaluator knows. Each may fail. *)
  Context (operate : Op -> list V -> option V) (in_sight : nat -> option term) (claimed : nat -> option V).

  Fixpoint all_known (outcomes : list (option V)) :=
    match outcomes with
    | [] => Some []
    | Some v :: later => option_map (cons v) (all_known later)
    | None :: _ => None
    end.

  (** One decisive part settles the result, even if others have no value. *)
  Definition junction decisive (outcomes : list (option V)) :=
    if existsb (fun outcome => match outcome with Some v => eqb (truth v) decisive | None => false end) outcomes
    then Some (of_bool decisive) else option_map (fun _ => of_bool (negb decisive)) (all_known outcomes).

  Fixpoint evaluate (depth : nat) (variables : list V) t : option V :=
    match depth with
    | O => None
    | S less =>
        let below := evaluate less variables in
        match t with
        | Literal v => Some v
        | Bound index => nth_error variables index
        | Apply op args => match all_known (map below args) with Some vs => operate op vs | None => None end
        | Call name args =>
            match all_known (map below args), in_sight name with
            | Some vs, Some body => evaluate less (rev vs) body
            | _, _ => None
            end
        | Ite c a b => match below c with Some v => below (if truth v then a else b) | None => None end
        | Junction decisive parts => junction decisive (map below parts)
        | Statement name => claimed name
        end
    end.

  Fixpoint substitute (terms : list term) t :=
    match t with
    | Bound index => nth index terms (Literal (of_bool false))
    | Apply op args => Apply op (map (substitute terms) args)
    | Call name args => Call name (map (substitute terms) args)
    | Ite c a b => Ite (substitute terms c) (substitute terms a) (substitute terms b)
    | Junction decisive parts => Junction decisive (map (substitute terms) parts)
    | _ => t
    end.

  (** A model is total. *)
  Context (meaning : Op -> list V -> V) (functions : nat -> list V -> V) (statements : nat -> V).

  Fixpoint value variables t : V :=
    match t with
    | Literal v => v
    | Bound index => nth index variables (of_bool false)
    | Apply op args => meaning op (map (value variables) args)
    | Call name args => functions name (map (value variables) args)
    | Ite c a b => if truth (value variables c) then value variables a else value variables b
    | Junction decisive parts =>
        of_bool (if existsb (fun v => eqb (truth v) decisive) (map (value variables) parts)
                 then decisive else negb decisive)
    | Statement name => statements name
    end.

  Definition meets_definitions :=
    forall name body vs, in_sight name = Some body -> functions name vs = value (rev vs) body.

  Lemma all_known_values (partial : term -> option V) total : (forall t v, partial t = Some v -> total t = v) ->
    forall args vs, all_known (map partial args) = Some vs -> map total args = vs /\ map partial args = map Some vs.
  Proof.
    intro agree; induction args as [|t args IH]; cbn; [now intros ? [= <-]|].
    destruct (partial t) eqn:one, (all_known _) as [later|]; intros ? [= <-].
    destruct (IH later eq_refl) as (-> & ->); now rewrite (agree _ _ one).
  Qed.

  Theorem evaluate_sound :
    (forall op vs v, operate op vs = Some v -> meaning op vs = v) -> meets_definitions ->
    (forall name v, claimed name = Some v -> statements name = v) ->
    forall depth variables t v, evaluate depth variables t = Some v -> value variables t = v.
  Proof.
    intros operators definitions claims; induction depth as [|less IH]; [easy|]; intros variables t v.
    pose proof (all_known_values _ _ (IH variables)) as arguments.
    destruct t as [| |op args|name args|c a b|decisive parts|]; cbn [evaluate value].
    - now intros [=].
    - apply nth_error_nth.
    - destruct (all_known _) eqn:known; [|easy]; apply arguments in known as (-> & _); apply operators.
    - destruct (all_known _) eqn:known, (in_sight name) eqn:seen; try easy; apply arguments in known as (-> & _).
      rewrite (definitions _ _ _ seen); apply IH.
    - destruct (evaluate less variables c) eqn:test; [|easy]; rewrite (IH _ _ _ test); destruct (truth _); apply IH.
    - unfold junction; destruct (existsb _ (map (evaluate _ _) _)) eqn:settled.
      + intros [= <-]; apply existsb_exists in settled as ([w|] & (part & known & ?)%in_map_iff & ?); [|easy].
        rewrite (proj2 (existsb_exists _ _)); [easy|]; exists w; split; [apply in_map_iff; eauto | easy].
      + destruct (all_known _) as [vs|] eqn:known; intros [= <-]; apply arguments in known as (-> & outcomes).
        rewrite outcomes in settled; replace (existsb _ vs) with false; [easy|].
        rewrite <- settled; clear; induction vs; cbn; congruence.
    - apply claims.
  Qed.

  Lemma value_substituted variables terms : forall t,
    value variables (substitute terms t) = value (map (value variables) terms) t.
  Proof.
    fix again 1; intros [|index|op args|name args|c a b|decisive args|]; cbn [substitute value];
      try (replace (map _ (map (substitute terms) args)) with (map (value (map (value variables) terms)) args)
             by (induction args as [|t args IH]; cbn [map]; [reflexivity | now rewrite (again t), IH]));
      try reflexivity.
    - symmetry; apply (map_nth (value variables) terms (Literal _)).
    - now rewrite (again c), (again a), (again b).
  Qed.

  Theorem call_sound name body args : meets_definitions -> in_sight name = Some body ->
    value [] (Call name args) = value [] (substitute (rev args) body).
  Proof. intros definitions seen; rewrite value_substituted, map_rev; now apply definitions. Qed.
End Evaluator.

(** Where the evaluator consults no model, a partial operator has one value in all. *)
Theorem specified_results_sound :
  (forall (one other : ByZero) i n, n <> 0 -> @div_ one i n = @div_ other i n /\ @mod_ one i n = @mod_ other i n) /\
  (forall (one other : ByZero) x y, y <> 0%R -> @quotient one x y = @quotient other x y) /\
  (forall A (one other : Outside A) s i, 0 <= i < seq_len s -> @seq_nth A one s i = @seq_nth A other s i) /\
  (forall X (one other : Misselected X) index field t,
     tester index t = true -> @selector X one index field t = @selector X other index field t).
Proof.
  repeat apply conj.
  - intros; unfold div_, mod_; now destruct (Z.eqb_spec n 0).
  - intros; unfold quotient; now case_if.
  - intros A one other s i (front & e & back & -> & ?)%split_around; now rewrite !nth_middle.
  - intros X one other index field []; cbn; now try intros ->.
Qed.

(** [unknown ∧ false] has a value, and [unknown ∧ true] has none. *)
Example passes_over_an_unknown_part :
  let both b := evaluate (fun v => v) (fun v => v) (fun (_ : unit) _ => None) (fun _ => None) (fun _ => None) 2 []
                         (Junction false [Apply tt []; Literal b]) in
  (both false, both true) = (Some false, None).
Proof. reflexivity. Qed.
