"""Mutual exclusion scheduling, constructions of yards from it, and their verifier.

Internal: programs import `blockyard`.
"""

__all__: list[str] = []
