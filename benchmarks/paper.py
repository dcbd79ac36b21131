"""Rerun the paper's two random experiments, and print Markdown tables of ours (and theirs)."""

import itertools
import math
from statistics import fmean

from evcspp_core import Plan, Problem, solve
from evcspp_core.model.checker import check
from tests.cases import papers_case

CASES, SAMPLE, TIME_LIMIT = 100, 3, 15
# By alpha: feasible, all agree, mean optimal, II and IV costs, and seconds of I, II, III and IV.
PAPER = {
    1.0: (100, 32, 9.49, 9.76, 9.61, 479, 0.06, 23.7, 20.5),
    0.9: (62, 20, 10.90, 11.10, 11.01, 370, 0.06, 18.2, 23.4),
    0.8: (23, 8, 12.57, 12.80, 12.68, 310, 0.06, 15.8, 29.6),
    0.7: (2, 0, 13.31, 13.81, 13.48, 331, 0.05, 19.9, 35.0),
}
PAPERS_STATIONS = {10: 6.3, 50: 24.4, 100: 43.6, 150: 45.8, 200: "out of memory"}


def feasible_seeds(sites: int, count: int, side_km: int = 100) -> list[int]:
    def feasible(seed: int) -> bool:
        return not check(papers_case(seed, sites, side_km=side_km), range(sites))

    return list(itertools.islice(filter(feasible, itertools.count()), count))


def run(problems: list[Problem], sample: int) -> dict[str, list[Plan]]:
    """Solve the feasible problems by each method; by I and III, only the first few."""
    problems = [problem for problem in problems if solve(problem, "II").found]
    plans = {m: [solve(p, m) for p in problems] for m in ("V", "II", "IV")}
    plans |= {m: [solve(p, m, TIME_LIMIT) for p in problems[:sample]] for m in ("I", "III")}
    assert all(plan.status == "optimal" for plan in plans["V"])
    for method in ("I", "III"):
        for plan, best in zip(plans[method], plans["V"], strict=False):
            assert plan.status != "optimal" or math.isclose(plan.cost, best.cost)
    return plans


def mean_cost(plans: list[Plan]) -> str:
    return f"{fmean(plan.cost for plan in plans):.2f}" if plans else "-"


def mean_seconds(plans: list[Plan]) -> str:
    if any(plan.seconds > TIME_LIMIT * 0.9 for plan in plans):
        return f"over {TIME_LIMIT}"
    return f"{fmean(plan.seconds for plan in plans):.3f}" if plans else "-"


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells, "optimal cost", "II", "IV", "seconds: I", "II", "III", "IV", "V")
    row(*["---"] * (len(cells) + 8))


def figures(plans: dict[str, list[Plan]]) -> list[str]:
    costs = [mean_cost(plans[method]) for method in ("V", "II", "IV")]
    return costs + [mean_seconds(plans[method]) for method in ("I", "II", "III", "IV", "V")]


def main() -> None:
    seeds = feasible_seeds(50, CASES)
    solve(papers_case(seeds[0], 500))  # loads the solver and the compiled kernels
    header("alpha", "feasible", "all agree")
    for alpha, theirs in PAPER.items():
        plans = run([papers_case(seed, alpha=alpha) for seed in seeds], SAMPLE)
        pairs = zip(plans["V"], plans["II"], strict=True)
        agree = sum(math.isclose(best.cost, greedy.cost) for best, greedy in pairs)
        *ours, method_v = len(plans["V"]), agree, *figures(plans)
        row(alpha, *(f"{a} ({b})" for a, b in zip(ours, theirs, strict=True)), method_v)
    header("sites", "stations")
    for sites, theirs in PAPERS_STATIONS.items():
        side_km = 50 if sites == 10 else 100  # ten points in the full square are hardly ever joined
        problems = [
            papers_case(s, sites, side_km=side_km) for s in feasible_seeds(sites, 10, side_km)
        ]
        plans = run(problems, 1)
        stations = fmean(len(plan.stations) for plan in plans["V"])
        row(sites, f"{stations:.1f} ({theirs})", *figures(plans))


if __name__ == "__main__":
    main()
