(** The nodes of a network of transducers, and what its literals say of them. Definitions only.

    [V] is the sum of all sorts of elements, and [Q] that of all transducers' states with their
    registers or parameters. *)

From Seq Require Export Meaning.

(** Regexes as they are written, since their moves depend on that. *)
Class Regexes (V : Type) := {
  term : Type;
  language : term -> regex V;
  none : term;
  all : term;
  union : term -> term -> term;
  (** The targets of the moves whose guards the element satisfies, and the union of those. *)
  moves : term -> V -> list term;
  subset : term -> V -> term;

  none_law : language none = re_none;
  all_law : language all = re_all;
  union_law : forall q r, language (union q r) = re_union (language q) (language r);
  moves_law : forall r e w, language r (e :: w) = existsb (fun target => language target w) (moves r e);
  subset_law : forall r e, language (subset r e) = after [e] (language r)
}.

Section Nodes.
  Context {V Q : Type} `{Regexes V}.

  Definition nullable r := language r [].

  (** The nodes that read one sequence: functions, runs and members. *)
  Inductive stage :=
  | Map (f : V -> V)
  | Filter (p : V -> bool)
  | Convert (to_upper : bool) (of_char : char -> V)
  | Replace (once : bool) (pattern : term) (new : list V)
  | Run (T : machine Q V V) (q : Q)
  | Member (sign : bool) (r : term).

  (** A node names its sources by their positions in the network. *)
  Inductive node :=
  | Input (sort : V -> Prop)
  | Word (word : list V)
  | Concatenation (parts : list nat)
  | Stage (kind : stage) (source : nat)
  | Comparison (sign : bool) (a b : nat)
  | Counter (summands : list (Z * nat)) (bound : Z).

  Definition sources n :=
    match n with
    | Input _ | Word _ => []
    | Concatenation parts => parts
    | Stage _ source => [source]
    | Comparison _ a b => [a; b]
    | Counter summands _ => map snd summands
    end.

  (** Each node reads earlier ones, and none is a single replacement whose pattern holds the empty
      sequence. *)
  Definition well_formed (network : list node) :=
    forall i n, nth_error network i = Some n ->
    (forall source, In source (sources n) -> (source < i)%nat) /\
    (forall pattern new source, n = Stage (Replace true pattern new) source -> nullable pattern = false).

  (** The sum of the lengths of some nodes' sequences, each with its factor. *)
  Definition total (value : nat -> list V) summands :=
    fold_right (fun summand sum => fst summand * seq_len (value (snd summand)) + sum) 0 summands.

  (** A stage with the source [x] has the value [y]. A node that is no sequence has the value []. *)
  Definition stage_holds kind (x y : list V) :=
    match kind with
    | Map f => y = seq_map f x
    | Filter p => y = seq_filter p x
    | Convert to_upper of_char =>
        exists s, x = map of_char s /\ y = map of_char (if to_upper then str_to_upper s else str_to_lower s)
    | Replace once pattern new =>
        y = (if once then seq_replace_re else seq_replace_re_all) x (language pattern) new
    | Run T q => In y (outputs T q x)
    | Member sign r => seq_in_re x (language r) = sign /\ y = []
    end.

  Definition node_holds (value : nat -> list V) n y :=
    match n with
    | Input sort => Forall sort y
    | Word word => y = word
    | Concatenation parts => y = concat (map value parts)
    | Stage kind source => stage_holds kind (value source) y
    | Comparison sign a b => (value a = value b <-> sign = true) /\ y = []
    | Counter summands bound => total value summands <= bound /\ y = []
    end.

  (** Where the literals are true, this holds of the values of the terms that the nodes were made for. *)
  Definition literals_hold (network : list node) (value : nat -> list V) :=
    forall i n, nth_error network i = Some n -> node_holds value n (value i).
End Nodes.

Arguments stage V Q {_}.
Arguments node V Q {_}.
