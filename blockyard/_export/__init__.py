"""`export`: a formulation's model as a file."""
