"""Stage 3: find the header, and what each column holds."""
