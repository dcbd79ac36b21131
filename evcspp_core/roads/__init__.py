"""Road networks: read them, join points to them, and measure drives."""
