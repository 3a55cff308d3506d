(** The yard of the construction, and its states while the separators leave.

    Take p = 3, 1, 4, 2 and q = 2. Send vertex 2 to row 2, and vertex 4 to row 3. After two periods the rows are:

<<
    row 1 | 9 8 3 7 1
    row 2 | fillers 2
    row 3 | fillers 4
>>
    We call this a stage. The vertices 3, 1 are [unmoved], and 4, 2 are [moved]. Always [p = unmoved ++ moved]. *)

From Blockyard Require Export Misplaced Splits.

(** Keep sums such as [2 * s + 1] as they are written. *)
Arguments Nat.mul : simpl never.

Definition due (s : nat) (b : block) : nat := if (1 <=? b) && (b <=? 2 * s + 1) then leaves_in s b else 2 * s + 2.

(** A vertex, a separator or the floor, or else a block that never leaves. *)
Lemma due_cases s b :
  (1 <= b <= s /\ due s b = s + 1 + b) \/
  (s < b <= 2 * s + 1 /\ due s b = b - s) \/
  ((b = 0 \/ 2 * s + 1 < b) /\ due s b = 2 * s + 2).
Proof.
  unfold due, leaves_in.
  destruct (Nat.leb_spec 1 b), (Nat.leb_spec b (2 * s + 1)), (Nat.leb_spec b s); simpl; lia.
Qed.

Lemma build_has_fixed_periods p q r : fixed_periods (build p q r) (due (length p)).
Proof.
  set (s := length p).
  assert (Hrequested : forall b, In b (seq 1 (2 * s + 1)) <-> due s b <= 2 * s + 1).
  { intros b. rewrite in_seq. pose proof (due_cases s b). lia. }
  assert (Hdue : forall b, due s b <= 2 * s + 1 -> leaves_in s b = due s b).
  { intros b. unfold due. destruct (_ && _); lia. }
  constructor; simpl; fold s.
  - intros t b. unfold in_window. rewrite existsb_exists. split.
    + intros (request & (a & <- & Ha%Hrequested)%in_map_iff & [Hb%Nat.eqb_eq Ht%member_true]%andb_true_iff).
      simpl in Hb, Ht. subst a. rewrite Hdue in Ht; lia.
    + intros [-> Hb]. exists (b, [leaves_in s b]). split.
      * apply in_map_iff. exists b. now rewrite Hrequested.
      * simpl. now rewrite Hdue, !Nat.eqb_refl.
  - intros b. rewrite map_map, map_id. apply Hrequested.
  - intros b. pose proof (due_cases s b). lia.
Qed.

(** * Row 1 *)

Definition are_vertices (s : nat) (blocks : list block) : Prop := forall v, In v blocks -> 1 <= v <= s.

Lemma are_vertices_app s xs ys : are_vertices s (xs ++ ys) <-> are_vertices s xs /\ are_vertices s ys.
Proof. unfold are_vertices. rewrite <- !Forall_forall. apply Forall_app. Qed.

Lemma pairs_snoc vertices v :
  forall top, pairs top (vertices ++ [v]) = pairs top vertices ++ [top - length vertices; v].
Proof.
  induction vertices as [|u vertices IH]; intros top; simpl.
  - now rewrite Nat.sub_0_r.
  - now rewrite IH, <- Nat.sub_add_distr.
Qed.

Lemma first_row_snoc s vertices v :
  first_row s (vertices ++ [v]) = first_row s vertices ++ [2 * s - length vertices; v].
Proof. unfold first_row. now rewrite pairs_snoc. Qed.

Lemma first_row_length s vertices : length (first_row s vertices) = 2 * length vertices + 1.
Proof.
  induction vertices as [|v vertices IH] using rev_ind; [reflexivity|].
  rewrite first_row_snoc, !app_length, IH. simpl. lia.
Qed.

Lemma in_first_row s vertices b :
  length vertices <= s -> In b (first_row s vertices) -> In b vertices \/ 2 * s - length vertices < b.
Proof.
  induction vertices as [|v vertices IH] using rev_ind.
  - simpl. lia.
  - rewrite first_row_snoc, !in_app_iff, app_length. cbn [In length]. intros Hlength [Hb%IH|Hb]; intuition lia.
Qed.

