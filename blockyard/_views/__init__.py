"""Yards, plans, proofs and tables as text."""
