"""What each station's loss would break."""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from evcspp_core.model.coverage import coverage_of
from evcspp_core.model.problem import TOLERANCE, Problem


@dataclass(frozen=True)
class Outage:
    demand_lost: float
    splits_network: bool


def outages(problem: Problem, stations: tuple[int, ...]) -> dict[int, Outage]:
    built = np.isin(np.arange(len(problem.cost)), stations)
    hops = np.argwhere(np.triu(problem.hops & built & built[:, None]))
    links = set(nx.articulation_points(nx.Graph(hops.tolist())))
    lost = coverage_of(problem).losses(built)
    lost[lost <= TOLERANCE * problem.demand.sum()] = 0
    return {site: Outage(float(f"{lost[site]:.9g}"), site in links) for site in stations}
