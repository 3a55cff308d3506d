(** A split is the same as a good choice of a row for each vertex. Set i goes to row i + 1. *)

From Blockyard Require Export Lists.

(** The vertices whose row is [n]. *)
Definition group (row_of : nat -> nat) (n : nat) (vertices : list nat) : list nat :=
  filter (fun v => row_of v =? n) vertices.

Record good_choice (p : list nat) (q r : nat) (row_of : nat -> nat) : Prop := {
  chosen_rows_exist : forall v, In v p -> In (row_of v) (seq 2 r);
  groups_are_small : forall n, In n (seq 2 r) -> length (group row_of n p) <= q;
  edges_are_cut : forall u v, edge p u v -> row_of u <> row_of v
}.

Lemma in_group row_of n vertices v : In v (group row_of n vertices) <-> In v vertices /\ row_of v = n.
Proof. unfold group. rewrite filter_In, Nat.eqb_eq. reflexivity. Qed.

(** * From a choice to a split *)

Lemma groups_are_distinct row_of p numbers :
  NoDup p -> NoDup numbers -> NoDup (flat_map (fun n => group row_of n p) numbers).
Proof.
  intros Hp. induction 1 as [|n numbers Hnew _ IH]; simpl; [constructor|].
  apply distinct_app; [now apply NoDup_filter|assumption|].
  intros v [_ <-]%in_group (k & Hk & [_ <-]%in_group)%in_flat_map. contradiction.
Qed.

Lemma choice_gives_split p q r row_of : NoDup p -> good_choice p q r row_of -> can_be_split p q r.
Proof.
  intros Hp [Hrows Hsmall Hcut]. exists (map (fun n => group row_of n p) (seq 2 r)). split; [|split].
  - now rewrite map_length, seq_length.
  - rewrite <- flat_map_concat_map. apply NoDup_Permutation; auto using groups_are_distinct, seq_NoDup.
    intros v. rewrite in_flat_map. setoid_rewrite in_group. split; [now intros (n & _ & Hv & _)|eauto].
  - intros set (n & <- & Hn)%in_map_iff. split; [auto|].
    intros u v [_ Hu]%in_group [_ Hv]%in_group Hedge%Hcut. congruence.
Qed.

(** * From a split to a choice *)

(** The place of the first set that holds [v], counted from 0. *)
Fixpoint place_of (sets : list (list nat)) (v : nat) : nat :=
  match sets with
  | [] => 0
  | set :: rest => if member v set then 0 else 1 + place_of rest v
  end.

Lemma place_of_finds sets v :
  In v (concat sets) -> place_of sets v < length sets /\ In v (nth (place_of sets v) sets []).
Proof.
  induction sets as [|set rest IH]; simpl; [tauto|]. rewrite in_app_iff.
  destruct (member_spec v set); intuition lia.
Qed.

Lemma split_gives_choice p q r : NoDup p -> can_be_split p q r -> exists row_of, good_choice p q r row_of.
Proof.
  intros Hp (sets & Hcount & Hall & Hsets). exists (fun v => 2 + place_of sets v).
  assert (Hfinds : forall v, In v p -> place_of sets v < length sets /\ In v (nth (place_of sets v) sets [])).
  { intros v Hv. apply place_of_finds. now rewrite Hall. }
  constructor.
  - intros v [Hv _]%Hfinds. apply in_seq. lia.
  - (* The group of row n lies within one set. *)
    intros n _. transitivity (length (nth (n - 2) sets [])).
    + apply NoDup_incl_length; [now apply NoDup_filter|].
      intros v [[_ Hv]%Hfinds Hn]%in_group. now replace (n - 2) with (place_of sets v) by lia.
    + destruct (nth_in_or_default (n - 2) sets []) as [Hin| ->]; [now apply Hsets|simpl; lia].
  - intros u v Hedge [= Hsame].
    destruct (comes_before_in _ _ _ (proj2 Hedge)) as [[Hplace Hv]%Hfinds [_ Hu]%Hfinds]. rewrite Hsame in Hu.
    destruct (Hsets _ (nth_In _ [] Hplace)) as [_ Hno_edge]. exact (Hno_edge u v Hu Hv Hedge).
Qed.
