"""What a method returns."""

from dataclasses import dataclass
from typing import Literal

from evcspp_core.model.reasons import Reason

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The stations that a method chose, and how much is proved about them.

    Attributes:
        method: The method's name, such as ``"greedy"``.
        numeral: The method's Roman numeral.
        status: ``"optimal"`` and ``"infeasible"`` are proved. ``"feasible"`` keeps both rules but
            may not be the cheapest. ``"unknown"`` means that time ran out with no plan.
        stations: Site indices, sorted.
        cost: ``None`` when there is no plan.
        lower_bound: No plan that meets as much demand is cheaper than this.
        demand_met: The demand that the stations cover: all of it, unless there is a budget.
        demand_bound: No plan meets more demand than this.
        seconds: Time taken, model building included.
        reasons: Why no plan exists, when that is so.
    """

    method: str
    numeral: str
    status: Status
    stations: tuple[int, ...] = ()
    cost: float | None = None
    lower_bound: float | None = None
    demand_met: float = 0.0
    demand_bound: float | None = None
    seconds: float = 0.0
    reasons: tuple[Reason, ...] = ()

    @property
    def found(self) -> bool:
        """Whether there is a plan. With no demand it may have no stations."""
        return self.cost is not None
