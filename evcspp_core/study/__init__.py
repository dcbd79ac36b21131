"""A study: sites, districts, distances and settings. It gives a Problem."""
