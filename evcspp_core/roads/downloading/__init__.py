"""Find a place, and fetch its roads and paths from OpenStreetMap."""
