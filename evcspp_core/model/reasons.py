"""The ways in which a plan, or every plan, can fail, and how to say so to a planner."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from evcspp_core.model.problem import Problem


@dataclass(frozen=True)
class Wording:
    """The names and the unit of distance to speak in. Unnamed places go by their index."""

    sites: Sequence[str] = ()
    districts: Sequence[str] = ()
    unit: str = "km"
    km_per_unit: float = 1.0

    def site(self, index: int) -> str:
        return self.sites[index] if self.sites else f"site {index}"

    def district(self, index: int) -> str:
        return self.districts[index] if self.districts else f"District {index}"

    def group(self, sites: Iterable[int]) -> str:
        return list_names([self.site(site) for site in sites])

    def distance(self, km: float) -> str:
        return f"{format_number(km / self.km_per_unit)} {self.unit}"


@dataclass(frozen=True)
class Reason:
    """One broken rule."""

    def describe(self, wording: Wording) -> str:
        raise NotImplementedError

    def __str__(self) -> str:
        return self.describe(Wording())


@dataclass(frozen=True)
class Shortfall(Reason):
    """A district, or a group that shares capacity, has less of it in reach than it needs."""

    districts: tuple[int, ...]
    demand: float
    capacity: float
    reach_km: float
    cut_off: bool = False

    def describe(self, wording: Wording) -> str:
        names = list_names([wording.district(district) for district in self.districts], 8)
        if self.cut_off:
            return f"{names} is cut off: no road leads to any site and back."
        lack, need = (
            ("lacks", "it needs") if len(self.districts) == 1 else ("together lack", "they need")
        )
        return (
            f"{names} {lack} {format_number(self.demand - self.capacity)} of capacity: "
            f"{need} {format_number(self.demand)}, and the sites within "
            f"{wording.distance(self.reach_km)} offer {format_number(self.capacity)}."
        )


@dataclass(frozen=True)
class OverBudget(Reason):
    """Some sites cost more than the budget. With no cost, it is joining them that does."""

    sites: str
    cost: float | None
    budget: float

    def describe(self, wording: Wording) -> str:
        budget = f"the budget of {format_number(self.budget)}"
        if self.cost is None:
            return f"{self.sites} cannot be joined into one network within {budget}."
        over = format_number(self.cost - self.budget)
        return f"{self.sites} cost {format_number(self.cost)}, which is {over} more than {budget}."


@dataclass(frozen=True)
class Gap(Reason):
    """Two groups of sites are out of each other's range. Each starts with its closest site."""

    one: tuple[int, ...]
    other: tuple[int, ...]
    km: float
    range_km: float

    @classmethod
    def between(cls, problem: Problem, one: list[int], other: list[int]) -> Self:
        km = problem.site_km[np.ix_(one, other)]
        rows = np.argsort(km.min(axis=1), kind="stable")
        columns = np.argsort(km[rows[0]], kind="stable")
        near, far = tuple(one[i] for i in rows), tuple(other[i] for i in columns)
        return cls(near, far, float(km.min()), problem.range_km)

    def describe(self, wording: Wording) -> str:
        groups = f"{wording.group(self.one)} cannot be joined to {wording.group(self.other)}"
        if math.isinf(self.km):
            return f"{groups}: no route leads there and back."
        return (
            f"{groups}: the shortest hop, from {wording.site(self.one[0])} to "
            f"{wording.site(self.other[0])}, is {wording.distance(self.km)}, which is "
            f"{wording.distance(self.km - self.range_km)} more than D."
        )


@dataclass(frozen=True)
class WrongStatus(Reason):
    """A plan lacks a required site, or holds an excluded one."""

    site: int
    required: bool

    def describe(self, wording: Wording) -> str:
        fault = "required, but is not" if self.required else "excluded, but is"
        return f"{wording.site(self.site)} is {fault} in the plan."


def format_number(value: float) -> str:
    """Write a number with separators and the digits that matter: 17,146, 607.5, 0.00125."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value):g}"
    decimals = 0 if abs(value) >= 10_000 else max(2, 2 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def list_names(names: Sequence[str], most: int = 4) -> str:
    """Join names as in a sentence: "A, B and C", or "A, B, C and 12 more"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
