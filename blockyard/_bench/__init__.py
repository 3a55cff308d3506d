"""`bench`, `report` and `experiment`: running a campaign, and comparing its runs."""
