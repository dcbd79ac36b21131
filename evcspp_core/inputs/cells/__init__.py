"""Stage 1: open a file as a grid of cells."""
