"""Stage 2: read a cell as a number, a position or a name."""
