"""`bound`: each lower bound on its own."""
