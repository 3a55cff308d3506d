"""`conform`: testing a solver on yards whose optima are known."""
