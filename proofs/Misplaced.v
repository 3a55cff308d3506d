(** Yards in which the period of each retrieval is fixed.

    A block is misplaced if some block behind it leaves earlier. Take a row whose blocks leave in the periods
    5, 2, 4, 1, from the inside out. Only the third block is misplaced.

    This file proves two facts. Each misplaced block costs a relocation. And if no block is misplaced, then the yard
    can be emptied for free. *)

From Blockyard Require Export Rules.

(** Block [b] must leave in period [due b]. A block with no request is due just after the last period. *)
Record fixed_periods (y : yard) (due : block -> nat) : Prop := {
  window_is_due : forall t b, in_window (retrieve y) t b = true <-> t = due b /\ due b <= periods y;
  requested_if_due : forall b, In b (map fst (retrieve y)) <-> due b <= periods y;
  due_at_most : forall b, due b <= periods y + 1
}.

(** The misplaced blocks of a part of a row. The first of the blocks behind that part leaves in period [earliest]. *)
Fixpoint misplaced_in (due : block -> nat) (earliest : nat) (row : list block) : nat :=
  match row with
  | [] => 0
  | b :: in_front =>
      if earliest <? due b then 1 + misplaced_in due earliest in_front else misplaced_in due (due b) in_front
  end.

Definition misplaced (y : yard) (due : block -> nat) (some_rows : list (list block)) : nat :=
  list_sum (map (misplaced_in due (periods y + 1)) some_rows).

Section FixedPeriods.

Variables (y : yard) (due : block -> nat).
Hypothesis Hfixed : fixed_periods y due.

(** * A valid plan retrieves each block when it is due *)

Lemma retrieved_when_due x st b : Allowed y x st -> In b (retrieved st) -> due b = period st.
Proof. intros Hallowed Hb. apply (retrieved_in_window _ _ _ Hallowed), (window_is_due _ _ Hfixed) in Hb. lia. Qed.

Lemma never_overdue plan : forall x cost b,
  replay_from y x plan = Some cost -> inside x b -> due b <= periods y -> now x < due b.
Proof.
  induction plan as [|st rest IH]; intros x cost b Hvalid Hinside Hdue.
  - apply replay_nil in Hvalid as (_ & _ & Hserved). now destruct (Hserved b Hinside); apply Hfixed.
  - apply replay_cons in Hvalid as (Hallowed & later & Hrest & _).
    pose proof (period_rises _ _ _ Hallowed). destruct (member_spec b (retrieved st)) as [Hleaves|Hstays].
    + now rewrite (retrieved_when_due x st b).
    + enough (now (after x st) < due b) by (simpl in *; lia). eauto using still_inside.
Qed.

Lemma retrieved_or_due_later x st rest cost b :
  replay_from y x (st :: rest) = Some cost -> inside x b ->
  (In b (retrieved st) /\ due b = period st) \/ period st < due b.
Proof.
  intros (Hallowed & later & Hrest & _)%replay_cons Hinside.
  destruct (member_spec b (retrieved st)) as [Hleaves|Hstays]; [eauto using retrieved_when_due|right].
  pose proof (period_in_horizon _ _ _ Hallowed). destruct (le_lt_dec (due b) (periods y)); [|lia].
  apply (never_overdue rest (after x st) later); eauto using still_inside.
Qed.

(** * Counting in one row *)

Lemma misplaced_in_grows row more : forall earliest,
  misplaced_in due earliest row <= misplaced_in due earliest (row ++ more).
Proof.
  induction row as [|b row IH]; intros earliest; simpl; [lia|].
  destruct (earliest <? due b); [apply le_n_S|]; apply IH.
Qed.

(** Blocks that never leave, at the inside of a row, change nothing. *)
Lemma misplaced_in_skips never behind row :
  (forall b, In b behind -> due b = never) -> misplaced_in due never (behind ++ row) = misplaced_in due never row.
Proof.
  induction behind as [|b behind IH]; simpl; intros Hnever; [reflexivity|].
  rewrite Hnever, Nat.ltb_irrefl; auto.
Qed.

Lemma misplaced_in_zero row : forall earliest,
  misplaced_in due earliest row = 0 <->
  (forall b, In b row -> due b <= earliest) /\ (forall a b, comes_before row a b -> due b <= due a).
Proof.
  induction row as [|c row IH]; intros earliest; simpl.
  - split; [|reflexivity]. split; [tauto|]. intros a b []%comes_before_nil.
  - setoid_rewrite comes_before_cons. destruct (Nat.ltb_spec earliest (due c)) as [Hlate|Hearly].
    + split; [discriminate|]. intros [Hall _]. specialize (Hall c (or_introl eq_refl)). lia.
    + rewrite IH. split; intros [Hall Horder]; split; auto.
      * intros b [<-|Hb%Hall]; lia.
      * intros a b [[<- Hb]|Hbefore]; auto.
