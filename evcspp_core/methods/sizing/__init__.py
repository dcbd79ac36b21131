"""Method V where stations may add charge points: which sites, and how large each is."""
