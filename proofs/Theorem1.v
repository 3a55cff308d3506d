(** The proof of the statement, from its three parts. *)

From Blockyard Require Import PlanToSplit SplitToPlan.

Theorem theorem1 : statement.
Proof.
  intros s p q r Hp _ _.
  assert (Hlength : length p = s) by now rewrite Hp, seq_length.
  assert (Hdistinct : NoDup p) by (rewrite Hp; apply seq_NoDup).
  assert (Hvertices : are_vertices (length p) p) by (intros v Hv; rewrite Hp, in_seq in Hv; lia).
  rewrite <- Hlength. split; [|split].
  - now apply no_plan_has_fewer.
  - intros [plan [row_of Hgood]%plan_gives_choice]; eauto using choice_gives_split.
  - intros [row_of Hgood]%split_gives_choice; [|assumption]. now apply (choice_gives_plan p q r row_of).
Qed.
