"""The placement problem, checked once so that no method has to."""

import copy
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral, Real
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from evcspp_core.model.arrays import Floats, Ints, Mask

TOLERANCE = 1e-9
"""Relative room for floating-point error, so that 21 km lies within 0.7 * 30 km."""

MOST_WEIGHT = 1000

_POINT_ARGUMENTS = ("point_cost", "point_capacity", "max_points")
_MOST_POINTS = 10**6


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """Choose the cheapest sites that cover every district and form one network.

    A district is covered when the capacities of the stations within ``alpha * range_km`` add up
    to its demand. Stations form one network when hops of at most ``range_km`` join them all.

    Args:
        cost: What each site costs to build.
        capacity: What each site supplies, in the unit of demand.
        demand: What each district needs.
        site_km: Sites by sites, ``inf`` where there is no route. The longer direction of each
            pair counts, and a site is 0 km from itself. ``None`` means no connection rule.
        district_km: Districts by sites. ``None`` means that the districts are the sites.
        range_km: The longest drive between stations, D.
        alpha: The farthest drive to charge, as a share of D.
        required: Indices of sites that every plan holds.
        excluded: Indices of sites that no plan holds.
        shared_capacity: Divide a station's capacity among the districts in its reach, instead of
            counting all of it for each.
        budget: Meet the most demand for at most this cost. Of equals, take the cheapest.
        target: The share of all demand to meet, or ``"most"`` for as much as any plan can.
        travel_allowance: ``None`` for any cheapest plan. Otherwise spend up to this share more, to
            meet the most demand and then to have the shortest trips.
        point_cost, point_capacity, max_points: Per site, all three or none. A station may add up
            to ``max_points`` whole charge points, each with that cost and capacity, to its own.
        weight: Per district, 1 or more. If the budget cannot reach the target, the demand that is
            met there counts this many times.

    Raises:
        ValueError: An argument has the wrong shape, or holds NaN or a negative value.
    """

    cost: Floats
    capacity: Floats
    demand: Floats
    site_km: Floats | None
    district_km: Floats
    range_km: float
    alpha: float
    required: tuple[int, ...]
    excluded: tuple[int, ...]
    shared_capacity: bool
    budget: float | None
    target: float | Literal["most"]
    travel_allowance: float | None
    point_cost: Floats | None
    point_capacity: Floats | None
    max_points: Ints | None
    weight: Floats | None

    def __init__(
        self,
        *,
        cost: ArrayLike,
        capacity: ArrayLike,
        demand: ArrayLike,
        site_km: ArrayLike | None = None,
        district_km: ArrayLike | None = None,
        range_km: float = 45,
        alpha: float = 0.6,
        required: Iterable[int] = (),
        excluded: Iterable[int] = (),
        shared_capacity: bool = False,
        budget: float | None = None,
        target: float | Literal["most"] = 1,
        travel_allowance: float | None = None,
        point_cost: ArrayLike | None = None,
        point_capacity: ArrayLike | None = None,
        max_points: ArrayLike | None = None,
        weight: ArrayLike | None = None,
    ) -> None:
        costs = _amounts("cost", cost, "site")
        sites = len(costs)
        demands = _amounts("demand", demand, "district")
        between = None
        if site_km is not None:
            between = _distances("site_km", site_km, (sites, sites), "sites by sites")
            between = np.maximum(between, between.T)
            np.fill_diagonal(between, 0)
        if district_km is not None:
            shape = (len(demands), sites)
            to_charge = _distances("district_km", district_km, shape, "districts by sites")
        elif between is None:
            raise ValueError("site_km and district_km are both None. Give at least one of them.")
        elif len(demands) == sites:
            to_charge = between
        else:
            raise ValueError(
                f"demand has {len(demands)} values for {sites} sites. Give one for each site, "
                "or pass district_km if the districts are not the sites."
            )
        fields = {
            "cost": costs,
            "capacity": _amounts("capacity", capacity, "site", sites),
            "demand": demands,
            "site_km": between,
            "district_km": to_charge,
            "range_km": _positive("range_km", range_km),
            "alpha": _positive("alpha", alpha, at_most=1),
            "required": _site_indices("required", required, sites),
            "excluded": _site_indices("excluded", excluded, sites),
            "shared_capacity": _switch("shared_capacity", shared_capacity),
            "budget": None if budget is None else _not_negative("budget", budget),
            "target": _target(target),
            "travel_allowance": None
            if travel_allowance is None
            else _not_negative("travel_allowance", travel_allowance),
            **_points(sites, point_cost, point_capacity, max_points),
            "weight": None if weight is None else _weights(weight, len(demands)),
        }
        for name, value in fields.items():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
            object.__setattr__(self, name, value)
        if both := sorted(set(self.required) & set(self.excluded)):
            raise ValueError(f"Sites {both} are both required and excluded. Choose one for each.")

    @property
    def reach_km(self) -> float:
        """The farthest drive from a district to a station that serves it."""
        return self.alpha * self.range_km

    @property
    def wanted_demand(self) -> float:
        """The demand that the target asks for. For ``"most"``, that is all of it."""
        return math.fsum(self.demand) * (1 if self.target == "most" else self.target)

    @property
    def must_meet_target(self) -> bool:
        """Whether a plan that meets less than the target is no plan at all."""
        return self.budget is None and self.target != "most"

    @property
    def has_points(self) -> bool:
        """Whether some station may add charge points."""
        return self.max_points is not None and bool(self.max_points.any())

    def sized(self, stations: Sequence[int], points: Sequence[int]) -> Self:
        """The problem in which these stations have added these points, and none may add more."""
        if self.point_cost is None or self.point_capacity is None:
            return self
        added = np.zeros(len(self.cost))
        added[list(stations)] = points or 0
        return self._fixed_at(
            self.cost + added * self.point_cost, self.capacity + added * self.point_capacity
        )

    def at_its_largest(self) -> Self:
        """The problem in which every site has all its points for free: what could be met at all."""
        if self.max_points is None or self.point_capacity is None:
            return self
        return self._fixed_at(self.cost, self.capacity + self.max_points * self.point_capacity)

    def _fixed_at(self, cost: Floats, capacity: Floats) -> Self:
        cost.flags.writeable = capacity.flags.writeable = False
        fixed = copy.copy(self)  # which shares the distances, and the masks that are made of them
        vars(fixed).update(dict.fromkeys(_POINT_ARGUMENTS), cost=cost, capacity=capacity)
        return fixed

    @property
    def beyond_the_paper(self) -> list[str]:
        """What the problem has that Methods I to IV cannot take, in words. Empty if nothing."""
        extras = {
            "a budget": self.budget is not None,
            "a target": self.target != 1,
            "a travel allowance": self.travel_allowance is not None,
            "no connection rule": self.site_km is None,
            "charge points": self.has_points,
        }
        return [name for name, present in extras.items() if present]

    @cached_property
    def hops(self) -> Mask:
        """Sites by sites: which pairs of different sites are within range."""
        if self.site_km is None:
            hops = np.ones((len(self.cost),) * 2, dtype=bool)
        else:
            hops = within(self.site_km, self.range_km)
        np.fill_diagonal(hops, False)
        hops.flags.writeable = False
        return hops

    @cached_property
    def reach(self) -> Mask:
        """Districts by sites: which sites would serve which districts."""
        reach = within(self.district_km, self.reach_km)
        reach.flags.writeable = False
        return reach

    def __repr__(self) -> str:
        return (
            f"Problem({len(self.cost)} sites, {len(self.demand)} districts, "
            f"range_km={self.range_km:g}, alpha={self.alpha:g})"
        )