(** Each vertex is misplaced, because the floor is behind it. So is each vertex that has come [back] to row 1. *)
Lemma misplaced_in_first_row s vertices back :
  length vertices <= s -> are_vertices s vertices -> are_vertices s back ->
  misplaced_in (due s) (2 * s + 1 + 1) (first_row s vertices ++ back) = length vertices + length back.
Proof.
  intros Hlength Hvertices Hback.
  assert (Hpairs : forall top earliest, s + length vertices <= top -> top - s <= earliest <= s + 1 -> top <= 2 * s ->
            misplaced_in (due s) earliest (pairs top vertices ++ back) = length vertices + length back).
  { clear Hlength. induction vertices as [|v vertices IH]; simpl; intros top earliest Htop Hearliest Hseparator.
    - induction back as [|v back IH]; simpl; [reflexivity|].
      pose proof (Hback v (in_eq _ _)). pose proof (due_cases s v).
      destruct (Nat.ltb_spec earliest (due s v)); [|lia]. f_equal. apply IH. intros u Hu. apply Hback. now right.
    - pose proof (Hvertices v (in_eq _ _)). pose proof (due_cases s v). pose proof (due_cases s top).
      destruct (Nat.ltb_spec earliest (due s top)); [lia|]. destruct (Nat.ltb_spec (due s top) (due s v)); [|lia].
      f_equal. apply IH; try lia. intros u Hu. apply Hvertices. now right. }
  simpl. pose proof (due_cases s (2 * s + 1)).
  destruct (Nat.ltb_spec (2 * s + 1 + 1) (due s (2 * s + 1))); [lia|]. apply Hpairs; lia.
Qed.

(** * The other rows *)

(** The vertices come out from right to left in p, so they stand in reverse. *)
Definition other_row (s q : nat) (row_of : block -> nat) (moved : list block) (n : nat) : list block :=
  fillers s q n ++ rev (group row_of n moved).

Lemma other_row_length s q row_of moved n :
  length (other_row s q row_of moved n) = 2 * s + 1 - q + length (group row_of n moved).
Proof. unfold other_row, fillers. now rewrite app_length, seq_length, rev_length. Qed.

Lemma in_fillers s q n b : In b (fillers s q n) -> 2 * s + 1 < b.
Proof. unfold fillers. generalize ((n - 2) * (2 * s + 1 - q)). intros earlier Hb%in_seq. lia. Qed.

Lemma in_other_row s q row_of moved n b : In b (other_row s q row_of moved n) -> In b moved \/ 2 * s + 1 < b.
Proof. unfold other_row. rewrite in_app_iff, <- in_rev, in_group. intros [Hb%in_fillers|Hb]; tauto. Qed.

(** The heart of the reduction: a row has no misplaced block exactly if its vertices have no edge. *)
Lemma other_row_in_order s q row_of p n :
  are_vertices s p ->
  misplaced_in (due s) (2 * s + 1 + 1) (other_row s q row_of p n) = 0 <->
  forall u v, row_of u = n -> row_of v = n -> ~ edge p u v.
Proof.
  intros Hvertices. unfold other_row. rewrite misplaced_in_skips.
  2: { intros b Hb%in_fillers. pose proof (due_cases s b). lia. }
  assert (Hlarger : forall u v, comes_before p v u -> (due s v <= due s u <-> ~ u < v)).
  { intros u v [Hv%Hvertices Hu%Hvertices]%comes_before_in.
    pose proof (due_cases s u). pose proof (due_cases s v). lia. }
  rewrite misplaced_in_zero. unfold group, edge.
  setoid_rewrite comes_before_rev. setoid_rewrite comes_before_filter. setoid_rewrite Nat.eqb_eq. split.
  - intros [_ Horder] u v Hu Hv [Hless Hbefore]. apply (Hlarger u v); auto.
  - intros Hno_edge. split.
    + intros b _. pose proof (due_cases s b). lia.
    + intros u v (Hbefore & Hv & Hu). apply Hlarger; [assumption|]. intros Hless. now apply (Hno_edge u v).
Qed.

(** * Stages *)

Definition stage (s q r : nat) (row_of : block -> nat) (unmoved moved : list block) : state := {|
  now := length moved;
  rows := first_row s unmoved :: map (other_row s q row_of moved) (seq 2 r);
  waiting := []
|}.

