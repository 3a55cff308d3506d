"""Reading a table with a line for each block. `table.py` lists the steps."""
