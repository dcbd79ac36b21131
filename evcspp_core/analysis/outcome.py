"""A study with the plans that its methods found."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from evcspp_core.analysis.access import Access, measure_access
from evcspp_core.analysis.allocation import Allocation, allocate, met_at_once
from evcspp_core.inputs.places import Site
from evcspp_core.model.arrays import Floats
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import TOLERANCE, Problem
from evcspp_core.model.reasons import Reason
from evcspp_core.study.study import Study


@dataclass(frozen=True)
class Outcome:
    """``stale`` plans were found for data that has changed since."""

    study: Study
    plans: tuple[Plan, ...] = ()
    stale: bool = False

    @cached_property
    def problem(self) -> Problem:
        return self.study.problem()

    @cached_property
    def access(self) -> Access | None:
        return (
            measure_access(self.problem, self.best.stations)
            if self.best and not self.stale
            else None
        )

    @cached_property
    def faults(self) -> tuple[Reason, ...]:
        """Why there is no plan."""
        if self.stale or not any(plan.status == "infeasible" for plan in self.plans):
            return ()
        from evcspp_core.model.diagnosis import diagnose  # NetworkX is slow to load

        return diagnose(self.problem)

    @cached_property
    def best(self) -> Plan | None:
        """The plan to recommend: the cheapest, and of equals the one with the most proved."""
        found = [plan for plan in self.plans if plan.found]
        return min(
            reversed(found),
            key=lambda plan: (plan.status != "optimal", plan.cost, -(plan.lower_bound or 0)),
            default=None,
        )

    @property
    def stations(self) -> list[Site]:
        return [self.study.sites[site] for site in self.best.stations] if self.best else []

    @property
    def reasons(self) -> list[str]:
        wording = self.study.wording
        return [fault.describe(wording) for fault in self.faults]

    @property
    def lower_bound(self) -> float:
        """The best bound that any method proved."""
        return max((plan.lower_bound or 0 for plan in self.plans), default=0)

    @property
    def is_proved(self) -> bool:
        if self.best is None or self.demand_gap > 0:
            return False
        return self.lower_bound >= (self.best.cost or 0) * (1 - TOLERANCE)

    @property
    def demand_gap(self) -> float:
        """How much more demand some plan within the budget might meet, as a share of the best's."""
        if self.best is None or (self.best.demand_bound or 0) <= self.best.demand_met:
            return 0
        return (
            (self.best.demand_bound or 0) / self.best.demand_met - 1
            if self.best.demand_met
            else math.inf
        )

    @property
    def verdict(self) -> str:
        """How much is proved about the best plan."""
        if self.stale:
            return "Stale: the data has changed"
        if self.best is None:
            infeasible = any(plan.status == "infeasible" for plan in self.plans)
            return "No plan is possible" if infeasible else "No plan yet"
        budgeted = self.study.settings.budget is not None
        if self.is_proved:
            return "Proved best for the budget" if budgeted else "Proved cheapest"
        if self.demand_gap:
            return (
                f"The best meets at most {_up(self.demand_gap)} more"
                if self.demand_gap < 1
                else "Not proved best"
            )
        if self.lower_bound <= (cost := self.best.cost or 0) / 2:
            return "Not proved cheapest"
        return f"At most {_up(cost / self.lower_bound - 1)} above the cheapest"

    @cached_property
    def allocation(self) -> Allocation | None:
        """Who is served where. Only shared capacity says."""
        if self.best is None or self.stale or not self.problem.shared_capacity:
            return None
        return allocate(self.problem, self.best.stations)

    @cached_property
    def served(self) -> Floats:
        """Per district: the demand that the best plan meets."""
        problem, stations = self.problem, list(self.best.stations if self.best else ())
        served: Floats = problem.reach[:, stations] @ problem.capacity[stations]
        if self.allocation:
            served[:] = np.bincount(
                self.allocation.district, self.allocation.amount, len(problem.demand)
            )
        return np.where(served >= problem.demand * (1 - 1e-5), problem.demand, served)

    @cached_property
    def served_at_once(self) -> float | None:
        """The share of all demand that the plan could serve at once, if that is below its claim."""
        if self.best is None or self.stale or self.problem.shared_capacity:
            return None
        together = met_at_once(self.problem, self.best.stations)
        return (
            together / self.problem.demand.sum()
            if together < self.best.demand_met * (1 - 1e-7)
            else None
        )

    def numerals(self, site: int) -> str:
        """The methods that chose a site, as in "I, III, IV"."""
        return ", ".join(plan.numeral for plan in self.plans if site in plan.stations)

    def above_best(self, plan: Plan) -> float | None:
        """How much dearer a plan is than the best, as a share of the best."""
        if plan.cost is None or self.best is None or self.best.cost is None:
            return None
        if plan.cost <= self.best.cost * (1 + TOLERANCE):
            return 0.0
        return plan.cost / self.best.cost - 1 if self.best.cost else math.inf


def _up(share: float) -> str:
    return f"{math.ceil(share * 1000) / 10:g}%"
