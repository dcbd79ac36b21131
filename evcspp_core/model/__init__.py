"""The problem, its plans and their checks: arrays only, no geography."""