def within(km: Floats, limit_km: float) -> Mask:
    """Tell which distances keep to the limit. One that equals it does."""
    return km <= limit_km * (1 + TOLERANCE)


def _numbers(name: str, values: ArrayLike) -> Floats:
    if isinstance(values, np.ndarray) and values.dtype == np.float64 and _is_frozen(values):
        return values  # as from another problem, so a variant takes no more memory
    try:
        return np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a regular array of numbers ({error}).") from None


def _is_frozen(array: Floats) -> bool:
    return array.flags.owndata and not array.flags.writeable


def _refuse(name: str, array: Floats, bad: Mask, rule: str) -> None:
    if bad.any():
        place = tuple(int(i) for i in np.argwhere(bad)[0])
        value = "NaN" if np.isnan(array[place]) else f"{array[place]:g}"
        raise ValueError(f"{name}{list(place)} is {value}. {rule}")


def _amounts(name: str, values: ArrayLike, owner: str, count: int | None = None) -> Floats:
    array = _numbers(name, values)
    if array.ndim != 1 or count not in (None, len(array)):
        wanted = "" if count is None else f", {count} in all"
        raise ValueError(f"{name} has shape {array.shape}. Give one value a {owner}{wanted}.")
    rule = "Give a finite number that is not negative."
    _refuse(name, array, ~np.isfinite(array) | (array < 0), rule)
    return array