Lemma replay_starts_at_stage p q r row_of plan :
  replay (build p q r) plan = replay_from (build p q r) (stage (length p) q r row_of p []) plan.
Proof.
  unfold replay, stage. simpl. do 3 f_equal. apply map_ext. intros n. symmetry. apply app_nil_r.
Qed.

(** The step after a stage: in period t, separator s + t leaves, and vertex [v] goes to row [n]. *)
Definition separator_step (s : nat) (moved : list block) (v n : nat) : step := {|
  period := length moved + 1;
  retrieved := [s + length moved + 1];
  placed := [(v, n)]
|}.

Section OneStep.

Variables (s q r : nat) (row_of : block -> nat) (unmoved : list block) (v : block) (moved : list block).
Hypothesis Hlength : length (unmoved ++ v :: moved) = s.
Hypothesis Hvertices : are_vertices s (unmoved ++ v :: moved).

Let before := stage s q r row_of (unmoved ++ [v]) moved.
Let separator := s + length moved + 1.

Lemma front_of_first_row : first_row s (unmoved ++ [v]) = first_row s unmoved ++ [separator; v].
Proof. rewrite first_row_snoc. rewrite app_length in Hlength. simpl in Hlength. do 2 f_equal. lia. Qed.

Lemma separator_is_inside : inside before separator.
Proof. unfold inside. cbn [before stage rows concat]. rewrite front_of_first_row. auto with datatypes. Qed.

Lemma separator_is_due : due s separator = length moved + 1.
Proof. rewrite app_length in Hlength. simpl in Hlength. pose proof (due_cases s separator). lia. Qed.

(** When the separator leaves, [v] is the one blocker, and nothing else is touched. *)
Lemma separator_comes_out st :
  retrieved st = [separator] ->
  blockers before st = [v] /\
  map (stays (retrieved st)) (rows before) = first_row s unmoved :: map (other_row s q row_of moved) (seq 2 r).
Proof.
  intros Hretrieved. unfold blockers. rewrite Hretrieved. cbn [before stage rows map flat_map].
  rewrite front_of_first_row. rewrite app_length in Hlength. simpl in Hlength.
  destruct (untouched_part [separator] (first_row s unmoved) [separator; v]) as [-> ->].
  { intros b [Hb|Hb]%in_first_row; simpl; try lia. specialize (Hvertices b ltac:(auto with datatypes)). lia. }
  destruct (untouched_rows [separator] (map (other_row s q row_of moved) (seq 2 r))) as [-> ->].
  { intros row b (n & <- & _)%in_map_iff [Hb|Hb]%in_other_row; simpl; try lia.
    specialize (Hvertices b ltac:(auto with datatypes)). lia. }
  assert (Hv : (v =? separator) = false) by (specialize (Hvertices v (in_elt _ _ _)); apply Nat.eqb_neq; lia).
  repeat (simpl; rewrite ?Nat.eqb_refl, ?Hv). now rewrite app_nil_r.
Qed.

Lemma separator_step_blockers n : blockers before (separator_step s moved v n) = [v].
Proof. now apply separator_comes_out. Qed.

(** If [v] goes to another row, we reach the next stage. *)
Lemma next_stage :
  row_of v <> 1 -> after before (separator_step s moved v (row_of v)) = stage s q r row_of unmoved (v :: moved).
Proof.
  intros Hother%Nat.eqb_neq. unfold after.
  destruct (separator_comes_out (separator_step s moved v (row_of v)) eq_refl) as [_ ->].
  unfold stage. f_equal; [simpl; lia|]. cbn [put_in placed separator_step]. f_equal.
  - unfold sent_to. cbn [filter snd]. rewrite Hother. apply app_nil_r.
  - rewrite (put_in_numbered _ _ 2). apply map_ext. intros n. unfold other_row, sent_to. simpl.
    destruct (row_of v =? n); simpl; auto using app_nil_r, app_assoc.
Qed.

(** If [v] goes back to row 1, it stands at the front. *)
Lemma back_to_first_row :
  exists others, rows (after before (separator_step s moved v 1)) = (first_row s unmoved ++ [v]) :: others.
Proof.
  unfold after. destruct (separator_comes_out (separator_step s moved v 1) eq_refl) as [_ ->]. now eexists.
Qed.

End OneStep.
