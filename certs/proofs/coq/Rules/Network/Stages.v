(** A function, a run or a member whose literal holds has a run that accepts. *)

From Seq Require Export Facts.Languages Rules.Network.Steps.
From Seq Require Import Rules.Transducers.

(** * Replacements, one element at a time *)

Section Matches.
  Context {V : Type}.
  Implicit Types (q r : regex V) (x new : list V).

  (** What follows the shortest non-empty match at the front, if there is one. *)
  Fixpoint beyond r x :=
    match x with [] => None | e :: w => if r [e] then Some w else beyond (after [e] r) w end.

  Lemma beyond_nothing x : beyond re_none x = None.
  Proof. now induction x. Qed.

  Lemma beyond_union x : forall q r, beyond q x = None -> beyond r x = None -> beyond (re_union q r) x = None.
  Proof.
    induction x as [|e x IH]; intros q r; [easy|]; cbn; unfold re_union at 1.
    destruct (q [e]), (r [e]); try easy; apply IH.
  Qed.

  Lemma shortest_skips least r x : r (take least x) = false -> shortest least r x = shortest (least + 1) r x.
  Proof.
    intro miss; unfold shortest; destruct (Z_le_gt_dec least (seq_len x)).
    - rewrite range_step by easy; unfold first; cbn [find]; now rewrite miss.
    - now rewrite !range_empty by lia.
  Qed.

  Lemma beyond_from r x : forall read (n := shortest (seq_len read + 1) r (read ++ x)),
    match beyond (after read r) x with
    | Some z => seq_len read < n /\ z = drop n (read ++ x)
    | None => n = -1
    end.
  Proof.
    induction x as [|e x IH]; intro read; cbv zeta.
    - unfold shortest; now rewrite range_empty by lengths.
    - cbn [beyond]; change (e :: x) with ([e] ++ x); rewrite app_assoc.
      assert (longer : seq_len read + 1 = seq_len (read ++ [e])) by lengths.
      unfold after at 1; destruct (r (read ++ [e])) eqn:here.
      + unfold shortest; rewrite range_step by lengths; unfold first; cbn [find].
        rewrite take_exact, here, drop_exact by easy; split; [lia|easy].
      + rewrite shortest_skips, longer by now rewrite take_exact.
        replace (after [e] (after read r)) with (after (read ++ [e]) r)
          by (extensionality w; unfold after; now rewrite app_assoc).
        specialize (IH (read ++ [e])); cbv zeta in IH; destruct (beyond _ x); [split; [lia|]|]; apply IH.
  Qed.

  Lemma beyond_spec r x (n := shortest 1 r x) :
    match beyond r x with Some z => 0 < n /\ z = drop n x | None => n = -1 end.
  Proof. exact (beyond_from r x []). Qed.

  Lemma replace_from_drop r new x :
    forall skip, replace_from skip x r new = replace_from 0 (drop skip x) r new.
  Proof.
    induction x as [|e x IH]; intro skip; [easy|]; cbn [replace_from drop].
    destruct (0 <? skip); [apply IH | easy].
  Qed.

  Definition replaced (once : bool) r new x := (if once then seq_replace_re else seq_replace_re_all) x r new.

  Lemma replaced_unfold once r new x : (once = true -> r [] = false) ->
    replaced once r new x =
    match beyond r x, x with
    | Some z, _ => new ++ if once then z else replaced once r new z
    | None, e :: w => e :: replaced once r new w
    | None, [] => []
    end.
  Proof.
    intro not_nullable; pose proof (beyond_spec r x) as spec; cbv zeta in spec; destruct once; cbn [replaced].
    - assert (skips : shortest 0 r x = shortest 1 r x)
        by (apply shortest_skips; rewrite take_none; auto; lia).
      destruct (beyond r x); [destruct spec as (? & ->)|]; destruct x; cbn [seq_replace_re];
        unfold starts; rewrite skips; case_if; easy || lia.
    - destruct x as [|e w]; [easy|]; unfold seq_replace_re_all; cbn [replace_from].
      change (0 <? 0) with false; cbv iota; destruct (beyond r (e :: w)); [|now rewrite spec].
      destruct spec as (? & ->); rewrite (replace_from_drop _ _ w (_ - 1)); cbn [drop].
      repeat case_if; easy || lia.
  Qed.
