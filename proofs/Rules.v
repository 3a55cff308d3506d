(** What follows from the rules in any yard. *)

From Blockyard Require Export Lists.

Definition inside (x : state) (b : block) : Prop := In b (concat (rows x)).

(** * The test [allowed], as a list of named facts *)

Record Allowed (y : yard) (x : state) (st : step) : Prop := {
  period_rises : now x < period st;
  period_in_horizon : period st <= periods y;
  retrieved_once : NoDup (retrieved st);
  retrieved_from_inside : forall b, In b (retrieved st) -> inside x b;
  retrieved_in_window : forall b, In b (retrieved st) -> in_window (retrieve y) (period st) b = true;
  placed_once : NoDup (going_in st);
  placed_with_cause : forall b, In b (going_in st) ->
    In b (blockers x st) \/ (In b (waiting x) /\ in_window (store y) (period st) b = true);
  blockers_go_back : forall b, In b (blockers x st) -> In b (going_in st);
  rows_exist : forall placement, In placement (placed st) -> 1 <= snd placement <= length (rows x);
  rows_fit : forall row, In row (rows (after x st)) -> length row <= row_capacity y;
  within_limit : forall limit, move_limit y = Some limit -> length (retrieved st) + length (placed st) <= limit
}.

Lemma allowed_true y x st : allowed y x st = true <-> Allowed y x st.
Proof.
  unfold allowed. rewrite !andb_true_iff, !forallb_forall, !distinct_true, Nat.ltb_lt, Nat.leb_le.
  setoid_rewrite orb_true_iff. setoid_rewrite andb_true_iff.
  setoid_rewrite member_true. setoid_rewrite Nat.leb_le.
  split.
  - intros H. decompose [and] H. constructor; try assumption.
    intros limit Hlimit. rewrite Hlimit in *. now apply Nat.leb_le.
  - intros []. repeat (split; try assumption).
    destruct (move_limit y); [apply Nat.leb_le|]; auto.
Qed.

(** * A valid plan, one step at a time *)

Lemma replay_nil y x cost :
  replay_from y x [] = Some cost <->
  cost = 0 /\ waiting x = [] /\ forall b, inside x b -> ~ In b (map fst (retrieve y)).
Proof.
  assert (Hfinished : finished y x = true <->
                      waiting x = [] /\ forall b, inside x b -> ~ In b (map fst (retrieve y))).
  { unfold finished. rewrite andb_true_iff, Nat.eqb_eq, length_zero_iff_nil, forallb_forall.
    setoid_rewrite negb_true_iff. setoid_rewrite member_false. reflexivity. }
  rewrite <- Hfinished. simpl. destruct (finished y x); intuition congruence.
Qed.

Lemma replay_cons y x st rest cost :
  replay_from y x (st :: rest) = Some cost <->
  Allowed y x st /\ exists later, replay_from y (after x st) rest = Some later /\ cost = length (blockers x st) + later.
Proof.
  rewrite <- allowed_true. simpl. split.
  - destruct (allowed y x st), (replay_from y (after x st) rest); intros [= <-]. eauto.
  - intros (-> & later & -> & ->). reflexivity.
Qed.

(** * Out *)

Lemma stays_and_comes_out leaving row : stays leaving row ++ comes_out leaving row = row.
Proof. induction row as [|b row IH]; simpl; [|destruct (member b leaving)]; simpl; congruence. Qed.

Lemma in_stays leaving row b : In b (stays leaving row) -> In b row /\ ~ In b leaving.
Proof.
  induction row as [|a row IH]; simpl; [tauto|].
  destruct (member_spec a leaving); simpl; intuition congruence.
Qed.

(** The part of a row behind every retrieved block is not touched. *)
Lemma untouched_part leaving behind front :
  (forall b, In b behind -> ~ In b leaving) ->
  stays leaving (behind ++ front) = behind ++ stays leaving front /\
  comes_out leaving (behind ++ front) = comes_out leaving front.
Proof.
  induction behind as [|a behind IH]; simpl; intros Hnone; [auto|].
  rewrite (proj2 (member_false a leaving)) by auto. destruct IH as [-> ->]; auto.
Qed.

Lemma untouched_rows leaving some_rows :
  (forall row b, In row some_rows -> In b row -> ~ In b leaving) ->
  map (stays leaving) some_rows = some_rows /\ flat_map (comes_out leaving) some_rows = [].
Proof.
  induction some_rows as [|row rest IH]; simpl; intros Hnone; [auto|].
  destruct (untouched_part leaving row []) as [Hstays Hout]; [eauto|].
  simpl in Hstays. rewrite app_nil_r in *. rewrite Hstays, Hout. destruct IH as [-> ->]; eauto.
Qed.

(** * In *)

Lemma put_in_nothing n some_rows : put_in [] n some_rows = some_rows.
Proof. revert n. induction some_rows as [|row rest IH]; intros n; simpl; [|rewrite IH, app_nil_r]; reflexivity. Qed.

Lemma put_in_numbered placements (row : nat -> list block) n count :
  put_in placements n (map row (seq n count)) = map (fun k => row k ++ sent_to k placements) (seq n count).
Proof. revert n. induction count as [|count IH]; intros n; simpl; [|rewrite Nat.add_1_r, IH]; reflexivity. Qed.

Lemma put_in_keeps placements b n some_rows :
  In b (concat some_rows) -> In b (concat (put_in placements n some_rows)).
Proof.
  revert n. induction some_rows as [|row rest IH]; intros n; simpl; [auto|].
  rewrite !in_app_iff. intros [Hin|Hin]; auto.
Qed.

Lemma put_in_adds placements b k n some_rows :
  In (b, k) placements -> n <= k < n + length some_rows -> In b (concat (put_in placements n some_rows)).
Proof.
  intros Hplaced. revert n. induction some_rows as [|row rest IH]; intros n Hk; simpl in *; [lia|].
  rewrite !in_app_iff. destruct (Nat.eq_dec k n) as [->|Hother].
  - left. right. apply (in_map fst _ (b, n)), filter_In. auto using Nat.eqb_refl.
  - right. apply IH. lia.
Qed.

(** * No block is lost *)

Lemma still_inside y x st b : Allowed y x st -> inside x b -> ~ In b (retrieved st) -> inside (after x st) b.
Proof.
  intros Hallowed (row & Hrow & Hb)%in_concat Hnot. unfold inside. simpl.
  rewrite <- (stays_and_comes_out (retrieved st) row), in_app_iff in Hb. destruct Hb as [Hstays|Hout].
  - apply put_in_keeps, in_concat. eauto using in_map.
  - (* The block is a blocker, so it goes back to some row. *)
    assert (Hblocker : In b (blockers x st)) by (apply in_without; rewrite in_flat_map; eauto).
    apply (blockers_go_back _ _ _ Hallowed), in_map_iff in Hblocker as ([b' k] & <- & Hplaced).
    apply (put_in_adds _ _ k); [assumption|].
    apply (rows_exist _ _ _ Hallowed) in Hplaced. rewrite map_length. simpl in *. lia.
Qed.
