(** The cells of a network, its steps, and the entries that cover their cases. Definitions only.

    These are on values. So a step has just the cases whose conditions are true, and any case that
    the checker drops as contradictory is none. *)

From Seq Require Export Rules.Network.Nodes.

Section Steps.
  Context {V Q : Type} `{Regexes V}.
  Implicit Types (kind : stage V Q) (n : node V Q).

  (** The cells of one node. *)
  Inductive cell :=
  | Ended (has_ended : bool)
  | Unwritten (word : list V)
  | Waiting (by_part : list (list V))
  | Stateless
  | Replacing (forbidden matching : term)
  | State (q : Q)
  | Regex (r : term)
  | Delays (a b : list V)
  | Sum (so_far : Z)
  | Dropped.  (* [true] for a counter or a delay *)

  Definition first_stage_cell kind :=
    match kind with
    | Map _ | Filter _ | Convert _ _ => Stateless
    | Replace _ _ _ => Replacing none none
    | Run _ q => State q
    | Member _ r => Regex r
    end.

  Definition first_cell n :=
    match n with
    | Input _ => Ended false
    | Word word => Unwritten word
    | Concatenation parts => Waiting (map (fun _ => []) parts)
    | Stage kind _ => first_stage_cell kind
    | Comparison _ _ _ => Delays [] []
    | Counter _ _ => Sum 0
    end.

  (** * Functions, runs and members *)

  (** The code of the first letter that a case conversion changes. *)
  Definition alphabet (to_upper : bool) := if to_upper then 97 else 65.

  (** A match is over as soon as what it has yet to read holds the empty sequence. *)
  Definition onward (once : bool) r := if nullable r then if once then all else none else r.

  (** [move e kind cell written cell']: a move on the element [e]. *)
  Inductive move (e : V) : stage V Q -> cell -> list V -> cell -> Prop :=
  | map_move f : move e (Map f) Stateless [f e] Stateless
  | filter_move p : move e (Filter p) Stateless (if p e then [e] else []) Stateless
  | keep_character up of_char c :
      e = of_char c -> between (alphabet up) (alphabet up + 25) c = false ->
      move e (Convert up of_char) Stateless [e] Stateless
  | convert_letter up of_char k :
      0 <= k < 26 -> e = of_char (character (alphabet up + k)) ->
      move e (Convert up of_char) Stateless [of_char (character (alphabet (negb up) + k))] Stateless
  | copy_between once pattern new f :
      nullable (subset f e) = false -> nullable (subset pattern e) = false ->
      move e (Replace once pattern new) (Replacing f none) [e]
           (Replacing (union (subset f e) (subset pattern e)) none)
  | start_match once pattern new f :
      nullable (subset f e) = false -> subset pattern e <> none ->
      move e (Replace once pattern new) (Replacing f none) new
           (Replacing (subset f e) (onward once (subset pattern e)))
  | continue_match once pattern new f m :
      nullable (subset f e) = false -> m <> none -> m <> all -> subset m e <> none ->
      move e (Replace once pattern new) (Replacing f m) [] (Replacing (subset f e) (onward once (subset m e)))
  | copy_after once pattern new f :
      nullable (subset f e) = false ->
      move e (Replace once pattern new) (Replacing f all) [e] (Replacing (subset f e) all)
  | run_move T start q written target :
      In (written, target) (next T q e) -> move e (Run T start) (State q) written (State target)
  | member_move start r target :
      In target (moves r e) -> move e (Member true start) (Regex r) [] (Regex target)
  | non_member_move start r : move e (Member false start) (Regex r) [] (Regex (subset r e)).

  (** [reads kind cell x written cell']: a move on each element of [x]. *)
  Inductive reads kind : cell -> list V -> list V -> cell -> Prop :=
  | reads_nothing c : reads kind c [] [] c
  | reads_element c e y c' x z c'' :
      move e kind c y c' -> reads kind c' x z c'' -> reads kind c (e :: x) (y ++ z) c''.

  Definition accepts kind c :=
    match kind, c with
    | (Map _ | Filter _ | Convert _ _), Stateless => True
    | Replace _ _ _, Replacing _ matching => matching = none \/ matching = all
    | Run T _, State q => final T q = true
    | Member sign _, Regex r => nullable r = sign
    | _, _ => False
    end.

  (** * One node in a step *)

  (** What an input does. *)
  Inductive event := Rests | Gives (e : V) | Ends.

  Section Node.
    (** By node, what it wrote in this step, and whether it has ended. *)
    Context (written : nat -> list V) (ended : nat -> bool).

    (** What a concatenation writes, and what then waits. A part is [due] if all before it have ended. *)
    Fixpoint concatenate (due : bool) parts (waiting : list (list V)) :=
      match parts, waiting with
      | part :: parts, old :: waiting =>
          let own := old ++ written part in
          let (y, later) := concatenate (due && ended part) parts waiting in
          if due then (own ++ y, [] :: later) else (y, own :: later)
      | _, _ => ([], [])
      end.

    Definition common (s t : list V) := Nat.min (length s) (length t).

    (** The sides [s] of [a] and [t] of [b] have the same elements where both have one, and neither is
        ahead of a side that has ended. *)
    Definition agree a b s t :=
      firstn (common s t) s = firstn (common s t) t /\
      (ended a = true -> length t <= common s t)%nat /\ (ended b = true -> length s <= common s t)%nat.

    (** [node_step event n cell y cell']: a case in which [n] writes [y]. Only inputs heed the event. *)
    Inductive node_step : event -> node V Q -> cell -> list V -> cell -> Prop :=
    | input_rests sort b : node_step Rests (Input sort) (Ended b) [] (Ended b)
    | input_gives (sort : V -> Prop) e :
        sort e -> node_step (Gives e) (Input sort) (Ended false) [e] (Ended false)
    | input_ends sort : node_step Ends (Input sort) (Ended false) [] (Ended true)
    | word_step any word y : node_step any (Word word) (Unwritten y) y (Unwritten [])
    | concatenation_step any parts waiting y later :
        concatenate true parts waiting = (y, later) ->
        node_step any (Concatenation parts) (Waiting waiting) y (Waiting later)
    | stage_step any kind source c y c' :
        reads kind c (written source) y c' -> (ended source = true -> accepts kind c') ->
        node_step any (Stage kind source) c y c'
    | comparison_cancels any sign a b delay_a delay_b s t :
        s = delay_a ++ written a -> t = delay_b ++ written b -> agree a b s t ->
        (ended a && ended b = true -> sign = true) ->
        node_step any (Comparison sign a b) (Delays delay_a delay_b) []
                  (Delays (skipn (common s t) s) (skipn (common s t) t))
    | disequation_met any a b delay_a delay_b :
        ~ agree a b (delay_a ++ written a) (delay_b ++ written b) ->
        node_step any (Comparison false a b) (Delays delay_a delay_b) [] Dropped
    | comparison_dropped any sign a b : node_step any (Comparison sign a b) Dropped [] Dropped
    | counter_step any summands bound so_far sum :
        sum = so_far + total written summands ->
        (forallb ended (map snd summands) = true -> sum <= bound) ->
        node_step any (Counter summands bound) (Sum so_far) [] (Sum sum)
    | counter_dropped any summands bound : node_step any (Counter summands bound) Dropped [] Dropped.

    (** An input has ended if its cell says so after the step, and any other node if its sources have. *)
    Definition has_ended n c' :=
      match n, c' with Input _, Ended b => b | _, _ => forallb ended (sources n) end.
  End Node.

  (** * Steps and entries *)

  Context (network : list (node V Q)).

  (** [case] is a case of the step from [cells]. As each node reads earlier ones, they can go in turn. *)
  Definition step (events : nat -> event) (cells case : nat -> cell) :=
    exists written ended, forall i n, nth_error network i = Some n ->
    node_step written ended (events i) n (cells i) (written i) (case i) /\
    ended i = has_ended ended n (case i).

  Definition first_cells i := nth i (map first_cell network) Dropped.
  Definition first_step := step (fun _ => Rests) first_cells.

  Record entry := {
    variables : Type;
    condition : variables -> Prop;
    cells : variables -> nat -> cell;
    input : nat
  }.

  (** The entry's input gives the element, or ends if there is none. *)
  Definition entry_step own values (element : option V) :=
    step (fun i => if Nat.eqb i (input own) then match element with Some e => Gives e | None => Ends end
                   else Rests)
         (cells own values).

  Definition reads_an_open_input own :=
    (exists sort, nth_error network (input own) = Some (Input sort)) /\
    forall values, condition own values -> cells own values (input own) = Ended false.

  (** [cell_covers own other]. States whose arguments are equal have one language. *)
  Inductive cell_covers : cell -> cell -> Prop :=
  | alike c : cell_covers c c
  | equal_arguments q r : language q = language r -> cell_covers (Regex q) (Regex r)
  | smaller_counter own sum : own <= sum -> cell_covers (Sum own) (Sum sum)
  | dropped_counter sum : cell_covers Dropped (Sum sum)
  | dropped_delay a b : cell_covers Dropped (Delays a b).

  Definition covered (entries : list entry) (case : nat -> cell) :=
    exists own values, In own entries /\ condition own values /\
    forall i, (i < length network)%nat -> cell_covers (cells own values i) (case i).
End Steps.

Arguments cell V Q {_}.
Arguments entry V Q {_}.
Arguments event V : clear implicits.
