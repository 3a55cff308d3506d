"""The paper's method: Phase 1 (Steps 1 to 4) fixes the periods, and Phase 2 (Steps 5 to 9) the places."""
