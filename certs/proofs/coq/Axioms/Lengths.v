(** The lengths of results. *)

From Seq Require Import Statements Facts.Languages.

Theorem length_zero : Statement.length_zero.
Proof. statement; apply len_zero. Qed.

Theorem length_extract : Statement.length_extract.
Proof. statement; lengths. Qed.

Theorem length_reverse : Statement.length_reverse.
Proof. statement; apply len_rev. Qed.

Theorem length_map : Statement.length_map.
Proof. statement; apply len_map. Qed.

Theorem length_filter : Statement.length_filter.
Proof. statement; induction s; cbn [filter]; [easy|]; case_if; lengths. Qed.

Theorem length_update : Statement.length_update.
Proof. statement; unfold seq_update; case_if; lengths. Qed.

Theorem length_concat : Statement.length_concat.
Proof. statement; apply len_app. Qed.

Theorem length_unit : Statement.length_unit.
Proof. now statement. Qed.

Theorem at_ : Statement.at_.
Proof. now statement. Qed.
