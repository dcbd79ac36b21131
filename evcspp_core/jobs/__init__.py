"""Long work in worker processes, with progress, stopping and no stragglers."""
