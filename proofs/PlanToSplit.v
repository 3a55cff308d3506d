(** No plan has fewer than s relocations, and a plan with exactly s gives a split.

    Such a plan has no relocation to spare. So it goes from stage to stage.
    Its last stage has no misplaced block, and so the other rows hold a split. *)

From Blockyard Require Export Construction.

Section AnyPlan.

Variables (p : list block) (q r : nat).
Let s := length p.
Hypothesis Hvertices : are_vertices s p.
Hypothesis Hdistinct : NoDup p.

(** * No plan has fewer *)

Lemma vertices_in_first_row_cost x plan cost unmoved back others :
  replay_from (build p q r) x plan = Some cost -> rows x = (first_row s unmoved ++ back) :: others ->
  length unmoved <= s -> are_vertices s unmoved -> are_vertices s back ->
  length unmoved + length back <= cost.
Proof.
  intros Hcost%(misplaced_at_most_cost _ _ (build_has_fixed_periods p q r)) Hrows Hlength Hunmoved Hback.
  rewrite <- (misplaced_in_first_row s) by assumption.
  rewrite Hrows in Hcost. eapply Nat.le_trans; [apply Nat.le_add_r|exact Hcost].
Qed.

Theorem no_plan_has_fewer plan cost : replay (build p q r) plan = Some cost -> s <= cost.
Proof.
  intros Hvalid. rewrite <- (Nat.add_0_r s).
  eapply (vertices_in_first_row_cost _ _ _ p [] _ Hvalid); auto.
  - rewrite app_nil_r. reflexivity.
  - intros v [].
Qed.

(** * At a stage, a valid plan can choose only the row *)

Lemma step_is_forced row_of unmoved v moved plan cost :
  p = unmoved ++ v :: moved ->
  replay_from (build p q r) (stage s q r row_of (unmoved ++ [v]) moved) plan = Some cost ->
  exists n rest, plan = separator_step s moved v n :: rest.
Proof.
  intros Hp Hvalid. pose proof (build_has_fixed_periods p q r) as Hfixed. fold s in Hfixed.
  assert (Hlength : length (unmoved ++ v :: moved) = s) by now rewrite <- Hp.
  assert (Hall : are_vertices s (unmoved ++ v :: moved)) by now rewrite <- Hp.
  assert (Hmoved : length moved < s) by (rewrite <- Hlength, app_length; simpl; lia).
  pose proof (separator_is_inside s q r row_of _ _ _ Hlength) as Hinside.
  pose proof (separator_is_due s _ _ _ Hlength) as Hdue.
  (* The plan cannot end here, because the separator must leave. *)
  destruct plan as [|st rest].
  { apply replay_nil in Hvalid as (_ & _ & Hserved). destruct (Hserved _ Hinside).
    apply (requested_if_due _ _ Hfixed). simpl. fold s. lia. }
  (* The separator is due in the very next period. So the step is in that period, and retrieves it. *)
  pose proof (retrieved_or_due_later _ _ Hfixed _ _ _ _ _ Hvalid Hinside) as Hnext.
  apply replay_cons in Hvalid as [Hallowed _].
  pose proof (period_rises _ _ _ Hallowed) as Hrises. simpl in Hrises.
  destruct Hnext as [[Hleaves Hperiod]|Hlater]; [|lia].
  (* No other block is due then. *)
  assert (Hretrieved : retrieved st = [s + length moved + 1]).
  { apply only_member; [apply Hallowed|assumption|].
    intros b Hb%(retrieved_when_due _ _ Hfixed _ _ _ Hallowed). pose proof (due_cases s b). lia. }
  (* Nothing arrives, so only the one blocker goes in. *)
  destruct (separator_comes_out s q r row_of _ _ _ Hlength Hall st Hretrieved) as [Hblockers _].
  assert (Hplaced : going_in st = [v]).
  { apply only_member; [apply Hallowed|apply Hallowed; rewrite Hblockers; now left|].
    intros b Hb%(placed_with_cause _ _ _ Hallowed). rewrite Hblockers in Hb. simpl in Hb. intuition. }
  destruct st as [t leaving [|[b n] [|]]]; try discriminate Hplaced. injection Hplaced as ->.
  exists n, rest. simpl in Hretrieved, Hperiod. unfold separator_step. congruence.
Qed.

(** * A plan gives a split *)

(** We read the choice of rows off the plan, one vertex at a time. *)
Definition choose (row_of : block -> nat) (v n : nat) : block -> nat := fun u => if u =? v then n else row_of u.

Lemma choose_same row_of v n : choose row_of v n v = n.
Proof. unfold choose. now rewrite Nat.eqb_refl. Qed.

Lemma choose_other row_of v n u : u <> v -> choose row_of v n u = row_of u.
Proof. unfold choose. now intros ->%Nat.eqb_neq. Qed.

