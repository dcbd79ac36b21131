"""What each station's loss would break."""

from dataclasses import dataclass

import numpy as np

from evcspp_core.model.bitsets import are_joined, to_bits
from evcspp_core.model.coverage import coverage_of
from evcspp_core.model.problem import TOLERANCE, Problem


@dataclass(frozen=True)
class Outage:
    demand_lost: float
    splits_network: bool


def outages(problem: Problem, stations: tuple[int, ...]) -> dict[int, Outage]:
    """What the loss of each station alone would do, by the index of its site."""
    built = np.isin(np.arange(len(problem.cost)), stations)
    neighbours, everyone = [to_bits(row) for row in problem.hops], to_bits(built)
    without = {site: everyone ^ 1 << site for site in stations}
    links = {
        s for s, rest in without.items() if not are_joined(neighbours, neighbours[s] & rest, rest)
    }
    lost = coverage_of(problem).losses(built)
    lost[lost <= TOLERANCE * problem.demand.sum()] = 0
    return {site: Outage(float(f"{lost[site]:.9g}"), site in links) for site in stations}
