"""The anytime search."""
