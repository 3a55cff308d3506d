"""`examples`: listing what ships, and copying it out."""
