"""`homework` and `mark`: a case for each student, and the marking of their answers."""
