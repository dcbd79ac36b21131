"""Find the cheapest charging stations that serve every district and form one drivable network.

The names exported here are the public interface. Everything below them may change.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from evcspp_core.methods.solving import solve
    from evcspp_core.model.plan import Plan
    from evcspp_core.model.problem import Problem

__all__ = ["Plan", "Problem", "solve"]

_MODULES = {"Plan": "model.plan", "Problem": "model.problem", "solve": "methods.solving"}


def __getattr__(name: str) -> object:
    """Import on first use, so that the command line starts without NumPy and SciPy."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
