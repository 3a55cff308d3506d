"""Putting a reduction or a solver on trial."""
