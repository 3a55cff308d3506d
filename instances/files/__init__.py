"""Reading and writing instances and plans: JSON, tables and stack files.

Internal: programs import `blockyard`.
"""

__all__: list[str] = []