Qed.

(** In period [t], no block is due before [t]. So a block that leaves then is not misplaced. *)
Lemma misplaced_do_not_leave t leaving row :
  (forall b, In b leaving -> due b = t) -> (forall b, In b row -> t <= due b) ->
  forall earliest, t <= earliest -> misplaced_in due earliest row <= length (without leaving row).
Proof.
  intros Hleaving. induction row as [|b row IH]; simpl; intros Hdue earliest Hearliest; [lia|].
  assert (misplaced_in due earliest row <= length (without leaving row)) by auto.
  assert (misplaced_in due (due b) row <= length (without leaving row)) by auto.
  destruct (member_spec b leaving) as [Hb%Hleaving|_], (Nat.ltb_spec earliest (due b)); simpl; lia.
Qed.

Lemma misplaced_stay_or_block t leaving row :
  (forall b, In b leaving -> due b = t) -> (forall b, In b row -> t <= due b) ->
  forall earliest, t <= earliest ->
  misplaced_in due earliest row <=
  misplaced_in due earliest (stays leaving row) + length (without leaving (comes_out leaving row)).
Proof.
  intros Hleaving. induction row as [|b row IH]; intros Hdue earliest Hearliest; [simpl; lia|].
  cbn [stays comes_out]. destruct (member b leaving).
  - now apply (misplaced_do_not_leave t).
  - simpl in *. destruct (earliest <? due b); [apply le_n_S|]; auto.
Qed.

(** * Each misplaced block costs a relocation *)

Lemma misplaced_zero some_rows :
  misplaced y due some_rows = 0 <-> forall row, In row some_rows -> misplaced_in due (periods y + 1) row = 0.
Proof.
  rewrite <- Forall_forall. unfold misplaced. induction some_rows as [|row rest IH]; simpl.
  - split; constructor.
  - rewrite Forall_cons_iff, <- IH. lia.
Qed.

(** A step lowers the count by at most its relocations. *)
Lemma misplaced_after_step x st :
  Allowed y x st -> (forall b, inside x b -> period st <= due b) ->
  misplaced y due (rows x) <= length (blockers x st) + misplaced y due (rows (after x st)).
Proof.
  intros Hallowed. pose proof (period_in_horizon _ _ _ Hallowed).
  unfold inside, blockers, misplaced. cbn [after rows]. generalize 1 at 3 as n.  (* the number of the first row *)
  induction (rows x) as [|row rest IH]; simpl; intros n Hdue; [lia|].
  rewrite without_app, app_length.
  specialize (IH (n + 1) ltac:(auto with datatypes)).
  pose proof (misplaced_in_grows (stays (retrieved st) row) (sent_to n (placed st)) (periods y + 1)).
  pose proof (misplaced_stay_or_block (period st) (retrieved st) row
                (fun b => retrieved_when_due x st b Hallowed) ltac:(auto with datatypes) (periods y + 1)).
  lia.
Qed.

Theorem misplaced_at_most_cost plan : forall x cost,
  replay_from y x plan = Some cost -> misplaced y due (rows x) <= cost.
Proof.
  induction plan as [|st rest IH]; intros x cost Hvalid.
  - (* Only blocks that never leave are left. *)
    apply replay_nil in Hvalid as (-> & _ & Hserved). apply Nat.le_0_r, misplaced_zero. intros row Hrow.
    rewrite <- (app_nil_r row). apply misplaced_in_skips. intros b Hb.
    assert (Hnever : ~ In b (map fst (retrieve y))) by (apply Hserved, in_concat; eauto).
    rewrite (requested_if_due _ _ Hfixed) in Hnever. pose proof (due_at_most _ _ Hfixed b). lia.
  - assert (Hdue : forall b, inside x b -> period st <= due b).
    { intros b Hb. destruct (retrieved_or_due_later _ _ _ _ b Hvalid Hb); lia. }
    apply replay_cons in Hvalid as (Hallowed & later & Hrest%IH & ->).
    pose proof (misplaced_after_step x st Hallowed Hdue). lia.
Qed.

(** * A yard with no misplaced block is emptied for free *)

Record tidy (x : state) : Prop := {
  none_waiting : waiting x = [];
  none_overdue : forall b, inside x b -> now x < due b;
  none_too_long : forall row, In row (rows x) -> length row <= row_capacity y;
  none_misplaced : misplaced y due (rows x) = 0
}.

