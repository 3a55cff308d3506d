"""`solve`: naming a solver, running it, and the portfolio `auto`. The commands that run solvers build on this one."""
