"""A MiniZinc model as a solver. The program `minizinc` runs it, with any back end that it has."""
