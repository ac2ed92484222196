(** The definitions, helpers and automata of a model, and the rules [interpret] and [universe]. *)

From Seq Require Import Datatypes Facts.Lists.

(** * Definitions, as [model.rs] vets them *)

Section Definitions.
  Context {V : Type}.

  (** [needs] is the symbols that the body leads to. *)
  Record definition := {
    symbol : nat; needs : list nat; body : (nat -> V) -> V;
    needs_no_other f g : (forall name, In name needs -> f name = g name) -> body f = body g }.

  Fixpoint vetted (defined : list nat) definitions :=
    match definitions with
    | [] => true
    | d :: later =>
        forallb (fun name => existsb (Nat.eqb name) defined) (needs d) && negb (existsb (Nat.eqb (symbol d)) defined)
        && vetted (symbol d :: defined) later
    end.

  (** Some interpretation meets all the definitions, and leaves the other symbols their defaults. *)
  Theorem definitions_sound definitions : forall defined defaults, vetted defined definitions = true ->
    exists f, Forall (fun d => f (symbol d) = body d f) definitions /\
              forall name, In name defined \/ ~ In name (map symbol definitions) -> f name = defaults name.
  Proof.
    assert (listed : forall name s, existsb (Nat.eqb name) s = true <-> In name s).
    { intros; rewrite existsb_exists; setoid_rewrite Nat.eqb_eq; split; [now intros (? & ? & ->) | eauto]. }
    induction definitions as [|d later IH]; intros defined defaults; [now exists defaults|]; cbn [vetted].
    rewrite !andb_true_iff, negb_true_iff, <- not_true_iff_false, listed, forallb_forall;
      intros ((earlier & fresh) & rest).
    apply (IH _ (fun name => if Nat.eq_dec (symbol d) name then body d defaults else defaults name))
      in rest as (f & meets & keeps).
    assert (unchanged : forall name, In name defined \/ ~ In name (map symbol (d :: later)) -> f name = defaults name).
    { cbn; intros name untouched; rewrite keeps by (cbn; tauto); destruct (Nat.eq_dec _ _) as [<-|]; tauto. }
    exists f; repeat constructor; try easy; rewrite keeps by (cbn; tauto); destruct (Nat.eq_dec _ _); [|easy].
    apply needs_no_other; intros name ?%earlier%listed; symmetry; auto.
  Qed.
End Definitions.

(** * The groups of helpers, as [tables.rs] forms them *)

Section Helpers.
  Local Open Scope nat_scope.

  (** Helpers are counted from 0. Each applies none beyond its [newest]. *)
  Context (newest : nat -> nat).

  Fixpoint last_applied helper :=
    match helper with O => O | S previous => Nat.max (last_applied previous) (newest previous) end.
  (** A group is named by its first member. *)
  Fixpoint group helper :=
    match helper with O => O | S previous => if helper <=? last_applied helper then group previous else helper end.

  Lemma group_starts_earlier helper : group helper <= helper.
  Proof. induction helper; cbn [group]; [|case_if]; lia. Qed.

  Theorem helper_groups_sound caller callee : callee <= newest caller -> group callee <= group caller.
  Proof.
    intro applied; destruct (Nat.le_ge_cases callee caller) as [older|newer].
    - clear applied; induction older as [|k _ IH]; [easy|]; cbn [group]; pose proof (group_starts_earlier k); case_if;
        lia.
    - induction newer as [|k newer IH]; [easy|]; cbn [group].
      assert (newest caller <= last_applied (S k)) by (clear - newer; induction newer; cbn [last_applied] in *; lia).
      case_if; lia.
  Qed.
End Helpers.

(** * Automata that a model spells out *)

