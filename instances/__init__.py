"""Instances, plans and answers; the rules and their checker; exhaustive search; files; the generator.

Internal: programs import `blockyard`.
"""

__all__: list[str] = []
