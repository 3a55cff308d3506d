"""Compiling the inner loops with numba, once and out of the user's way."""
