"""Join places to a network, and find the shortest trips between them."""