End Matches.

(** * Runs that accept *)

Section Stages.
  Context {V Q : Type} `{Regexes V}.
  Implicit Types (kind : stage V Q) (c : cell V Q) (x y : list V).

  Definition runs kind c x y := exists last, reads kind c x y last /\ accepts kind last.

  Lemma runs_nil kind c y : runs kind c [] y <-> accepts kind c /\ y = [].
  Proof.
    split; [intros (last & run & ?); inversion run; now subst|].
    intros (? & ->); exists c; split; [constructor|easy].
  Qed.

  Lemma runs_cons kind c e y c' x z : move e kind c y c' -> runs kind c' x z -> runs kind c (e :: x) (y ++ z).
  Proof. intros ? (last & ? & ?); exists last; split; [econstructor; eauto|easy]. Qed.

  Lemma runs_split kind x1 x2 : forall c y, runs kind c (x1 ++ x2) y ->
    exists y1 y2 c', y = y1 ++ y2 /\ reads kind c x1 y1 c' /\ runs kind c' x2 y2.
  Proof.
    induction x1 as [|e x1 IH]; intros c y run.
    - exists [], y, c; repeat split; [constructor|easy].
    - destruct run as (last & run & ?); inversion run as [|? ? y0 c0 ? z]; subst.
      destruct (IH c0 z) as (y1 & y2 & c' & -> & ? & ?); [now exists last|].
      exists (y0 ++ y1), y2, c'; repeat split; [apply app_assoc | econstructor; eauto | easy].
  Qed.

  Lemma member_runs sign start x : forall r y,
    runs (Member sign start) (Regex r) x y <-> language r x = sign /\ y = [].
  Proof.
    induction x as [|e x IH]; intros r y; [now rewrite runs_nil|]; split.
    - intros (last & run & ?); inversion run as [|? ? y0 c0 ? z ? first]; subst.
      assert (later : runs (Member sign start) c0 x z) by now exists last.
      inversion first; subst; apply IH in later as (later & ->); split; try easy.
      + rewrite moves_law; apply existsb_exists; eauto.
      + now rewrite subset_law in later.
    - intros (member & ->); destruct sign.
      + rewrite moves_law in member; apply existsb_exists in member as (target & ? & ?).
        apply runs_cons with (y := []) (c' := Regex target); [now constructor | now apply IH].
      + eapply runs_cons with (y := []); [constructor | apply IH; now rewrite subset_law].
  Qed.

  Lemma transducer_runs T start x : forall q y, In y (outputs T q x) -> runs (Run T start) (State q) x y.
  Proof.
    induction x as [|e x IH]; intros q y.
    - intros ?%in_outputs_nil; now apply runs_nil.
    - intros (? & ? & ? & ? & ? & ->)%in_outputs_cons; eapply runs_cons; [constructor|]; eauto.
  Qed.

  Lemma character_code (c : char) : character (code c) = c.
  Proof.
    apply code_injective; unfold character; destruct (Sumbool.sumbool_of_bool _) as [|outside]; [easy|].
    now rewrite code_bounded in outside.
  Qed.

  Lemma conversion_move up of_char (c : char) :
    move (Q := Q) (of_char c) (Convert up of_char) Stateless
         [of_char (shift (alphabet up) (alphabet up + 25) (alphabet (negb up) - alphabet up) c)] Stateless.
  Proof.
    unfold shift; destruct (between _ _ c) eqn:letter; [|now apply keep_character with c].
    replace (code c + _) with (alphabet (negb up) + (code c - alphabet up)) by lia.
    apply convert_letter; [unfold between in letter; lia | now rewrite Zplus_minus, character_code].
  Qed.

  Section Replacement.
    Context (once : bool) (pattern : term) (new : list V).
    Context (not_nullable : once = true -> nullable pattern = false).
    Let kind : stage V Q := Replace once pattern new.
    Let result := replaced once (language pattern) new.

    Lemma beyond_subset r e x :
      beyond (language r) (e :: x) =
      if nullable (subset r e) then Some x else beyond (language (subset r e)) x.
    Proof. unfold nullable; now rewrite subset_law. Qed.

    Lemma match_goes_on r e x z : beyond (language r) (e :: x) = Some z -> subset r e <> none.
    Proof.
      rewrite beyond_subset; intros hit dead; unfold nullable in hit.
      now rewrite dead, none_law, beyond_nothing in hit.
    Qed.

    (** Between matches, after the only one, and within one. *)
    Lemma replacement_runs x : forall f, beyond (language f) x = None ->
      runs kind (Replacing f none) x (result x) /\ runs kind (Replacing f all) x x /\
      forall m z, m <> none -> m <> all -> beyond (language m) x = Some z ->
                  runs kind (Replacing f m) x (if once then z else result z).
    Proof using not_nullable.
      induction x as [|e x IH]; intros f allowed.
      { rewrite !runs_nil; unfold result; rewrite replaced_unfold by easy; cbn; intuition discriminate. }
      rewrite beyond_subset in allowed; destruct (nullable (subset f e)) eqn:unmatched; [easy|].
      destruct (IH _ allowed) as (between & past & within).
      assert (goes_on : forall m z, beyond (language m) (e :: x) = Some z ->
        runs kind (Replacing (subset f e) (onward once (subset m e))) x (if once then z else result z)).
      { intros m z hit; pose proof (match_goes_on _ _ _ _ hit); rewrite beyond_subset in hit.
        unfold onward; destruct (nullable (subset m e)) eqn:over.
        - injection hit as <-; now case once.
        - apply within; try easy; intro full; unfold nullable in over; now rewrite full, all_law in over. }
      repeat split.
      - unfold result; rewrite replaced_unfold by easy; destruct (beyond _ (e :: x)) eqn:hit.
        + eapply runs_cons; [apply start_match; eauto using match_goes_on | now apply goes_on].
        + rewrite beyond_subset in hit; destruct (nullable (subset pattern e)) eqn:?; [easy|].
          eapply runs_cons with (y := [e]); [now apply copy_between|].
          apply IH; rewrite union_law; now apply beyond_union.
      - eapply runs_cons with (y := [e]); [now apply copy_after | easy].
      - intros m z ? ? hit.
        eapply runs_cons with (y := []);
          [apply continue_match; eauto using match_goes_on | now apply goes_on].
    Qed.
  End Replacement.

  Lemma stage_runs kind x y :
    (forall pattern new, kind = Replace true pattern new -> nullable pattern = false) ->
    stage_holds kind x y -> runs kind (first_stage_cell kind) x y.
  Proof.
    intro not_nullable; destruct kind as [f|p|up of_char|once pattern new|T q|sign r]; cbn.
    - intros ->; induction x as [|e x IH]; [now apply runs_nil|].
      eapply runs_cons with (y := [f e]); [constructor|easy].
    - intros ->; induction x as [|e x IH]; [now apply runs_nil|].
      pose proof (runs_cons _ _ _ _ _ _ _ (filter_move e p) IH); cbn; now destruct (p e).
    - intros (s & -> & ->); induction s as [|c s IH]; [apply runs_nil; now destruct up|].
      pose proof (runs_cons _ _ _ _ _ _ _ (conversion_move up of_char c) IH); now destruct up.
    - intros ->; apply replacement_runs; [intros ->; eauto | rewrite none_law; apply beyond_nothing].
    - apply transducer_runs.
    - apply member_runs.
  Qed.
End Stages.
