(** The examples of the manual, computed from the definitions. A good place to try a plan of your own. *)

From Blockyard Require Import Lists Theorem1.

(** * The small example of docs/index.md. Block a is 1, and block b is 2. *)

Definition small : yard := {|
  periods := 2;
  row_capacity := 2;
  initial_rows := [[1; 2]; []];
  store := [];
  retrieve := [(1, [1]); (2, [2])];
  move_limit := None
|}.

Definition at_period (t : nat) (leaving : list block) (placements : list (block * nat)) : step :=
  {| period := t; retrieved := leaving; placed := placements |}.

Example a_blocker_may_go_to_another_row : replay small [at_period 1 [1] [(2, 2)]; at_period 2 [2] []] = Some 1.
Proof. reflexivity. Qed.

Example a_blocker_may_go_to_its_own_row : replay small [at_period 1 [1] [(2, 1)]; at_period 2 [2] []] = Some 1.
Proof. reflexivity. Qed.

Example nothing_stays_outside : replay small [at_period 1 [1] []; at_period 2 [2] []] = None.
Proof. reflexivity. Qed.

(** * The example of docs/theorem.md *)

Example the_rows :
  initial_rows (build [3; 1; 4; 2] 2 2) = [[9; 8; 3; 7; 1; 6; 4; 5; 2]; seq 10 7; seq 17 7].
Proof. reflexivity. Qed.

Definition the_plan : list step := [
  at_period 1 [5] [(2, 2)]; at_period 2 [6] [(4, 3)]; at_period 3 [7] [(1, 2)]; at_period 4 [8] [(3, 3)];
  at_period 5 [9] []; at_period 6 [1] []; at_period 7 [2] []; at_period 8 [3] []; at_period 9 [4] []
].

(** A yes: the theorem turns this plan of four relocations into a split. *)
Example the_example_can_be_split : can_be_split [3; 1; 4; 2] 2 2.
Proof.
  apply (theorem1 4); [|lia..|now exists the_plan].
  apply NoDup_Permutation_bis; [now apply distinct_true|reflexivity|].
  intros v. simpl. tauto.
Qed.

(** A no: in 2, 1 the two vertices are joined, so one set cannot hold both. *)
Example an_edge_needs_two_sets : ~ can_be_split [2; 1] 2 1.
Proof.
  intros ([|set [|]] & Hcount & Hall & Hsets); simpl in *; [now apply Permutation_nil in Hall| |lia].
  rewrite app_nil_r in Hall. destruct (Hsets set) as [_ Hno_edge]; [now left|].
  apply (Hno_edge 1 2); [rewrite Hall; simpl; tauto..|]. split; [lia|now exists [], [], []].
Qed.
