(** Facts about lists. Nothing here knows of yards. *)

From Coq Require Export Lia.
From Blockyard Require Export Statement.

(** * The tests of Statement.v mean what their names say *)

Lemma member_true x xs : member x xs = true <-> In x xs.
Proof.
  unfold member. rewrite existsb_exists. split.
  - intros (z & Hin & ->%Nat.eqb_eq). exact Hin.
  - intros Hin. exists x. auto using Nat.eqb_refl.
Qed.

Lemma member_false x xs : member x xs = false <-> ~ In x xs.
Proof. rewrite <- member_true. symmetry. apply not_true_iff_false. Qed.

Lemma member_spec x xs : reflect (In x xs) (member x xs).
Proof. apply iff_reflect. symmetry. apply member_true. Qed.

Lemma distinct_true xs : distinct xs = true <-> NoDup xs.
Proof.
  induction xs as [|x xs IH]; simpl.
  - split; constructor.
  - rewrite NoDup_cons_iff, andb_true_iff, negb_true_iff, member_false, IH. reflexivity.
Qed.

Lemma in_without x unwanted xs : In x (without unwanted xs) <-> In x xs /\ ~ In x unwanted.
Proof. unfold without. rewrite filter_In, negb_true_iff, member_false. reflexivity. Qed.

Lemma without_app unwanted xs ys : without unwanted (xs ++ ys) = without unwanted xs ++ without unwanted ys.
Proof. apply filter_app. Qed.

(** * Short lists *)

Lemma no_members (xs : list nat) : (forall x, ~ In x xs) -> xs = [].
Proof. destruct xs as [|x xs]; [reflexivity|]. intros Hnone. destruct (Hnone x). now left. Qed.

Lemma only_member (a : nat) xs : NoDup xs -> In a xs -> (forall x, In x xs -> x = a) -> xs = [a].
Proof.
  intros Hdistinct Hin Hall. destruct Hdistinct as [|x rest Hnew _]; [contradiction|].
  assert (x = a) as -> by (apply Hall; now left).
  f_equal. apply no_members. intros z Hz. apply Hnew. rewrite <- (Hall z); simpl; auto.
Qed.

(** * Filters *)

Lemma filter_shorter (test : nat -> bool) xs : length (filter test xs) <= length xs.
Proof. induction xs as [|x xs IH]; simpl; [|destruct (test x); simpl]; lia. Qed.

Lemma filter_rev (test : nat -> bool) xs : filter test (rev xs) = rev (filter test xs).
Proof.
  induction xs as [|x xs IH]; simpl; [reflexivity|].
  rewrite filter_app, IH. simpl. destruct (test x); simpl; auto using app_nil_r.
Qed.

Lemma distinct_app (xs ys : list nat) :
  NoDup xs -> NoDup ys -> (forall x, In x xs -> ~ In x ys) -> NoDup (xs ++ ys).
Proof.
  induction 1 as [|x xs Hnew _ IH]; simpl; intros Hys Hapart; [assumption|].
  constructor; [|auto]. rewrite in_app_iff. specialize (Hapart x). tauto.
Qed.

(** * One member comes before another *)

Lemma comes_before_in xs a b : comes_before xs a b -> In a xs /\ In b xs.
Proof. intros (front & middle & back & ->). repeat (rewrite in_app_iff; simpl). tauto. Qed.

Lemma comes_before_nil a b : ~ comes_before [] a b.
Proof. intros [[] _]%comes_before_in. Qed.

Lemma comes_before_cons x xs a b : comes_before (x :: xs) a b <-> (x = a /\ In b xs) \/ comes_before xs a b.
Proof.
  split.
  - intros ([|z front] & middle & back & [= -> ->]).
    + left. auto with datatypes.
    + right. now exists front, middle, back.
  - intros [[-> (middle & back & ->)%in_split] | (front & middle & back & ->)].
    + now exists [], middle, back.
    + now exists (x :: front), middle, back.
Qed.

Lemma comes_before_rev xs a b : comes_before (rev xs) a b <-> comes_before xs b a.
Proof.
  assert (Hflip : forall ys c d, comes_before ys c d -> comes_before (rev ys) d c).
  { intros ys c d (front & middle & back & ->). exists (rev back), (rev middle), (rev front).
    repeat (rewrite rev_app_distr; simpl). now rewrite <- !app_assoc. }
  split; [|apply Hflip]. intros H%Hflip. now rewrite rev_involutive in H.
Qed.

Lemma comes_before_filter test xs a b :
  comes_before (filter test xs) a b <-> comes_before xs a b /\ test a = true /\ test b = true.
Proof.
  induction xs as [|x xs IH]; simpl.
  - pose proof (comes_before_nil a b). tauto.
  - destruct (test x) eqn:Hx; rewrite !comes_before_cons, IH, ?filter_In; intuition congruence.
Qed.
