(** The elements of sequences, and of the results of operators. *)

From Seq Require Import Statements Facts.Languages Facts.Positions.

Theorem extensionality : Statement.extensionality.
Proof.
  statement; apply NNPP; intro neither; apply neither; left.
  apply same_elements; [apply NNPP; tauto|].
  intros i ?; apply NNPP; intro; apply neither; do 2 right; exists i; split; [lia|easy].
Qed.

Theorem first_and_rest : Statement.first_and_rest.
Proof. statement; destruct s; [easy|]; now rewrite extract_rest. Qed.

Theorem filter_step : Statement.filter_step.
Proof.
  statement; destruct s as [|e s]; [easy|]; rewrite extract_rest, nth_head.
  destruct (Z.leb_spec (seq_len (e :: s)) 0); [lengths|easy].
Qed.

Theorem nth_extract : Statement.nth_extract.
Proof. statement; intros (-> & ?); apply nth_of_extract; lia. Qed.

Theorem nth_update_inside : Statement.nth_update_inside.
Proof. statement; intro; rewrite nth_of_update by lia; case_if; [f_equal|]; lia. Qed.

Theorem nth_update_outside : Statement.nth_update_outside.
Proof. statement; intro; rewrite nth_of_update by lia; case_if; [lia|easy]. Qed.

Theorem nth_reverse : Statement.nth_reverse.
Proof.
  statement; intro; destruct (split_around k s) as (t & e & u & -> & ?); [lia|].
  rewrite rev_app_distr; cbn [rev]; rewrite <- app_assoc; cbn [app].
  now rewrite !nth_middle by lengths.
Qed.

Theorem nth_map : Statement.nth_map.
Proof.
  statement; intro; destruct (split_around i s) as (t & e & u & -> & ?); [lia|].
  rewrite map_app; cbn [map]; now rewrite !nth_middle by lengths.
Qed.

Theorem write_here : Statement.write_here.
Proof.
  statement; intros -> ? ? ->; rewrite nth_of_update, Z.sub_diag by lia; case_if; [easy|lengths].
Qed.

Theorem write_elsewhere : Statement.write_elsewhere.
Proof. statement; intros; rewrite nth_of_update by lia; case_if; [lengths|easy]. Qed.
