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
        status: ``"optimal"`` and ``"infeasible"`` are proved. ``"feasible"`` keeps the rules,
            but its level or its least cost is not proved.
            ``"unknown"`` means that time ran out with no plan.
        stations: Site indices, sorted.
        points: The charge points that each of those stations adds to its site's smallest size.
        cost: ``None`` when there is no plan.
        lower_bound: No plan that reaches the level is cheaper than this. The level is the target,
            or the most demand that any plan meets if that is less.
        least_cost: The cheapest plan that was found to reach the level. It is below ``cost`` only
            if a travel allowance was spent.
        demand_met: The demand that the stations meet.
        demand_bound: No plan within the budget meets more demand than this.
        travel_km: The mean trip of the demand that is met, or ``None`` if none is.
        travel_bound_km: No plan that meets as much for the money has shorter trips. ``None`` if no
            bound was sought. The status says nothing about trips.
        seconds: Time taken, model building included.
        reasons: Why no plan exists, when that is so.
        unweighted: If weights chose this plan: what the budget buys when all demand counts alike.
            The level, the status and ``lower_bound`` are then about the weighted demand.
        weighted_gap: How much more weighted demand some plan might meet, as a share.
    """

    method: str
    numeral: str
    status: Status
    stations: tuple[int, ...] = ()
    points: tuple[int, ...] = ()
    cost: float | None = None
    lower_bound: float | None = None
    demand_met: float = 0.0
    demand_bound: float | None = None
    seconds: float = 0.0
    least_cost: float | None = None
    travel_km: float | None = None
    travel_bound_km: float | None = None
    reasons: tuple[Reason, ...] = ()
    unweighted: "Plan | None" = None
    weighted_gap: float = 0.0

    def __post_init__(self) -> None:
        if not self.points:
            object.__setattr__(self, "points", (0,) * len(self.stations))

    @property
    def found(self) -> bool:
        """Whether there is a plan. With no demand it may have no stations."""
        return self.cost is not None
