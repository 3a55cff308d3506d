(** Theorem 1, and every definition that it needs.

    This is the only file that you must read to know what is proved. Coq checks the others.
    Hold part 1 against "The rules" in docs/index.md, and parts 2 to 4 against docs/theorem.md.

    All numbers are natural numbers, so [a - b] is 0 if [b] is larger than [a].
    [seq a n] is the list of the [n] numbers from [a] on. *)

From Coq Require Export Arith Bool List Permutation.
Export ListNotations.

Definition member (x : nat) (xs : list nat) : bool := existsb (Nat.eqb x) xs.

Fixpoint distinct (xs : list nat) : bool :=
  match xs with
  | [] => true
  | x :: rest => negb (member x rest) && distinct rest
  end.

Definition without (unwanted xs : list nat) : list nat := filter (fun x => negb (member x unwanted)) xs.

(** * 1. The rules of the yard *)

(** A block is a number. A row lists its blocks from the inside out. Rows and periods count from 1. *)
Notation block := nat (only parsing).

(** A request is a block and its window: the periods in which it may be served. *)
Definition requests := list (block * list nat).

Record yard := {
  periods : nat;
  row_capacity : nat;
  initial_rows : list (list block);
  store : requests;
  retrieve : requests;
  move_limit : option nat
}.

(** A plan is a list of steps. A period in which nothing moves needs no step. *)
Record step := {
  period : nat;
  retrieved : list block;
  placed : list (block * nat)  (* each block that goes in, with its row, in the order of going in *)
}.

(** The yard between two steps. *)
Record state := {
  now : nat;  (* the period of the last step *)
  rows : list (list block);
  waiting : list block  (* the blocks that are still to be stored *)
}.

Definition in_window (all : requests) (t : nat) (b : block) : bool :=
  existsb (fun request => (fst request =? b) && member t (snd request)) all.

(** Out. The innermost retrieved block of a row comes out, with all that is in front of it. The rest stays. *)
Fixpoint comes_out (leaving row : list block) : list block :=
  match row with
  | [] => []
  | b :: in_front => if member b leaving then b :: in_front else comes_out leaving in_front
  end.

Fixpoint stays (leaving row : list block) : list block :=
  match row with
  | [] => []
  | b :: in_front => if member b leaving then [] else b :: stays leaving in_front
  end.

Definition blockers (x : state) (st : step) : list block :=
  without (retrieved st) (flat_map (comes_out (retrieved st)) (rows x)).

