"""The methods by name. Each is imported only when it runs, since solvers are slow to load."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from evcspp_core.methods.search import Search
from evcspp_core.model.regions import Region


@dataclass(frozen=True)
class Method:
    numeral: str
    name: str
    title: str
    summary: str
    entry_point: str
    takes_budget: bool = False

    def load(self) -> Callable[[Region, Search], None]:
        run = pkgutil.resolve_name(f"evcspp_core.methods.{self.entry_point}")
        return cast("Callable[[Region, Search], None]", run)


METHODS = (
    Method(
        "I", "iterative-milp", "Iterative MILP", "exact, and the slowest", "flow_milp:run_iterative"
    ),
    Method("II", "greedy", "Greedy", "instant, but often too dear", "greedy:run"),
    Method(
        "III",
        "effective-milp",
        "Effective MILP",
        "exact, for up to about 50 sites",
        "flow_milp:run_effective",
    ),
    Method("IV", "cro", "Chemical reaction", "a random search, never dearer than II", "cro:run"),
    Method(
        "V",
        "branch-and-cut",
        "Branch and cut",
        "exact and quick; the one to use",
        "branch_and_cut.cheapest:run",
        takes_budget=True,
    ),
)
DEFAULT_METHOD = "branch-and-cut"


def find_method(name: str) -> Method:
    """Look a method up by its name or numeral, in either case."""
    for method in METHODS:
        if str(name).strip().lower() in (method.name, method.numeral.lower()):
            return method
    known = ", ".join(f"{method.name} ({method.numeral})" for method in METHODS)
    raise ValueError(f"There is no method {name!r}. Choose from {known}.")
