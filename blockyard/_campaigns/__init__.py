"""Running instances × solvers × seeds, and comparing the runs."""