Section Automata.
  Context {A : Type}.

  (** A guard has the values of the parameters put in. *)
  Inductive argument := Final (b : bool) | Guard (g : A -> bool) | Target (q : nat).
  Notation state := (bool * list ((A -> bool) * nat))%type.

  Definition describe (states : list state) :=
    flat_map (fun q => Final (fst q) :: flat_map (fun move => [Guard (fst move); Target (snd move)]) (snd q)) states.

  (** [states] has the newest first. *)
  Fixpoint read (states : list state) description :=
    match description, states with
    | [], _ => Some (rev states)
    | Final b :: rest, _ => read ((b, []) :: states) rest
    | Guard g :: Target q :: rest, (b, moves) :: older => read ((b, moves ++ [(g, q)]) :: older) rest
    | _, _ => None
    end.

  Definition automaton (states : list state) : machine nat A A :=
    {| final q := fst (nth q states (false, []));
       next q e := map (fun move => ([], snd move))
         (filter (fun move => fst move e) (snd (nth q states (false, [])))) |}.

  Lemma read_describes : forall description so_far states,
    read so_far description = Some states -> describe states = describe (rev so_far) ++ description.
  Proof.
    fix again 1; intros [|[b|g|] rest] so_far states; cbn [read]; try discriminate.
    - intros [= <-]; now rewrite app_nil_r.
    - intros ->%again; unfold describe; cbn [rev]; now rewrite flat_map_app, <- app_assoc.
    - destruct rest as [|[| |q] rest]; try discriminate; destruct so_far as [|[b moves] older]; try discriminate.
      intros ->%again; unfold describe; cbn [rev]; rewrite !flat_map_app; cbn;
        rewrite flat_map_app, !app_nil_r, <- !app_assoc; cbn.
      now rewrite <- app_assoc.
  Qed.

  (** The automaton is the one described, and its states obey the law of moves. *)
  Theorem automaton_sound description states : read [] description = Some states ->
    describe states = description /\
    forall q is_final moves, nth_error states q = Some (is_final, moves) ->
      accepted (automaton states) q [] = is_final /\
      forall e w, accepted (automaton states) q (e :: w) =
                  existsb (fun move => fst move e && accepted (automaton states) (snd move) w) moves.
  Proof.
    intros ?%read_describes; split; [easy|]; intros q is_final moves listed;
      apply (nth_error_nth _ _ (false, [])) in listed.
    unfold accepted, preimage; cbn [outputs final next automaton]; rewrite listed; cbn [fst snd].
    split; [now destruct is_final|]; intros e w; clear; induction moves as [|[g target] moves IH]; [easy|];
      cbn [filter existsb fst snd].
    rewrite <- IH; destruct (g e); [|easy]; cbn [map flat_map fst snd andb]; now rewrite existsb_app, map_id.
  Qed.
End Automata.

Example reads_an_automaton :
  option_map (fun states => map (accepted (automaton states) O) [[1; 2]; [2; 1]; [1]])
             (read [] [Final false; Guard Z.odd; Target 1; Final true; Guard Z.even; Target 1]) =
               Some [true; false; true].
Proof. reflexivity. Qed.

(** * [interpret] on a partial operator, whose open results are those of its completion [d] *)

Theorem interpret_division_sound (d m : Z -> Z -> Z) (r : R -> R -> R) i n x y
  (open := {| div_zero i := d i 0; mod_zero i := m i 0; quotient_zero x := r x 0%R |}) :
  equal (@div_ open i n) (d i n) || negb (n =? 0) = true /\
  equal (@mod_ open i n) (m i n) || negb (n =? 0) = true /\
  equal (@quotient open x y) (r x y) || negb (equal y 0%R) = true.
Proof.
  unfold div_, mod_, quotient; destruct (Z.eqb_spec n 0) as [->|], (equal_spec y 0%R) as [->|];
    cbn [open div_zero mod_zero quotient_zero negb]; now rewrite ?equal_refl, ?orb_true_r.
Qed.

Theorem interpret_nth_sound {A} `{Sort A} (d : list A -> Z -> A) s i :
  equal (@seq_nth A d s i) (d s i) || (0 <=? i) && (i <? seq_len s) = true.
Proof.
  destruct (_ && _) eqn:?; [apply orb_true_r|]; unfold seq_nth, seq_at.
  rewrite (len_zero (seq_extract s i 1)); [unfold outside; now rewrite equal_refl | rewrite len_extract; case_if; lia].
Qed.

Theorem interpret_selector_sound {X} `{Sort (tree X)} (d : nat -> nat -> tree X -> tree X) index field t :
  equal (@selector X d index field t) (d index field t) || tester index t = true.
Proof. destruct t; cbn; unfold misselected; try destruct (Nat.eqb _ _); now rewrite ?equal_refl, ?orb_true_r. Qed.

(** * [universe] *)

Record element (size : nat) := { index_of : nat; in_universe : (index_of < size)%nat }.

Theorem universe_sound size (t : element size) : existsb (Nat.eqb (index_of size t)) (seq 0 size) = true.
Proof.
  apply existsb_exists; exists (index_of size t); split; [apply in_seq; destruct t; cbn; lia | apply Nat.eqb_refl].
Qed.
