(** The condition on cycles, and the test for it in [mod.rs]. Definitions only. *)

From Seq Require Export Rules.Words.System.
Local Open Scope nat_scope.

(** A case of the system numbered [source], which normalises to the one numbered [target]. *)
Record edge := { source : nat; target : nat; lowers : bool }.

Fixpoint is_path from path to :=
  match path with [] => from = to | e :: rest => source e = from /\ is_path (target e) rest to end.

(** Every cycle has a case that lowers the measure. *)
Definition cycles_lower (edges : list edge) :=
  forall node path, path <> [] -> incl path edges -> is_path node path node ->
  exists e, In e path /\ lowers e = true.

(** * [is_acyclic], line by line *)

(** The cases of a system that may keep the measure. *)
Definition level edges node := map target (filter (fun e => (source e =? node) && negb (lowers e)) edges).

Definition release '(sources, free) node :=
  (update sources node (sources node - 1), if sources node - 1 =? 0 then node :: free else free).

Fixpoint peel edges (fuel : nat) (state : (nat -> nat) * list nat) :=
  match fuel, state with
  | S less, (sources, node :: free) => peel edges less (fold_left release (level edges node) (sources, free))
  | _, (sources, _) => sources
  end.

(** No node is freed twice, so as much fuel as there are nodes is enough. *)
Definition is_acyclic count edges :=
  let nodes := seq 0 count in
  let sources := count_occ Nat.eq_dec (flat_map (level edges) nodes) in
  let free := rev (filter (fun node => sources node =? 0) nodes) in
  forallb (fun node => peel edges count (sources, free) node =? 0) nodes.

Definition are_within count edges := forall e, In e edges -> source e < count /\ target e < count.
