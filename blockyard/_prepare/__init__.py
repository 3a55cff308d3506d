"""`prepare`: compiling now what would otherwise be compiled during the first runs."""
