"""The search over layouts, for yards with fixed dates."""
