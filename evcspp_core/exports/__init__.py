"""Maps, tables and documents to take away."""