(** In. Each row takes the blocks that are sent to it, in the order of the plan. [n] is the first row's number. *)
Definition sent_to (n : nat) (placements : list (block * nat)) : list block :=
  map fst (filter (fun placement => snd placement =? n) placements).

Fixpoint put_in (placements : list (block * nat)) (n : nat) (some_rows : list (list block)) : list (list block) :=
  match some_rows with
  | [] => []
  | row :: rest => (row ++ sent_to n placements) :: put_in placements (n + 1) rest
  end.

Definition going_in (st : step) : list block := map fst (placed st).

Definition after (x : state) (st : step) : state := {|
  now := period st;
  rows := put_in (placed st) 1 (map (stays (retrieved st)) (rows x));
  waiting := without (going_in st) (waiting x)
|}.

Definition allowed (y : yard) (x : state) (st : step) : bool :=
  (* Steps rise by period, within the horizon. *)
  (now x <? period st) && (period st <=? periods y)
  (* A block is retrieved once, from the yard, in its window. *)
  && distinct (retrieved st)
  && forallb (fun b => member b (concat (rows x))) (retrieved st)
  && forallb (in_window (retrieve y) (period st)) (retrieved st)
  (* A block goes in once. It is a blocker, or it arrives in its window. Nothing else may be touched. *)
  && distinct (going_in st)
  && forallb (fun b => member b (blockers x st) || (member b (waiting x) && in_window (store y) (period st) b))
       (going_in st)
  (* Nothing stays outside. *)
  && forallb (fun b => member b (going_in st)) (blockers x st)
  (* A block may go to any row with room. That includes its own. *)
  && forallb (fun placement => (1 <=? snd placement) && (snd placement <=? length (rows x))) (placed st)
  && forallb (fun row => length row <=? row_capacity y) (rows (after x st))
  (* Retrievals, storages and relocations add up to at most the move limit, if there is one. *)
  && match move_limit y with
     | Some limit => length (retrieved st) + length (placed st) <=? limit
     | None => true
     end.

(** Every request must be served: no block is waiting, and no block that must leave is inside. *)
Definition finished (y : yard) (x : state) : bool :=
  (length (waiting x) =? 0) && forallb (fun b => negb (member b (map fst (retrieve y)))) (concat (rows x)).

(** Each time that a block is a blocker, we count one relocation. *)
Fixpoint replay_from (y : yard) (x : state) (plan : list step) : option nat :=
  match plan with
  | [] => if finished y x then Some 0 else None
  | st :: rest =>
      if allowed y x st
      then option_map (fun later => length (blockers x st) + later) (replay_from y (after x st) rest)
      else None
  end.

(** [Some c] if the plan is valid and has [c] relocations. [None] if it breaks a rule. *)
Definition replay (y : yard) (plan : list step) : option nat :=
  replay_from y {| now := 0; rows := initial_rows y; waiting := map fst (store y) |} plan.

(** * 2. Mutual exclusion scheduling on a permutation *)

Definition comes_before (xs : list nat) (a b : nat) : Prop :=
  exists front middle back, xs = front ++ a :: middle ++ b :: back.

(** Two vertices are joined if the larger one comes first. *)
Definition edge (p : list nat) (u v : nat) : Prop := u < v /\ comes_before p v u.

(** At most [r] sets hold each vertex exactly once. Each set has at most [q] vertices, and no edge. *)
Definition can_be_split (p : list nat) (q r : nat) : Prop :=
  exists sets : list (list nat),
    length sets <= r /\ Permutation (concat sets) p /\
    forall set, In set sets -> length set <= q /\ forall u v, In u set -> In v set -> ~ edge p u v.

(** * 3. The construction

    Blocks 1 to s are the vertices, s + 1 to 2s the separators, 2s + 1 the floor, and the rest fillers. *)

(** A separator and a vertex in turn. The numbers of the separators fall. *)
Fixpoint pairs (separator : block) (vertices : list block) : list block :=
  match vertices with
  | [] => []
  | v :: rest => separator :: v :: pairs (separator - 1) rest
  end.

Definition first_row (s : nat) (vertices : list block) : list block := (2 * s + 1) :: pairs (2 * s) vertices.

(** The fillers of row [n], for [n] from 2 on. *)
Definition fillers (s q n : nat) : list block :=
  let count := 2 * s + 1 - q in seq (2 * s + 2 + (n - 2) * count) count.

(** Vertex v leaves in period s + 1 + v, separator s + t in period t, and the floor in period s + 1. *)
Definition leaves_in (s : nat) (b : block) : nat := if b <=? s then s + 1 + b else b - s.

Definition build (p : list nat) (q r : nat) : yard :=
  let s := length p in {|
    periods := 2 * s + 1;
    row_capacity := 2 * s + 1;
    initial_rows := first_row s p :: map (fillers s q) (seq 2 r);
    store := [];
    retrieve := map (fun b => (b, [leaves_in s b])) (seq 1 (2 * s + 1));
    move_limit := None
  |}.

(** * 4. The statement. Theorem1.v proves it. *)

Definition statement : Prop :=
  forall (s : nat) (p : list nat) (q r : nat),
    Permutation p (seq 1 s) -> 1 <= q -> 1 <= r ->
    (forall plan cost, replay (build p q r) plan = Some cost -> s <= cost) /\
    ((exists plan, replay (build p q r) plan = Some s) <-> can_be_split p q r).
