"""`python -m blockyard` is the `blockyard` command."""

from _blockyard_launch import main

main()
