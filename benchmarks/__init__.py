"""Run one at a time on an idle machine, from the top folder: ``python -m benchmarks.NAME``."""