def _points(sites: int, *given: ArrayLike | None) -> dict[str, object]:
    named = dict(zip(_POINT_ARGUMENTS, given, strict=True))
    arrays = {n: _amounts(n, v, "site", sites) for n, v in named.items() if v is not None}
    if not arrays:
        return dict.fromkeys(named)
    for name in named.keys() - arrays.keys():
        raise ValueError(f"{name} is None. Give all of {', '.join(named)}, or none of them.")
    most = arrays["max_points"]
    rule = f"Give a whole number, up to {_MOST_POINTS:,}."
    _refuse("max_points", most, (most % 1 != 0) | (most > _MOST_POINTS), rule)
    return {**arrays, "max_points": most.astype(np.int64)}


def _weights(values: ArrayLike, districts: int) -> Floats:
    array = _amounts("weight", values, "district", districts)
    rule = f"Give a number from 1 to {MOST_WEIGHT:,}."
    _refuse("weight", array, (array < 1) | (array > MOST_WEIGHT), rule)
    return array


def _distances(name: str, values: ArrayLike, shape: tuple[int, int], axes: str) -> Floats:
    array = _numbers(name, values)
    if array.size == 0 and 0 in shape:
        array = array.reshape(shape)
    if array.shape != shape:
        raise ValueError(f"{name} has shape {array.shape}. It must be {shape}: {axes}.")
    rule = "Give a distance that is not negative, or inf where there is no route."
    _refuse(name, array, ~(array >= 0), rule)
    return array


def _positive(name: str, value: object, at_most: float = math.inf) -> float:
    if isinstance(value, Real) and 0 < float(value) <= at_most and math.isfinite(value):
        return float(value)
    limit = "" if at_most == math.inf else f" and at most {at_most:g}"
    raise ValueError(f"{name} is {value!r}. Give a finite number above 0{limit}.")


def _not_negative(name: str, value: object) -> float:
    if isinstance(value, Real) and 0 <= float(value) < math.inf:
        return float(value)
    raise ValueError(f"{name} is {value!r}. Give a finite number that is not negative, or None.")


def _target(value: object) -> float | Literal["most"]:
    if isinstance(value, str) and value == "most":
        return "most"
    if isinstance(value, Real) and 0 < float(value) <= 1:
        return float(value)
    raise ValueError(f'target is {value!r}. Give a share above 0 and at most 1, or "most".')


def _switch(name: str, value: object) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise ValueError(f"{name} is {value!r}. Give True or False.")


def _site_indices(name: str, values: object, sites: int) -> tuple[int, ...]:
    if not isinstance(values, Iterable):
        raise ValueError(f"{name} is {values!r}. Give a list of site indices.")
    indices = set()
    for value in values:
        if (
            isinstance(value, bool)
            or not isinstance(value, Integral)
            or int(value) not in range(sites)
        ):
            raise ValueError(f"{name} holds {value!r}. Give site indices from 0 to {sites - 1}.")
        indices.add(int(value))
    return tuple(sorted(indices))
