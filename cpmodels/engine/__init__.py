"""Running and exporting any formulation."""
