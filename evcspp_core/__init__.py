"""Find the cheapest charging stations that serve every district and form one drivable network.

The names exported here are the public interface. Everything below them may change.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from evcspp_core.methods.solving import solve
    from evcspp_core.model.plan import Plan
    from evcspp_core.model.problem import Problem

__all__ = ["Plan", "Problem", "solve"]


def __getattr__(name: str) -> object:
    """Import on first use, so that the command line starts without NumPy and SciPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from evcspp_core.methods.solving import solve
    from evcspp_core.model.plan import Plan
    from evcspp_core.model.problem import Problem

    return {"Plan": Plan, "Problem": Problem, "solve": solve}[name]


def __dir__() -> list[str]:
    return __all__
