"""What plans mean: comparisons, access, sweeps."""
