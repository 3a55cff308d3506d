"""`conform`: testing a solver against exhaustive search."""
