"""Stage 5: join records to areas, and turn them into sites and districts."""
