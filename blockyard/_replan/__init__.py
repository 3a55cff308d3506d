"""`replan`: a new plan for a revised schedule, which keeps what has happened already."""
