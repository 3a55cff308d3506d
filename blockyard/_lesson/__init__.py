"""`lesson`: a proof of hardness as an interactive page, or as a figure."""
