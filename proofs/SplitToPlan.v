(** A split gives a plan. Send each vertex to the row of its set. After that, no block is misplaced. *)

From Blockyard Require Export Construction.

Section GoodChoice.

Variables (p : list block) (q r : nat) (row_of : block -> nat).
Let s := length p.
Hypothesis Hvertices : are_vertices s p.
Hypothesis Hgood : good_choice p q r row_of.

Lemma stage_fits unmoved moved row :
  p = unmoved ++ moved -> In row (rows (stage s q r row_of unmoved moved)) -> length row <= 2 * s + 1.
Proof.
  intros Hp. assert (Hlength : s = length unmoved + length moved) by (rewrite <- app_length, <- Hp; reflexivity).
  intros [<-|(n & <- & Hn)%in_map_iff].
  - rewrite first_row_length. lia.
  - rewrite other_row_length. apply (groups_are_small _ _ _ _ Hgood) in Hn.
    unfold group in *. rewrite Hp, filter_app, app_length in Hn.
    pose proof (filter_shorter (fun v => row_of v =? n) moved). lia.
Qed.

Lemma last_stage_is_tidy : tidy (build p q r) (due s) (stage s q r row_of [] p).
Proof.
  constructor.
  - reflexivity.
  - intros b (row & Hrow & Hb)%in_concat. simpl. fold s. pose proof (due_cases s b).
    destruct Hrow as [<-|(n & <- & _)%in_map_iff].
    + simpl in Hb. lia.
    + apply in_other_row in Hb as [Hb%Hvertices|Hb]; lia.
  - intros row. now apply stage_fits.
  - apply misplaced_zero. intros row [<-|(n & <- & _)%in_map_iff].
    + apply (misplaced_in_first_row s [] []); [apply Nat.le_0_l|intros v []..].
    + apply other_row_in_order; [assumption|]. intros u v Hu Hv Hedge%(edges_are_cut _ _ _ _ Hgood). congruence.
Qed.

Lemma separator_step_is_allowed unmoved v moved :
  p = unmoved ++ v :: moved ->
  Allowed (build p q r) (stage s q r row_of (unmoved ++ [v]) moved) (separator_step s moved v (row_of v)).
Proof.
  intros Hp.
  assert (Hlength : length (unmoved ++ v :: moved) = s) by now rewrite <- Hp.
  assert (Hall : are_vertices s (unmoved ++ v :: moved)) by now rewrite <- Hp.
  assert (Hperiod : length moved < s) by (rewrite <- Hlength, app_length; simpl; lia).
  assert (Hrow : 2 <= row_of v < 2 + r) by (apply in_seq, Hgood; rewrite Hp; apply in_elt).
  constructor; rewrite ?separator_step_blockers by assumption.
  - simpl. lia.
  - simpl. fold s. lia.
  - now apply distinct_true.
  - intros b [<-|[]]. now apply separator_is_inside.
  - intros b [<-|[]]. apply (window_is_due _ _ (build_has_fixed_periods p q r)). simpl. fold s.
    rewrite (separator_is_due s unmoved v moved) by assumption. lia.
  - now apply distinct_true.
  - auto.
  - auto.
  - intros placement [<-|[]]. simpl. rewrite map_length, seq_length. lia.
  - rewrite next_stage by (assumption || lia). intros row. now apply stage_fits.
  - discriminate.
Qed.

(** From any stage on, each vertex that is still in row 1 costs one relocation. *)
Lemma plan_from_stage unmoved : forall moved,
  p = unmoved ++ moved ->
  exists plan, replay_from (build p q r) (stage s q r row_of unmoved moved) plan = Some (length unmoved).
Proof.
  induction unmoved as [|v unmoved IH] using rev_ind; intros moved Hp.
  - simpl in Hp. rewrite <- Hp. exact (tidy_is_free _ _ (build_has_fixed_periods p q r) eq_refl _ last_stage_is_tidy).
  - rewrite <- app_assoc in Hp. simpl in Hp. destruct (IH _ Hp) as [rest Hrest].
    assert (Hrow : 2 <= row_of v < 2 + r) by (apply in_seq, Hgood; rewrite Hp; apply in_elt).
    exists (separator_step s moved v (row_of v) :: rest). apply replay_cons.
    split; [now apply separator_step_is_allowed|]. exists (length unmoved).
    rewrite next_stage, separator_step_blockers by (rewrite <- ?Hp; auto; lia).
    split; [assumption|]. rewrite app_length. simpl. lia.
Qed.

Theorem choice_gives_plan : exists plan, replay (build p q r) plan = Some s.
Proof.
  destruct (plan_from_stage p []) as [plan Hplan]; [now rewrite app_nil_r|].
  exists plan. now rewrite (replay_starts_at_stage _ _ _ row_of).
Qed.

End GoodChoice.
