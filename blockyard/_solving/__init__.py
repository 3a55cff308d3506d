"""Naming, running and combining solvers."""
