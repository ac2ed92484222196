(** The proof of termination in a model, with the statement that [termination.rs] builds. *)

From Seq Require Import Rules.Recursion.Measures.

(** What a map, a filter or a fold does with its lambda, whose last variable is the element. *)
Record traversal (V : Type) := {
  traverse : (list V -> V -> V) -> list V -> list V -> V;
  meets_only_elements f g args s :
    (forall others e, In e s -> f others e = g others e) -> traverse f args s = traverse g args s }.

(** A body, with values for its variables. [Op] has the script's symbols too, and [Binder] the quantifiers. *)
Inductive body (V : Type) :=
| Value (v : V)
| Op (op : list V -> V) (args : list (body V))
| Call (name : nat) (args : list (body V))
| Ite (c a b : body V)
| Junction (is_and : bool) (parts : list (body V))
| Binder (op : (list V -> V) -> list V -> V) (lambda : list V -> body V) (args : list (body V))
| Traverse (how : traversal V) (lambda : list V -> V -> body V) (args : list (body V)) (over : body V).
Arguments Value {V}. Arguments Op {V}. Arguments Call {V}. Arguments Ite {V}. Arguments Junction {V}.
Arguments Binder {V}. Arguments Traverse {V}.

Section Termination.
  Context {V : Type} (truth : V -> bool) (of_bool : bool -> V) (elements : V -> list V)
    (group : nat -> nat) (measure : nat * list V -> list Z) (definition : nat * list V -> body V).

  Section Calls.
    Context (f : nat * list V -> V).

    Fixpoint value (t : body V) : V :=
      match t with
      | Value v => v
      | Op op args => op (map value args)
      | Call name args => f (name, map value args)
      | Ite c a b => if truth (value c) then value a else value b
      | Junction is_and parts => of_bool (eqb is_and (forallb (fun part => eqb (truth (value part)) is_and) parts))
      | Binder op lambda args => op (fun variables => value (lambda variables)) (map value args)
      | Traverse how lambda args over =>
          traverse V how (fun others e => value (lambda others e)) (map value args) (elements (value over))
      end.

    Context (caller : nat * list V).

    (** No body calls a later group. Were there such a call, it would count as rising. *)
    Definition call_rises callee :=
      if Nat.eqb (group (fst callee)) (group (fst caller)) then does_not_fall (measure caller) (measure callee)
      else Nat.ltb (group (fst caller)) (group (fst callee)).

    Fixpoint rise (t : body V) : bool :=
      match t with
      | Value _ => false
      | Op _ args => existsb rise args
      | Call name args => existsb rise args || call_rises (name, map value args)
      | Ite c a b => rise c || truth (value c) && rise a || negb (truth (value c)) && rise b
      | Junction is_and parts =>
          fold_right (fun part later => rise part || eqb (truth (value part)) is_and && later) false parts
      | Binder _ lambda args => decide (exists variables, rise (lambda variables) = true) || existsb rise args
      | Traverse _ lambda args over =>
          decide (exists others e, In e (elements (value over)) /\ rise (lambda others e) = true)
          || existsb rise args || rise over
      end.
  End Calls.

  Lemma body_induction (P : body V -> Prop) :
    (forall t, match t with
               | Value _ => True
               | Op _ args | Call _ args | Junction _ args => Forall P args
               | Ite c a b => P c /\ P a /\ P b
               | Binder _ lambda args => (forall variables, P (lambda variables)) /\ Forall P args
               | Traverse _ lambda args over => (forall others e, P (lambda others e)) /\ Forall P args /\ P over
               end -> P t) -> forall t, P t.
  Proof.
    intro step; fix again 1; intro t; apply step; destruct t as [|? args|? args| |? args|? ? args|? ? args];
      repeat split; auto; induction args; constructor; auto.
  Qed.

  Notation earlier := (earlier (fun call => group (fst call)) measure).

  Lemma needs_only_earlier f g caller : (forall callee, earlier callee caller -> f callee = g callee) ->
    forall t, rise f caller t = false -> value f t = value g t.
  Proof.
    intro agree.
    assert (arguments : forall args, Forall (fun t => rise f caller t = false -> value f t = value g t) args ->
              existsb (rise f caller) args = false -> map (value f) args = map (value g) args).
    { induction 1; cbn; [easy|]; intros (? & ?)%orb_false_iff; f_equal; auto. }
    assert (undecided : forall P, decide P = false -> ~ P) by (intros P no yes%decide_true; congruence).
    induction t as [t IH] using body_induction; destruct t as [| |name args|c a b|is_and parts| |]; cbn [rise value];
      rewrite ?orb_false_iff.
    - easy.
    - intro; f_equal; auto.
    - intros (? & falls); rewrite <- arguments by easy; apply agree; revert falls; unfold call_rises, Measures.earlier.
      destruct (Nat.eqb_spec (group (fst (name, map (value f) args))) (group (fst caller)));
        [right; auto using falls_lowers | left; lia].
    - destruct IH as (test & one & other); intros ((<-%test & ?) & ?); destruct (truth (value f c)); auto.
    - intro calm; do 2 f_equal; induction IH as [|part parts one _ later]; [easy|]; cbn in calm |- *.
      apply orb_false_iff in calm as (<-%one & calm); destruct (eqb _ is_and); auto.
    - destruct IH as (inner & ?); intros (never%undecided & ?); f_equal; [|auto].
      extensionality variables; apply inner, not_true_is_false; eauto.
    - destruct IH as (inner & ? & sequence); intros ((never%undecided & ?) & <-%sequence); rewrite <- arguments by easy.
      apply meets_only_elements; intros; apply inner, not_true_is_false; intro; apply never; eauto.
  Qed.

  Definition equations f call := value f (definition call).

  (** The premise is what the refutations show. They see at most the definitions of earlier groups, so they hold for
      every [f] that solves those. *)
  Theorem termination_sound :
    (forall f call, solves_below (fun call => group (fst call)) equations (group (fst call)) f ->
                    rise f call (definition call) = false) ->
    exists f, (forall call, f call = equations f call) /\
              forall g, (forall call, g call = equations g call) -> forall call, f call = g call.
  Proof.
    intro refuted; apply (unique_solution (fun call => group (fst call)) measure _ (of_bool false)).
    intros f g call below agree; apply (needs_only_earlier f g call); auto.
  Qed.
End Termination.

(** Each of the five operators is a traversal. A lambda's other variables are an index and an accumulator. *)
Theorem traversals_sound {A B} (s : list A) :
  (forall f g : A -> B, (forall e, In e s -> f e = g e) -> seq_map f s = seq_map g s) /\
  (forall p q, (forall e, In e s -> p e = q e) -> seq_filter p s = seq_filter q s) /\
  (forall f g : Z -> A -> B, (forall k e, In e s -> f k e = g k e) -> forall k, seq_mapi f k s = seq_mapi g k s) /\
  (forall f g : B -> A -> B, (forall b e, In e s -> f b e = g b e) -> forall b, seq_foldl f b s = seq_foldl g b s) /\
  (forall f g : Z -> B -> A -> B, (forall k b e, In e s -> f k b e = g k b e) ->
     forall k b, seq_foldli f k b s = seq_foldli g k b s).
Proof.
  repeat split; [intros f g; apply map_ext_in | intros p q; apply filter_ext_in | intros f g agree..];
    unfold seq_foldl; (induction s as [|e s IH]; intros; [easy|]); cbn in *; rewrite agree, IH; auto.
Qed.

(** [f(n) = if n <= 0 then 0 else 2 + f(n - 1)] lowers [n], and [f(n) = f(n) + 1] does not. *)
Example separates_two_definitions f n :
  let rises := rise (Z.eqb 1) Z.b2z (fun _ => []) (fun _ => O) snd f (O, [n]) in
  let plus k t := Op (fold_right Z.add k) [t] in
  rises (Ite (Value (Z.b2z (n <=? 0))) (Value 0) (plus 2 (Call 0 [plus (-1) (Value n)]))) = false /\
  rises (plus 1 (Call 0 [Value n])) = true.
Proof.
  cbv [rise value call_rises does_not_fall existsb map fold_right fst snd Nat.eqb].
  destruct (Z.leb_spec n 0); cbn [Z.b2z]; lia.
Qed.
