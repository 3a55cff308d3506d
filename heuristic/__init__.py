"""The two-phase heuristic, the anytime search, and lower bounds that need no solver.

Internal: programs import `blockyard`.
"""

__all__: list[str] = []
