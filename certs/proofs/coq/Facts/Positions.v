(** The element at a position of a list that is built from others. *)

From Seq Require Export Facts.Lists.

Lemma extract_rest {A} (e : A) s : seq_extract (e :: s) 1 (seq_len (e :: s) - 1) = s.
Proof. cbn - [seq_len Z.sub]; rewrite drop_none by easy; apply take_all; lengths. Qed.

Section Positions.
  Context {A : Type} `{Outside A}.
  Implicit Types (s t : list A) (i j n : Z).

  Lemma nth_head e s : seq_nth (e :: s) 0 = e.
  Proof. reflexivity. Qed.

  (** The bounds are needed: outside them, equal positions of different lists are unrelated. *)
  Lemma nth_app_left s t i : 0 <= i < seq_len s -> seq_nth (s ++ t) i = seq_nth s i.
  Proof.
    intros (u & e & v & -> & <-)%split_around.
    rewrite <- app_assoc, <- app_comm_cons; now rewrite !nth_middle.
  Qed.

  Lemma nth_app_right s t i j : i = seq_len s + j -> 0 <= j < seq_len t -> seq_nth (s ++ t) i = seq_nth t j.
  Proof. intros -> (u & e & v & -> & <-)%split_around; now rewrite app_assoc, !nth_middle by lengths. Qed.

  Lemma nth_tail e s i : 0 <= i < seq_len s -> seq_nth (e :: s) (1 + i) = seq_nth s i.
  Proof. now apply (nth_app_right [e]). Qed.

  Lemma nth_take n s i : 0 <= i < seq_len (take n s) -> seq_nth (take n s) i = seq_nth s i.
  Proof. intro; now rewrite <- (nth_app_left _ (drop n s)), take_drop. Qed.

  Lemma nth_drop n s i : 0 <= n -> 0 <= i < seq_len (drop n s) -> seq_nth (drop n s) i = seq_nth s (n + i).
  Proof. intros; now rewrite <- (nth_app_right (take n s) _ (n + i)), take_drop by lengths. Qed.

  Lemma nth_of_extract s i n j :
    0 <= j < seq_len (seq_extract s i n) -> seq_nth (seq_extract s i n) j = seq_nth s (i + j).
  Proof. unfold seq_extract; case_if; intro; [lengths|]; now rewrite nth_take, nth_drop by lengths. Qed.

  Lemma nth_of_update s i t j : 0 <= j < seq_len s ->
    seq_nth (seq_update s i t) j =
    if (0 <=? i) && (i <=? j) && (j <? i + seq_len t) then seq_nth t (j - i) else seq_nth s j.
  Proof.
    intro; unfold seq_update; do 2 case_if; try easy; try lia.
    - now rewrite (nth_app_right _ _ _ (j - i)), nth_app_left, nth_take by lengths.
    - destruct (Z_lt_le_dec j i); [now rewrite nth_app_left, nth_take by lengths|].
      rewrite app_assoc, (nth_app_right _ _ _ (j - (i + seq_len t))), nth_drop by lengths; f_equal; lia.
  Qed.

  Lemma same_elements s t :
    seq_len s = seq_len t -> (forall i, 0 <= i < seq_len s -> seq_nth s i = seq_nth t i) -> s = t.
  Proof.
    revert t; induction s as [|a s IH]; intros [|b t] ? alike; [easy|lengths..|]; f_equal.
    - apply (alike 0); lengths.
    - apply IH; [lengths|]; intros i ?.
      rewrite <- (nth_tail a s), <- (nth_tail b t) by lengths; apply alike; lengths.
  Qed.
End Positions.
