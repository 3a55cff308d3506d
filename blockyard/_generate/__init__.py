"""`generate`: a random yard that has a plan."""
