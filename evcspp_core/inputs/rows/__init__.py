"""Stage 4: read the rows as records, and set aside those that are not places."""
