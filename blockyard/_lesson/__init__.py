"""`lesson`: the proof of Theorem 1 as an interactive page, or as a figure."""
