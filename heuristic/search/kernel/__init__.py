"""Ruin and recreate over stays: the compiled part of the search."""
