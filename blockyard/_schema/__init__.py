"""`schema`: the JSON Schemas of the saved formats."""
