"""Problems to test on, and answers that owe nothing to the package."""

import csv
import functools
import itertools
import math
import os
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from evcspp_core import Problem

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "tests" / "reference"
OUTSIDE = Path(os.environ.get("EVCSPP_TEST_DATA", ROOT.parent / "shared" / "outside"))
CASES = int(os.environ.get("EVCSPP_CASES", "12"))  # of each seeded comparison
AWKWARD_NAMES = [
    "{{7*191}}",
    "{% x",
    "${x}",
    "</script>",
    "<img src=x onerror=alert(1)>",
    "=1+1",
    "$a_b$",
    "**b** [a](b) :red[c]",
    "沙田",
    "{=1+1}",
    "back\\slash `tick` \"quote\" 'it'",
]


def sized(quick, thorough):
    """A test's size: the larger from 24 cases on, which is what CI asks for."""
    return thorough if CASES >= 24 else quick


def missing(reason):
    """Skip on a desk, but fail in CI, where nothing may go untested."""
    (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def outside(name):
    if not OUTSIDE.is_dir():
        pytest.skip("The public test data is absent. See docs/test-data.md.")
    if not (OUTSIDE / name).exists():
        missing(f"{name} is not in the public test data. Set EVCSPP_TEST_DATA to its folder.")
    return OUTSIDE / name


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_matrix(path):
    return np.array([[float(km) for km in list(row.values())[1:]] for row in read_rows(path)])


def hong_kong(range_km, alpha):
    rows = read_rows(ROOT / "data/hong-kong/paper_table.csv")
    return Problem(
        cost=[float(row["median_monthly_income_hkd"]) for row in rows],
        capacity=[float(row["capacity"]) for row in rows],
        demand=[float(row["population_thousands"]) for row in rows],
        site_km=read_matrix(ROOT / "data/hong-kong/road_km.csv"),
        range_km=range_km,
        alpha=alpha,
    )


def planar(name):
    """Return a reference case and its row of answers."""
    (answer,) = [row for row in read_rows(REFERENCE / "planar/answers.csv") if row["case"] == name]
    table = np.loadtxt(REFERENCE / f"planar/{name}.csv", delimiter=",", skiprows=1)
    problem = Problem(
        cost=table[:, 2],
        capacity=table[:, 3],
        demand=table[:, 4],
        site_km=cdist(table[:, :2], table[:, :2]),
        range_km=float(answer["range_km"]),
        alpha=float(answer["alpha"]),
    )
    return problem, answer


def on_a_line(*positions, **changes):
    """Sites along a road, each also a district. Small enough to follow by hand."""
    ones = [1] * len(positions)
    km = np.abs(np.subtract.outer(positions, positions))
    given = {"cost": ones, "capacity": ones, "demand": ones, "range_km": 10, "alpha": 1}
    return Problem(**{**given, "site_km": km, **changes})


@functools.cache
def as_written(amount):
    return Fraction(str(amount))


def met_exactly(problem, stations):
    """The demand that stations meet, in exact arithmetic. A flow is found as its least cut."""
    demand = [as_written(amount) for amount in problem.demand]
    capacity = {site: as_written(problem.capacity[site]) for site in stations}
    limit = problem.alpha * problem.range_km + 1e-9
    near = [{site for site in stations if km[site] <= limit} for km in problem.district_km]
    pairs = [(need, sites) for need, sites in zip(demand, near, strict=True) if need]
    if not problem.shared_capacity:
        return sum(min(need, sum(capacity[site] for site in sites)) for need, sites in pairs)
    unions = {frozenset()}
    for _, sites in pairs:
        unions |= {union | sites for union in unions}
    return min(
        sum(capacity[site] for site in full)
        + sum(need for need, sites in pairs if not sites <= full)
        for full in unions
    )


def is_valid(problem, stations):
    """The rules, written out plainly."""
    if not set(problem.required) <= set(stations) or set(problem.excluded) & set(stations):
        return False
    graph = nx.Graph()
    graph.add_nodes_from(stations)
    pairs = itertools.combinations(stations, 2)
    graph.add_edges_from(pair for pair in pairs if problem.site_km[pair] <= problem.range_km + 1e-9)
    if stations and not nx.is_connected(graph):
        return False
    if problem.budget is not None:
        return math.fsum(problem.cost[list(stations)]) <= problem.budget * (1 + 1e-12)
    return met_exactly(problem, stations) == sum(map(as_written, problem.demand))


def best_by_enumeration(problem):
    """The most demand met and then the least cost, or None."""
    sites = range(len(problem.cost))
    plans = (plan for size in range(len(sites) + 1) for plan in itertools.combinations(sites, size))
    scores = [
        (met_exactly(problem, p), -math.fsum(problem.cost[list(p)]))
        for p in plans
        if is_valid(problem, p)
    ]
    return (float(max(scores)[0]), -max(scores)[1]) if scores else None


def cheapest_by_enumeration(problem):
    sites = range(len(problem.cost))
    plans = (plan for size in range(len(sites) + 1) for plan in itertools.combinations(sites, size))
    priced = sorted((math.fsum(problem.cost[list(plan)]), plan) for plan in plans)
    return next((cost for cost, plan in priced if is_valid(problem, plan)), None)


def random_problem(seed, sites):
    """A case with ties, zeros, one-way detours, remote clusters and fixed sites."""
    rng = np.random.default_rng(seed)
    side = rng.uniform(4, 8) * math.sqrt(sites)
    points = rng.uniform(0, side, (sites, 2)).round() * rng.choice([[1, 1], [2, 0.4]])
    remote = rng.random(sites) < rng.choice([0, 0.15, 0.5])
    site_km = cdist(points, points) * rng.choice([1, 1, 1, 1.2], (sites, sites))
    site_km[np.ix_(remote, ~remote)] += rng.choice([15, np.inf])
    district_km, districts = None, sites
    if rng.random() < 0.7:
        districts = rng.integers(1, sites + 3)
        district_km = cdist(
            points[rng.integers(0, sites, districts)] + rng.normal(0, 1.5, (districts, 2)), points
        )
    costs = [rng.integers(0, 4, sites), np.ones(sites), rng.random(sites), rng.random(sites) ** 4]
    status = rng.choice(3, sites, p=[[1, 0, 0], [0.8, 0.1, 0.1], [0.9, 0, 0.1]][rng.integers(3)])
    return Problem(
        cost=costs[rng.integers(len(costs))],
        capacity=rng.choice([0, 0.1, 0.2, 0.5, 1, 1, 2, 3], sites),
        demand=rng.choice([0, 0.3, 0.3, 0.5, 1, 1.5], districts)
        * (rng.random(districts) < rng.choice([0.2, 0.7, 1])),
        site_km=site_km,
        district_km=district_km,
        range_km=rng.choice([10, 13, 16]),
        alpha=rng.choice([0.5, 0.7, 1]),
        required=np.flatnonzero(status == 1),
        excluded=np.flatnonzero(status == 2),
    )


small_problems = st.builds(
    random_problem, st.integers(0, 2**32), st.sampled_from([10, 9, 8, 7, 5, 3, 2, 1])
)


def graph_instance(name):
    """A connected dominating set or set cover instance from the public test data."""
    numbers = np.array(outside(f"graphs/{name}").read_text().split(), dtype=int)
    if name.startswith("scp"):
        rows, columns = numbers[:2]
        cost, rest = numbers[2 : 2 + columns], numbers[2 + columns :]
        district_km = np.full((rows, columns), np.inf)
        for row in district_km:
            row[rest[1 : 1 + rest[0]] - 1] = 1
            rest = rest[1 + rest[0] :]
        site_km = np.zeros((columns, columns))
    else:
        ids, ends = np.unique(numbers[2:], return_inverse=True)
        rows, cost, district_km = len(ids), np.ones(len(ids)), None
        site_km = np.full((rows, rows), np.inf)
        site_km[ends[::2], ends[1::2]] = site_km[ends[1::2], ends[::2]] = 1
    return Problem(
        cost=cost,
        capacity=np.ones(len(cost)),
        demand=np.ones(rows),
        site_km=site_km,
        district_km=district_km,
        range_km=1,
        alpha=1,
    )


def papers_case(seed, sites=50, alpha=1.0, side_km=100):
    """The paper's random case, which may be infeasible."""
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, side_km, (sites, 2))
    return Problem(
        cost=1 - rng.random(sites),
        capacity=np.full(sites, 0.5),
        demand=np.ones(sites),
        site_km=cdist(points, points),
        range_km=20,
        alpha=alpha,
    )


def thin_network(seed, sites):
    """A ring with a few chords and few districts, so that connection drives the cost."""
    rng = np.random.default_rng(seed)
    km = np.full((sites, sites), np.inf)
    ring = rng.permutation(sites)
    edges = [*zip(ring, np.roll(ring, 1), strict=True), *rng.integers(0, sites, (sites // 3, 2))]
    for a, b in edges:
        km[a, b] = km[b, a] = 1
    districts = rng.integers(1, sites // 2 + 2)
    return Problem(
        cost=rng.integers(1, 4, sites) if seed % 2 else rng.random(sites),
        capacity=rng.choice([1, 1, 2], sites),
        demand=rng.choice([1, 1, 2], districts),
        site_km=km,
        district_km=np.where(rng.random((districts, sites)) < 3 / sites, 1, np.inf),
        range_km=1,
        alpha=1,
        required=ring[: rng.choice([0, 0, 1])],
        excluded=ring[1 : 1 + rng.choice([0, 0, 1])],
    )