Lemma choose_keeps_stage row_of v n unmoved moved :
  ~ In v moved -> stage s q r (choose row_of v n) unmoved moved = stage s q r row_of unmoved moved.
Proof.
  intros Hnew. unfold stage. do 2 f_equal. apply map_ext. intros k. unfold other_row. do 2 f_equal.
  apply filter_ext_in. intros u Hu. rewrite choose_other; congruence.
Qed.

(** The vertices that have moved are in the other rows, and no row has more than q of them. *)
Definition good_so_far (row_of : block -> nat) (moved : list block) : Prop :=
  (forall v, In v moved -> In (row_of v) (seq 2 r)) /\
  (forall n, In n (seq 2 r) -> length (group row_of n moved) <= q).

Lemma last_stage_gives_choice row_of plan :
  good_so_far row_of p -> replay_from (build p q r) (stage s q r row_of [] p) plan = Some 0 ->
  good_choice p q r row_of.
Proof.
  intros [Hrows Hsmall] Hzero%(misplaced_at_most_cost _ _ (build_has_fixed_periods p q r)).
  rewrite Nat.le_0_r, misplaced_zero in Hzero. constructor; [assumption..|].
  intros u v Hedge Hsame. destruct (comes_before_in _ _ _ (proj2 Hedge)) as [Hv _].
  revert Hedge. apply (other_row_in_order s q row_of p (row_of v)); auto.
  apply Hzero. right. auto using in_map.
Qed.

Lemma choice_from_stage unmoved : forall moved row_of plan,
  p = unmoved ++ moved -> good_so_far row_of moved ->
  replay_from (build p q r) (stage s q r row_of unmoved moved) plan = Some (length unmoved) ->
  exists final, good_choice p q r final.
Proof.
  induction unmoved as [|v unmoved IH] using rev_ind; intros moved row_of plan Hp Hgood Hvalid.
  { simpl in Hp. rewrite <- Hp in *. eauto using last_stage_gives_choice. }
  rewrite <- app_assoc in Hp. simpl in Hp.
  assert (Hlength : length (unmoved ++ v :: moved) = s) by now rewrite <- Hp.
  assert (Hall : are_vertices s (unmoved ++ v :: moved)) by now rewrite <- Hp.
  assert (Hnew : ~ In v moved).
  { intros Hv. apply (NoDup_remove_2 unmoved moved v); [now rewrite <- Hp|auto with datatypes]. }
  (* The next step sends v to some row n, and costs one relocation. *)
  destruct (step_is_forced _ _ _ _ _ _ Hp Hvalid) as (n & rest & ->).
  rewrite <- (choose_keeps_stage row_of v n) in Hvalid by assumption.
  apply replay_cons in Hvalid as (Hallowed & later & Hrest & Hcost).
  rewrite separator_step_blockers, app_length in Hcost by assumption. simpl in Hcost.
  replace later with (length unmoved) in Hrest by lia.
  (* That is not row 1. There v would be misplaced again, and cost one more. *)
  assert (Hother : n <> 1).
  { intros ->. destruct (back_to_first_row s q r (choose row_of v 1) _ _ _ Hlength Hall) as [others Hrows].
    apply (are_vertices_app s unmoved ([v] ++ moved)) in Hall as [Hunmoved [Hv _]%are_vertices_app].
    rewrite app_length in Hlength.
    pose proof (vertices_in_first_row_cost _ _ _ _ _ _ Hrest Hrows ltac:(lia) Hunmoved Hv) as Hmore.
    simpl in Hmore. lia. }
  (* So we reach the next stage. *)
  pose proof (next_stage s q r (choose row_of v n) _ _ _ Hlength Hall) as Hnext.
  rewrite choose_same in Hnext. specialize (Hnext Hother). rewrite Hnext in Hrest.
  refine (IH _ _ _ Hp _ Hrest). split.
  - intros u [<-|Hu].
    + pose proof (rows_exist _ _ _ Hallowed (v, n) (in_eq _ _)) as Hn. simpl in Hn.
      rewrite map_length, seq_length in Hn. rewrite choose_same. apply in_seq. lia.
    + rewrite choose_other by congruence. now apply Hgood.
  - (* The fillers leave room for at most q vertices. *)
    intros k Hk. pose proof (rows_fit _ _ _ Hallowed) as Hfit. rewrite Hnext in Hfit.
    specialize (Hfit _ (or_intror (in_map _ _ _ Hk))). rewrite other_row_length in Hfit.
    change (row_capacity _) with (2 * s + 1) in Hfit. lia.
Qed.

Theorem plan_gives_choice plan : replay (build p q r) plan = Some s -> exists row_of, good_choice p q r row_of.
Proof.
  rewrite (replay_starts_at_stage _ _ _ (fun _ => 0)). apply choice_from_stage.
  - now rewrite app_nil_r.
  - split; simpl; [tauto|lia].
Qed.

End AnyPlan.
