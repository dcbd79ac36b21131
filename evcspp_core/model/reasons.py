"""The ways in which a plan, or every plan, can break the rules. These hold figures, not words."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from evcspp_core.model.problem import Problem


@dataclass(frozen=True)
class Reason:
    """One broken rule."""

    def __str__(self) -> str:
        # The public interface promises words here, so this one import points the other way.
        from evcspp_core.display.reason_text import Wording, describe_reason

        return describe_reason(self, Wording())


@dataclass(frozen=True)
class Shortfall(Reason):
    """A district, or a group that shares capacity, has less of it in reach than it needs."""

    districts: tuple[int, ...]
    demand: float
    capacity: float
    reach_km: float
    cut_off: bool = False


@dataclass(frozen=True)
class BelowTarget(Reason):
    """The stations, or even the best of all plans, meet less of the demand than the target."""

    share: float
    target: float
    at_best: bool = False


@dataclass(frozen=True)
class OverBudget(Reason):
    """The stations, or the required sites alone, cost more than the budget.

    With no cost, the required sites are affordable, but joining them is not.
    """

    cost: float | None
    budget: float
    required_only: bool = False


@dataclass(frozen=True)
class Gap(Reason):
    """Two groups of sites are out of each other's range. Each starts with its closest site."""

    one: tuple[int, ...]
    other: tuple[int, ...]
    km: float
    range_km: float

    @classmethod
    def between(cls, problem: Problem, one: list[int], other: list[int]) -> Self:
        """The gap between two groups of sites, each listed with its nearest site first."""
        assert problem.site_km is not None
        km = problem.site_km[np.ix_(one, other)]
        rows = np.argsort(km.min(axis=1), kind="stable")
        columns = np.argsort(km[rows[0]], kind="stable")
        near, far = tuple(one[i] for i in rows), tuple(other[i] for i in columns)
        return cls(near, far, float(km.min()), problem.range_km)


@dataclass(frozen=True)
class WrongPoints(Reason):
    """A station adds a number of points that its site does not allow."""

    site: int
    points: float
    most: int


@dataclass(frozen=True)
class WrongStatus(Reason):
    """A plan lacks a required site, or holds an excluded one."""

    site: int
    required: bool
