"""The grids of the What if page."""

from functools import partial

from benchmarks.report import report_seconds, timed
from evcspp_core.analysis.sweep import grid_cells, run_sweep
from evcspp_core.study.examples import load_example


def grids() -> None:
    for name, ranges_km, alphas, target in (
        ("hong-kong", [30, 35, 40, 45, 50], [1, 0.8, 0.6], 3),
        ("coquimbo", [8, 9, 10, 11, 12], [0.5, 0.7, 0.9], 15),
    ):
        study = load_example(name)
        sweep, seconds = timed(
            partial(run_sweep, study.problem(), study.settings, grid_cells(ranges_km, alphas))
        )
        assert all(plan.status == "optimal" for plan in sweep.values())
        report_seconds(f"5 by 3 grid, {name}, all proved", seconds, target)


if __name__ == "__main__":
    grids()
