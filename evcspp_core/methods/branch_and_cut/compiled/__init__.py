"""The parts of Method V that Numba compiles. Importing them compiles them, or loads the cache."""

from evcspp_core.methods.branch_and_cut.compiled import annealing, walls

__all__ = ["annealing", "walls"]
