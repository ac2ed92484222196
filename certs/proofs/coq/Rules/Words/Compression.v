(** The cases of the pair and block steps ([compress.rs]). Definitions only. *)

From Seq Require Export Rules.Words.Steps.
Local Open Scope nat_scope.

Definition if_ {A} (test : bool) (u : list A) := if test then u else [].

(** Each [a] that [b] follows becomes [c], with that [b]. *)
Fixpoint merge_pairs {A} `{Sort A} (a b c : A) (w : list A) :=
  match w with
  | s :: (t :: rest) as others =>
      if equal s a && equal t b then c :: merge_pairs a b c rest else s :: merge_pairs a b c others
  | _ => w
  end.

Section Compression.
  Context {M : monoid} (S : system M).

  Definition allows (known_end : end_letter) (a : letter M) :=
    match known_end with Any => true | Is b => equal b a | Not b => negb (equal b a) end.
  Definition is_known_as x e a := decide (ends (known S x) e = Is a).

  (** Whether the pair may stand across the edge of a variable. The text so far may end in [first],
      as a letter ([shown]) or inside a variable ([hidden]). *)
  Fixpoint may_cross (now_known : nat -> knowledge M) first second (shown hidden : bool) (w : word M) :=
    match w with
    | [] => false
    | Letter a :: rest =>
        hidden && equal a second || may_cross now_known first second (equal a first) false rest
    | Var x :: rest =>
        let k := now_known x in
        (shown || hidden) && allows (ends k Front) second ||
        may_cross now_known first second false
                  (allows (ends k Back) first || negb (is_filled k) && (shown || hidden)) rest
    end.
  Definition is_side w := exists l r, In (l, r) (equations S) /\ (w = l \/ w = r).

  (** The case is shorter if a variable gives something up, or the equations shrink. *)
  Definition compressed (compress : word M -> word M) now_known (gives_up : nat -> bool) :=
    let T := {| equations := map (both compress) (equations S); known x := without_ends (now_known x) |} in
    {| result := T; is_shorter := existsb gives_up (variables_in (symbols S)) || (size T <? size S) |}.

  (** * Pairs *)

  Section Pairs.
    Variables first second : letter M.

    (** Each variable gives up the [second] that it is known to start with, and the [first] that it
        is known to end with. *)
    Definition pops x e := is_known_as x e match e with Front => second | Back => first end.
    Definition pops_any x := pops x Front || pops x Back.
    Definition pair_word x := if_ (pops x Front) [Letter second] ++ Var x :: if_ (pops x Back) [Letter first].
    Definition uncrossed x :=
      if pops_any x
      then {| images := images_left S x (pair_word x); is_filled := false;
              ends e := if pops x e then Any else ends (known S x) e |}
      else known S x.

    Definition pair_is_free :=
      first <> second /\
      forall w, is_side w -> may_cross uncrossed first second false false (put pair_word w) = false.

    Definition pair_case (new : nat) :=
      let c := {| number := new; matrix_of := times (matrix_of first) (matrix_of second) |} in
      compressed (fun w => merge_pairs (Letter first) (Letter second) (Letter c) (put pair_word w))
                 uncrossed pops_any.
  End Pairs.

  (** * Blocks *)

  (** A block is made of shown letters ([None]) and of the unknown blocks at ends of variables. *)
  Definition block := list (option (nat * end_)).
  Definition lengths := nat -> end_ -> nat.
  Definition block_length (of_unknown : lengths) (b : block) :=
    list_sum (map (fun part => match part with Some (x, e) => of_unknown x e | None => 1 end) b).

  Inductive piece := Block (b : block) | Other (s : symbol M).

  (** Joins neighbouring blocks into longest ones. *)
  Fixpoint longest (w : list piece) :=
    match w with
    | [] => []
    | p :: rest => match p, longest rest with
                   | Block b, Block c :: later => Block (b ++ c) :: later
                   | _, later => p :: later
                   end
    end.

  Definition written (letter_for : block -> letter M) :=
    map (fun p => match p with Block b => Letter (letter_for b) | Other s => s end).

  (** The pairs of blocks that the ends of the equations make equal, and the other pieces. *)
  Inductive aligns : list (list piece * list piece) -> list (block * block) -> list piece -> Prop :=
  | no_equations : aligns [] [] []
  | next_equation l r rest pairs others :
      aligns rest pairs others -> aligns ((l, r) :: rest) pairs (l ++ r ++ others)
  | same_pieces e p l r rest pairs others :
      aligns ((l, r) :: rest) pairs others -> aligns ((attach e p l, attach e p r) :: rest) pairs others
  | two_blocks e b c l r rest pairs others :
      aligns ((l, r) :: rest) pairs others ->
      aligns ((attach e (Block b) l, attach e (Block c) r) :: rest) ((b, c) :: pairs) others.

  Section Blocks.
    Variable a : letter M.
    Definition power k := image (repeat a k).

    (** From the exponent [again] on, the powers repeat with this [period]. *)
    Variables again period : nat.
    Definition powers_repeat := 0 < period /\ power (again + period) = power again.
    Definition same_power unknown k :=
      if k <? again then unknown = k
      else let least := again + (k - again) mod period in
           least <= unknown /\ unknown mod period = least mod period.

    (** The variables that are taken to be a block and nothing else. *)
    Variable whole : nat -> bool.
    Definition is_choice := forall x e, whole x = true -> is_known_as x e a = true.

    Definition is_unknown x e := is_known_as x e a && match e with Front => true | Back => negb (whole x) end.
    Definition has_unknown x := is_unknown x Front || is_unknown x Back.
    Definition block_word x :=
      if_ (is_unknown x Front) [Block [Some (x, Front)]] ++ if_ (negb (whole x)) [Other (Var x)] ++
      if_ (is_unknown x Back) [Block [Some (x, Back)]].
    Definition popped (w : word M) :=
      flat_map (fun s => match s with
                         | Var x => block_word x
                         | Letter b => [if equal b a then Block [None] else Other s]
                         end) w.

    (** The code marks a whole variable as filled too. It no longer occurs, so nothing reads that. *)
    Definition unblocked letter_for x :=
      if has_unknown x
      then {| images := images_left S x (written letter_for (block_word x)); is_filled := negb (whole x);
              ends e := if is_known_as x e a then Not a else ends (known S x) e |}
      else known S x.

    (** A variable that gives up a block has known ends, and then no block crosses. *)
    Definition blocks_are_free :=
      (forall x e, has_unknown x = true -> is_known_as x e a = false ->
                   allows (ends (known S x) e) a = false) /\
      forall w, is_side w ->
                may_cross (unblocked (fun _ => a)) a a false false (written (fun _ => a) (popped w)) = false.

    Definition are_possible pairs (own : lengths) :=
      (forall x e, is_unknown x e = true -> 0 < own x e) /\
      forall b c, In (b, c) pairs -> block_length own b = block_length own c.
    Definition is_like others (own sample : lengths) :=
      (forall b c, In (Block b) others -> In (Block c) others ->
         block_length own b = block_length own c <-> block_length sample b = block_length sample c) /\
      forall x e, is_unknown x e = true -> same_power (own x e) (sample x e).

    (** The samples are possible, and no possible lengths are like no sample. The latter is the
        falsehood of this step's literal in the conclusion. *)
    Definition samples_suffice (samples : list lengths) :=
      exists pairs others,
        aligns (map (both (fun w => longest (popped w))) (equations S)) pairs others /\
        Forall (are_possible pairs) samples /\
        forall own, are_possible pairs own -> Exists (is_like others own) samples.

    (** A block of length [k] becomes the letter numbered [new k]. *)
    Definition block_case (new : nat -> nat) (sample : lengths) :=
      let letter_for b := let k := block_length sample b in {| number := new k; matrix_of := power k |} in
      compressed (fun w => written letter_for (longest (popped w))) (unblocked letter_for) has_unknown.
  End Blocks.

  Definition block_cases a (samples : (nat -> bool) -> list lengths) new c :=
    exists whole sample, is_choice a whole /\ In sample (samples whole) /\
                         c = block_case a whole (new sample) sample.
End Compression.
