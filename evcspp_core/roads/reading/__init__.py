"""Read roads and paths from files, and decide who may use each."""
