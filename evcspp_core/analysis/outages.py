"""What each station's loss would break."""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from evcspp_core.model.problem import TOLERANCE, Problem


@dataclass(frozen=True)
class Outage:
    demand_lost: float
    splits_network: bool

    @property
    def matters(self) -> bool:
        return self.demand_lost > 0 or self.splits_network


def outages(problem: Problem, stations: tuple[int, ...]) -> dict[int, Outage]:
    built = list(stations)
    links = set(
        nx.articulation_points(
            nx.Graph(np.argwhere(np.triu(problem.hops[built][:, built])).tolist())
        )
    )
    supply = problem.reach[:, built] * problem.capacity[built]
    total, demand = supply.sum(axis=1, keepdims=True), problem.demand[:, None]
    lost = (np.minimum(total, demand) - np.minimum(total - supply, demand)).sum(axis=0)
    lost[lost <= TOLERANCE * demand.sum()] = 0
    return {site: Outage(float(lost[i]), i in links) for i, site in enumerate(built)}
