"""CP-SAT formulations, one a file, over one shared runner and exporter.

Internal: programs import `blockyard`.
"""

__all__: list[str] = []
