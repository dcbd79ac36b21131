"""Plans as a study keeps them: by the names of their stations, and tied to their input."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from evcspp_core.methods.catalogue import find_method
from evcspp_core.model.plan import Status
from evcspp_core.model.problem import Problem
from evcspp_core.study.settings import Settings


@dataclass(frozen=True, kw_only=True)
class SavedPlan:
    method: str
    status: Status
    stations: tuple[str, ...]
    cost: float | None
    lower_bound: float | None
    demand_met: float
    demand_bound: float | None = None
    seconds: float

    def __post_init__(self) -> None:
        find_method(self.method)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The plans of one run. It is stale once the study's fingerprint is another."""

    fingerprint: str
    plans: tuple[SavedPlan, ...]
    stopped: bool = False


@dataclass(frozen=True, kw_only=True)
class Alternatives:
    """By site name: the best plan without a station, or insisting on a site that was not chosen."""

    fingerprint: str
    without: Mapping[str, SavedPlan]
    insisting: Mapping[str, SavedPlan]


def fingerprint(problem: Problem, settings: Settings) -> str:
    """The same for two runs that would be given the same input.

    It is stored in study files, so it must not change between versions or machines. That is why
    it takes in which distances are within the limits, and not their last digits.
    """
    lists = (
        settings.methods,
        float(settings.time_limit),
        settings.seed,
        problem.required,
        problem.excluded,
    )
    digest = hashlib.sha256(repr((lists, problem.reach.shape)).encode())
    for amounts in (problem.cost, problem.capacity, problem.demand):
        digest.update(amounts.astype("<f8").tobytes())
    for mask in (problem.hops, problem.reach):
        digest.update(np.packbits(mask).tobytes())
    if problem.shared_capacity or problem.budget is not None:
        digest.update(repr((problem.shared_capacity, problem.budget)).encode())
    return digest.hexdigest()
