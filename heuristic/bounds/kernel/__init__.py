"""One step of the price bound: the compiled part, which solves the relaxed problem at given prices."""