(** In the next period, retrieve the blocks that are due. *)
Definition free_step (x : state) : step := {|
  period := now x + 1;
  retrieved := nodup Nat.eq_dec (filter (fun b => due b =? now x + 1) (concat (rows x)));
  placed := []
|}.

Lemma in_free_step x b : In b (retrieved (free_step x)) <-> inside x b /\ due b = now x + 1.
Proof. simpl. rewrite nodup_In, filter_In, Nat.eqb_eq. reflexivity. Qed.

Lemma comes_out_has_cause leaving row b :
  In b (comes_out leaving row) -> In b leaving \/ exists a, In a leaving /\ comes_before row a b.
Proof.
  induction row as [|c row IH]; simpl; [tauto|]. setoid_rewrite comes_before_cons.
  destruct (member_spec c leaving).
  - intros [<-|Hb]; eauto 6.
  - intros [Hb|(a & Ha & Hbefore)]%IH; eauto.
Qed.

(** A block in front of one that is due now is due no later. So it leaves too, and is no blocker. *)
Lemma free_step_has_no_blockers x : tidy x -> blockers x (free_step x) = [].
Proof.
  intros Htidy. apply no_members. intros b [(row & Hrow & Hout)%in_flat_map Hnot]%in_without.
  apply comes_out_has_cause in Hout as [Hb|(a & [_ Ha]%in_free_step & Hbefore)]; [contradiction|].
  assert (Hinside : inside x b) by (apply in_concat; exists row; apply comes_before_in in Hbefore; tauto).
  pose proof (none_overdue _ Htidy b Hinside).
  apply (proj1 (misplaced_zero _) (none_misplaced _ Htidy)), misplaced_in_zero in Hrow as [_ Horder].
  apply Horder in Hbefore. apply Hnot, in_free_step. split; [assumption|lia].
Qed.

Lemma free_step_keeps_tidy x : tidy x -> tidy (after x (free_step x)).
Proof.
  intros [Hwaiting Hdue Hfit Hzero]. set (leaving := retrieved (free_step x)).
  assert (Hrows : rows (after x (free_step x)) = map (stays leaving) (rows x)) by apply put_in_nothing.
  constructor; unfold inside; rewrite ?Hrows.
  - simpl. now rewrite Hwaiting.
  - intros b (part & (row & <- & Hrow)%in_map_iff & [Hb Hnot]%in_stays)%in_concat.
    assert (Hinside : inside x b) by (apply in_concat; eauto).
    unfold leaving in Hnot. rewrite in_free_step in Hnot. specialize (Hdue b Hinside). simpl. intuition lia.
  - intros part (row & <- & Hrow%Hfit)%in_map_iff.
    rewrite <- (stays_and_comes_out leaving row), app_length in Hrow. lia.
  - rewrite misplaced_zero in *. intros part (row & <- & Hrow%Hzero)%in_map_iff.
    pose proof (misplaced_in_grows (stays leaving row) (comes_out leaving row) (periods y + 1)) as Hgrows.
    rewrite stays_and_comes_out in Hgrows. lia.
Qed.

Hypothesis Hno_limit : move_limit y = None.

Lemma free_step_is_allowed x : tidy x -> now x < periods y -> Allowed y x (free_step x).
Proof.
  intros Htidy Hnow. constructor; rewrite ?free_step_has_no_blockers by assumption; try (simpl; lia).
  - apply NoDup_nodup.
  - now intros b [Hb _]%in_free_step.
  - intros b [_ Hb]%in_free_step. apply (window_is_due _ _ Hfixed). simpl. lia.
  - constructor.
  - now apply none_too_long, free_step_keeps_tidy.
  - congruence.
Qed.

Theorem tidy_is_free x : tidy x -> exists plan, replay_from y x plan = Some 0.
Proof.
  remember (periods y - now x) as remaining eqn:Hremaining. revert x Hremaining.
  induction remaining as [|remaining IH]; intros x Hremaining Htidy.
  - exists []. apply replay_nil. repeat split; [apply Htidy|].
    intros b Hb%(none_overdue _ Htidy). rewrite (requested_if_due _ _ Hfixed). lia.
  - destruct (IH (after x (free_step x))) as [rest Hrest]; [simpl; lia|now apply free_step_keeps_tidy|].
    exists (free_step x :: rest). apply replay_cons. split; [apply free_step_is_allowed; [assumption|lia]|].
    exists 0. now rewrite free_step_has_no_blockers.
Qed.

End FixedPeriods.
