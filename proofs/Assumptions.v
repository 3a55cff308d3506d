(** What the theorem rests on. The answer "Closed under the global context" means: on nothing but Coq itself. *)

From Blockyard Require Statement Theorem1.

Definition checked : Statement.statement := Theorem1.theorem1.

Print Assumptions checked.
