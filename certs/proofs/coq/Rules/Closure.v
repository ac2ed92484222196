(** The rule [closure]. *)

From Seq Require Import Facts.Languages Rules.MoveLists.

Record member (T : Type) := { insides : list T; outsides : list T }.
Arguments insides {T}. Arguments outsides {T}.

Section Closure.
  (** [T] is the regexes as they are written, and [all] is [re.all]. *)
  Context {A T : Type} `{Sort T} (language : T -> regex A) (all : T).
  Context (nullable : T -> bool) (moves : T -> list (move A T)) (members : list (member T)).

  Definition holds_empty m := forallb nullable (insides m) && negb (existsb nullable (outsides m)).

  (** [e] takes a move to [r] from one of the member's outside regexes. *)
  Definition excluded m e r :=
    existsb (fun move => fst move e && equal (snd move) r) (flat_map moves (outsides m)).

  Definition all_aside := filter (fun r => negb (equal r all)).
  Definition among (rs qs : list T) := forallb (fun r => existsb (equal r) qs) rs.
  Definition has_just m rs := among (all_aside (insides m)) rs && among rs (all_aside (insides m)).

  Definition covered m e targets :=
    excluded m e all || existsb (excluded m e) targets ||
    existsb (fun other =>
               (has_just other (all_aside targets) ||
                existsb (fun r => has_just other [r]) (all_aside targets))
               && forallb (excluded m e) (outsides other)) members.

  (** For some member, [e] takes a joint move of the inside regexes that is not covered. *)
  Definition leaves e :=
    existsb (fun m => existsb (fun move => fst move e && negb (covered m e (snd move)))
                              (joint (map moves (insides m)))) members.

  Definition conclusion default x first :=
    leaves (witness default leaves) = true \/
    (exists r, In r (insides first) /\ seq_in_re x (language r) = false) \/
    (exists r, In r (outsides first) /\ seq_in_re x (language r) = true).

  Hypothesis all_holds_all : forall s, language all s = true.
  Hypothesis nullable_right : forall r, nullable r = language r [].
  Hypothesis moves_right :
    forall m r, In m members -> In r (insides m ++ outsides m) -> lawful moves language r.
  Hypothesis check : forall m, In m members -> holds_empty m = false.

  (** * The proof, which ends in [closure_sound] *)

  Let holds m s :=
    (forall r, In r (insides m) -> language r s = true) /\
    (forall r, In r (outsides m) -> language r s = false).

  Lemma excluded_lacks m e w r :
    In m members -> holds m (e :: w) -> excluded m e r = true -> language r w = false.
  Proof.
    intros listed (_ & lacks) taken%(takes_exists _ e (fun q => equal q r)).
    destruct taken as (q & (p & out & ?)%takes_flat_map & ->%equal_true).
    apply not_true_is_false; intro; apply (eq_true_false_abs (language p (e :: w))); [|auto].
    apply (moves_right m); eauto using in_or_app.
  Qed.

  Lemma has_just_holds m rs w : has_just m rs = true -> (forall r, In r rs -> language r w = true) ->
    forall r, In r (insides m) -> language r w = true.
  Proof.
    intros (within & _)%andb_prop hold r ?; destruct (equal r all) eqn:is_all.
    - now apply equal_true in is_all as ->.
    - eapply forallb_forall, existsb_exists in within as (q & ? & ->%equal_true); [auto|].
      apply filter_In; now rewrite is_all.
  Qed.

  Lemma covered_in_member m e w targets : In m members -> holds m (e :: w) ->
    (forall r, In r targets -> language r w = true) -> covered m e targets = true ->
    exists other, In other members /\ holds other w.
  Proof.
    intros listed held hold; pose proof (fun r => excluded_lacks m e w r listed held) as lacks.
    unfold covered; rewrite !orb_true_iff, !existsb_exists.
    intros [[out%lacks | (r & ?%hold & ?%lacks)] | (other & ? & (just & out)%andb_prop)]; try congruence.
    exists other; repeat split; [easy| |rewrite forallb_forall in out; auto].
    apply orb_prop in just as [just | (r & (? & _)%filter_In & just)%existsb_exists];
      apply (has_just_holds _ _ _ just); [intros r (? & _)%filter_In | intros ? [<-|[]]]; auto.
  Qed.

  Lemma some_element_leaves s : forall m, In m members -> holds m s -> exists e, leaves e = true.
  Proof.
    induction s as [|e w IH]; intros m listed held.
    - destruct held as (has & lacks); apply check, andb_false_elim in listed as [absent|present].
      + rewrite (proj2 (forallb_forall _ _)) in absent; [easy|]; intros; rewrite nullable_right; auto.
      + apply negb_false_iff, existsb_exists in present as (r & ?%lacks & empty).
        rewrite nullable_right in empty; congruence.
    - destruct (proj1 (joint_law language moves (insides m) e w ltac:(eauto using in_or_app)))
        as (targets & taken & hold); [apply forallb_forall, held|].
      rewrite forallb_forall in hold; destruct (covered m e targets) eqn:cover.
      + destruct (covered_in_member m e w targets) as (other & ? & ?); eauto.
      + exists e; apply existsb_exists; exists m; split; [easy|].
        apply (takes_exists _ e (fun qs => negb (covered m e qs))); exists targets; now rewrite cover.
  Qed.

  Theorem closure_sound default x first : hd_error members = Some first -> conclusion default x first.
  Proof.
    intro is_first; red; apply NNPP; intros (stays & (has & lacks)%not_or_and)%not_or_and; apply stays.
    unfold witness; apply epsilon_spec, (some_element_leaves x first).
    - destruct members; [easy|]; injection is_first as ->; now left.
    - split; intros r ?; [apply not_false_is_true | apply not_true_is_false]; eauto.
  Qed.
End Closure.

(** No sequence has only positive elements (regex 1) and also a negative one (regex 2): nothing
    leaves that one member. Regex 0 is [re.all]. *)
Example positive_has_no_negative x : forallb (Z.ltb 0) x = false \/ existsb (Z.gtb 0) x = false.
Proof.
  pose (language r := match r with 1 => forallb (Z.ltb 0) | 2 => existsb (Z.gtb 0) | _ => re_all end).
  pose (moves r := match r with 1 => [(Z.ltb 0, 1)] | 2 => [(Z.gtb 0, 0); (always, 2)] | _ => [] end).
  pose (only := {| insides := [1; 2]; outsides := [] |}).
  destruct (closure_sound language 0 (fun r => language r []) moves [only]) with 0 x only
    as [left | [(r & [<-|[<-|[]]] & ?) | (r & [] & _)]]; auto.
  - intros m r [<-|[]] [<-|[<-|[]]] e w; rewrite <- takes_exists; cbn -[Z.ltb Z.gtb]; unfold re_all; lia.
  - now intros m [<-|[]].
  - revert left; generalize (witness 0 (leaves 0 moves [only])); intro e; cbn -[Z.ltb Z.gtb]; lia.
Qed.
