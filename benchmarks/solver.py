"""The methods against their targets. Name parts to run only those; all take about 20 minutes."""

import itertools
import math
import multiprocessing
import resource
import statistics
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
import pulp

from benchmarks.baselines import untuned_method_iii
from benchmarks.report import report, report_seconds, timed
from evcspp_core import Plan, Problem, solve
from evcspp_core.model.regions import find_regions
from tests import cases

_CAP_SECONDS = 60


def feasible_cases(sites: int) -> Iterator[Problem]:
    return filter(find_regions, (cases.papers_case(seed, sites) for seed in itertools.count()))


def gap(plan: Plan) -> float:
    return plan.cost / plan.lower_bound - 1


def against_iii() -> None:
    """A baseline that is stopped at its cap makes that case's ratio too low, never too high."""
    for sites, target in ((50, 10), (100, 100)):
        ratios, capped = [], 0
        for problem in itertools.islice(feasible_cases(sites), 10):
            plan, seconds = timed(partial(solve, problem))
            cost, baseline = timed(partial(untuned_method_iii, problem, _CAP_SECONDS))
            assert plan.status == "optimal"
            assert cost is None or math.isclose(cost, plan.cost, rel_tol=2e-4)
            ratios.append(baseline / seconds)
            capped += cost is None
        median = statistics.median(ratios)
        report(
            f"V against plain III, 10 cases of {sites} sites",
            f"median {median:.0f}x, from {min(ratios):.0f}x to {max(ratios):.0f}x, {capped} capped",
            f"{target}x",
            median >= target,
        )


def planar() -> None:
    for row in cases.read_rows(cases.REFERENCE / "planar/answers.csv"):
        name, known = row["case"], float(row["cost"])
        problem, _ = cases.planar(name)
        plan = solve(problem, time_limit=60)
        if row["kind"] == "optimal":
            assert plan.status == "optimal"
            assert math.isclose(plan.cost, known)
            report_seconds(f"{name}, proved", plan.seconds, 2 if len(problem.cost) <= 200 else 60)
        else:
            above = solve(problem, time_limit=10).cost / known - 1
            report(f"{name}, against the best known in 10 s", f"{above:+.2%}", "+1%", above <= 0.01)
            report(f"{name}, proved gap in 60 s", f"{gap(plan):.1%}", "5%", gap(plan) < 0.05)


def graphs() -> None:
    rows, matched, proved = cases.read_rows(cases.outside("graphs/answers.csv")), 0, 0
    for row in rows:
        plan = solve(cases.graph_instance(row["file"]), time_limit=10)
        print(f"     {row['file']}: {plan.cost:g}, listed {row['cost']}, {plan.status}")
        matched += plan.cost <= float(row["cost"])
        proved += plan.status == "optimal"
    measured = f"{matched} matched, {proved} proved"
    report("Standard instances, 10 s each", measured, f"{len(rows)} matched", matched == len(rows))


def san_francisco_km() -> tuple[np.ndarray, np.ndarray]:
    """Tracts by sites, and each tract's population."""
    (path,) = cases.outside("san_francisco").glob("SF_network*")
    table = pd.read_csv(path)
    km = table.pivot(index="DestinationName", columns="name", values="distance") / 1000
    return km.to_numpy(), table.groupby("DestinationName").demand.first().to_numpy()


def san_francisco_problem(km: np.ndarray, people: np.ndarray, budget: int | None = None) -> Problem:
    """Like sites, each enough for any tract within 5 km, and no connection rule."""
    sites = km.shape[1]
    return Problem(
        cost=np.ones(sites),
        capacity=np.full(sites, people.max()),
        demand=people,
        site_km=np.zeros((sites, sites)),
        district_km=km,
        range_km=5,
        alpha=1,
        budget=budget,
    )


def race(work: str, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    mine, spopt = (statistics.median(timed(run)[1] for _ in range(9)) for run in (ours, theirs))
    report(work, f"{mine * 1000:.0f} ms, spopt {spopt * 1000:.0f} ms", "faster", mine < spopt)


def san_francisco() -> None:
    from spopt.locate import LSCP

    km, people = san_francisco_km()

    def ours() -> int:
        return len(solve(san_francisco_problem(km, people)).stations)

    def theirs() -> int:
        return round(
            LSCP.from_cost_matrix(km, 5)
            .solve(pulp.HiGHS(msg=False), results=False)
            .problem.objective.value()
        )

    assert ours() == theirs() == 8
    race("San Francisco, 8 sites", ours, theirs)


def solve_large(side_km: int) -> tuple[Plan, float, float]:
    plan, seconds = timed(
        partial(solve, cases.papers_case(1, 5000, side_km=side_km), time_limit=55)
    )
    return plan, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def large() -> None:
    for side_km in (100, 500):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
            plan, seconds, gigabytes = fresh.submit(solve_large, side_km).result()
        measured = f"gap {gap(plan):.1%}, {seconds:.0f} s, {gigabytes:.2f} GB"
        report(
            f"5,000 by 5,000 in a {side_km} km square",
            measured,
            "60 s, 2 GB",
            seconds <= 60 and gigabytes < 2,
        )


def quick() -> None:
    for method, name, target in (("II", "paper_1000_a100", 0.2), ("IV", "paper_50_a100", 1)):
        report_seconds(f"{method} on {name}", solve(cases.planar(name)[0], method).seconds, target)


def limits() -> None:
    for name in ("paper_200_a100", "paper_1000_a100", "sparse_1000_a100"):
        problem, _ = cases.planar(name)
        longest = max(
            timed(partial(solve, problem, method, 3))[1] for method in ("I", "II", "III", "IV", "V")
        )
        report_seconds(f"The longest of five methods given 3 s on {name}", longest, 3.5)


if __name__ == "__main__":
    solve(cases.planar("paper_500_a100")[0])  # loads the solver and the compiled kernels
    parts = (against_iii, planar, graphs, san_francisco, large, quick, limits)
    for part in parts:
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
