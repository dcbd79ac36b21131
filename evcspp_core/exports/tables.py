"""An outcome as tables, for the screen and for every file."""

from typing import Any

import pandas as pd

from evcspp_core.analysis.outages import outages
from evcspp_core.analysis.outcome import Outcome


def stations_table(outcome: Outcome) -> pd.DataFrame:
    """The best plan's stations, with what the loss of each would do."""
    stations = outcome.best.stations if outcome.best else ()
    losses = outages(outcome.problem, stations)
    rows: list[tuple[Any, ...]] = [
        (
            site.name,
            str(site.status),
            site.price,
            site.capacity,
            outcome.numerals(i),
            losses[i].demand_lost,
            losses[i].splits_network,
            site.lat,
            site.lon,
        )
        for i, site in zip(stations, outcome.stations, strict=True)
    ]
    columns = [
        "name",
        "status",
        "cost",
        "capacity",
        "methods",
        "outage_demand_lost",
        "outage_splits_network",
        "lat",
        "lon",
    ]
    return pd.DataFrame(rows, columns=columns)
