"""The grids of the What if page: for the paper's problem, and with the shortest trips."""

from dataclasses import replace
from functools import partial
from itertools import product

from benchmarks.report import report_seconds, timed
from evcspp_core.analysis.sweep import grid_cells, run_sweep
from evcspp_core.study.examples import load_example
from evcspp_core.study.settings import Settings

GRIDS = (
    ("hong-kong", grid_cells(Settings(), [30, 35, 40, 45, 50], [1, 0.8, 0.6]), 3),
    ("coquimbo", grid_cells(Settings(), [8, 9, 10, 11, 12], [0.5, 0.7, 0.9]), 15),
)


def grids() -> None:
    for allowance, (name, cells, target) in product((None, 0), GRIDS):
        study = load_example(name)
        problem = replace(study.problem(), travel_allowance=allowance)
        sweep, seconds = timed(partial(run_sweep, problem, study.settings, cells))
        assert all(plan.status == "optimal" for plan in sweep.values())
        report_seconds(f"5 by 3 grid, {name}, allowance {allowance}, all proved", seconds, target)


if __name__ == "__main__":
    grids()
