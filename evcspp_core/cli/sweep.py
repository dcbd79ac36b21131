"""``evcspp sweep``."""

import argparse
import json

from evcspp_core.analysis.sweep import Sweep, grid_cells, read_values, run_sweep, times_chosen
from evcspp_core.cli.solve import apply_flags, check_exports, plan_json
from evcspp_core.cli.study_input import load_study
from evcspp_core.cli.terminal import gentle_interrupt, progress_printer
from evcspp_core.exports.formats import IMAGES, ending_of
from evcspp_core.exports.prose import percent, share_met
from evcspp_core.files import write_atomically
from evcspp_core.study.study import Study


def run(options: argparse.Namespace) -> int:
    check_exports(options)
    endings = {path: ending_of(path, IMAGES) for path in options.export}
    study = apply_flags(load_study(options), options)
    ranges_km = read_values(options.ranges_km or str(study.settings.range_km), "--range-km")
    cells = grid_cells(
        ranges_km, read_values(options.alphas or str(study.settings.alpha), "--alpha")
    )
    show = progress_printer()
    with gentle_interrupt() as should_stop:
        sweep = run_sweep(
            study.problem(),
            study.settings,
            cells,
            report=lambda done: show(f"{len(done)} of {len(cells)} cells. Ctrl-C keeps them."),
            should_stop=should_stop,
        )
    robust = [
        {"name": study.sites[site].name, "plans": n}
        for site, n in times_chosen(sweep).most_common()
    ]
    if options.json:
        rows = [
            {"range_km": d, "alpha": a, **plan_json(study, plan)} for (d, a), plan in sweep.items()
        ]
        print(json.dumps({"cells": rows, "robust_sites": robust}, indent=2))
    else:
        print(_as_text(study, sweep), "\nPlans that choose each site:", sep="\n")
        print("\n".join(f"{site['plans']:>5}  {site['name']}" for site in robust))
    for path, ending in endings.items():
        from evcspp_core.exports.printing.charts import heat_map  # Matplotlib is slow to load

        write_atomically(path, heat_map(study, sweep, ending))
    return 0 if any(plan.found for plan in sweep.values()) else 1


def _as_text(study: Study, sweep: Sweep) -> str:
    lines = [f"{'D, km':>8}{'alpha':>8}{'cost':>18}{'stations':>10}{'met':>8}  status"]
    for (range_km, alpha), plan in sweep.items():
        cost = "" if plan.cost is None else study.units.money(plan.cost)
        figures = f"{cost:>18}{len(plan.stations):>10}{percent(share_met(study, plan)):>8}"
        lines.append(f"{range_km:>8g}{alpha:>8g}{figures}  {plan.status}")
    return "\n".join([*lines, *study.caveats])
