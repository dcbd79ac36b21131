"""Long work in worker processes, which report progress and can be stopped."""
