"""What the charts show, for the screen and for print alike."""

import math

from evcspp_core.analysis.access import Access
from evcspp_core.analysis.sweep import Cell, Sweep
from evcspp_core.exports.symbols import SHADES
from evcspp_core.model.reasons import format_number
from evcspp_core.study.units import Units

NO_PLAN_FILL = "#d9dcdf"


def round_step(span: float, most: int) -> float:
    """The smallest of 1, 2, 5, 10 and so on that cuts a span into at most so many steps."""
    least = max(span, 1e-9) / most
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def access_bands(access: Access, units: Units) -> dict[str, float]:
    width = round_step(max(access.km[access.worst], 1) / units.km_per_unit, 9)
    shares = access.bands(width * units.km_per_unit).tolist()
    return {f"{i * width:g}–{(i + 1) * width:g}": share for i, share in enumerate(shares)}


def heat_cells(sweep: Sweep) -> dict[Cell, tuple[str, str, str]]:
    """Each cell's two lines of text and its fill. Dearer is darker, and * means unproved."""
    costs = [plan.cost for plan in sweep.values() if plan.cost is not None]
    cells = {}
    for cell, plan in sweep.items():
        if plan.cost is None:
            cells[cell] = "No plan", "is possible", NO_PLAN_FILL
            continue
        level = (plan.cost - min(costs)) / (max(costs) - min(costs) or 1)
        count = len(plan.stations)
        cost = format_number(plan.cost) + "*" * (plan.status != "optimal")
        cells[cell] = (
            cost,
            f"{count:,} station{'s' * (count != 1)}",
            SHADES[round(level * (len(SHADES) - 1))],
        )
    return cells
