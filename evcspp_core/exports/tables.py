"""An outcome as tables, for the screen and for every file. Field names are plain, for any GIS."""

import numpy as np
import pandas as pd

from evcspp_core.analysis.outages import outages
from evcspp_core.analysis.outcome import Outcome
from evcspp_core.methods.catalogue import find_method
from evcspp_core.model.reasons import format_number


def sites_table(outcome: Outcome) -> pd.DataFrame:
    chosen = outcome.best.stations if outcome.best else ()
    rows = [
        (
            s.name,
            s.code,
            str(s.status),
            i in chosen,
            outcome.numerals(i),
            s.price,
            s.capacity,
            s.lat,
            s.lon,
        )
        for i, s in enumerate(outcome.study.sites)
    ]
    return pd.DataFrame(
        rows,
        columns=["name", "code", "status", "station", "methods", "cost", "capacity", "lat", "lon"],
    )


def stations_table(outcome: Outcome) -> pd.DataFrame:
    """The best plan's stations, with what the loss of each would do."""
    losses = outages(outcome.problem, outcome.best.stations if outcome.best else ())
    table = sites_table(outcome).iloc[list(losses)].drop(columns="station")
    if allocation := outcome.allocation:
        table["load"] = [round(allocation.load(site), 6) for site in losses]
    return table.assign(
        outage_demand_lost=[loss.demand_lost for loss in losses.values()],
        outage_splits_network=[loss.splits_network for loss in losses.values()],
    )


def districts_table(outcome: Outcome) -> pd.DataFrame:
    study, access = outcome.study, outcome.access
    rows = [(d.name, d.code, d.demand, d.lat, d.lon) for d in study.districts]
    table = pd.DataFrame(rows, columns=["name", "code", "demand", "lat", "lon"])
    table["served"] = outcome.served.round(6)
    if access is None:
        return table
    routed = np.isfinite(access.km)
    return table.assign(
        nearest_station=[
            study.sites[site].name if ok else ""
            for site, ok in zip(access.nearest, routed, strict=True)
        ],
        drive_km=np.where(routed, access.km.round(3), np.nan),
    )


def allocation_table(outcome: Outcome) -> pd.DataFrame:
    """Which station serves how much of which district. Empty unless capacity is shared."""
    study, rows = outcome.study, []
    if allocation := outcome.allocation:
        for district, site, amount in zip(
            allocation.district, allocation.site, allocation.amount, strict=True
        ):
            km = outcome.problem.district_km[district, site]
            rows.append(
                (
                    study.sites[site].name,
                    study.districts[district].name,
                    round(amount, 6),
                    round(km, 3),
                )
            )
    return pd.DataFrame(sorted(rows), columns=["station", "district", "served", "drive_km"])


def methods_table(outcome: Outcome) -> pd.DataFrame:
    rows = [
        (
            p.numeral,
            p.method,
            p.status,
            p.cost,
            p.lower_bound,
            outcome.above_best(p),
            len(p.stations),
            round(p.seconds, 3),
        )
        for p in outcome.plans
    ]
    return pd.DataFrame(
        rows,
        columns=[
            "numeral",
            "method",
            "status",
            "cost",
            "lower_bound",
            "above_best",
            "stations",
            "seconds",
        ],
    )


METHOD_HEADINGS = ("Method", "Cost", "Gap to best", "Time")


def method_rows(outcome: Outcome) -> list[tuple[str, ...]]:
    """The methods that found a plan, in words."""
    return [
        (
            f"{plan.numeral} {find_method(plan.method).title}",
            format_number(plan.cost),
            f"+{gap:.1%}"
            if (gap := outcome.above_best(plan))
            else "proved"
            if plan.status == "optimal"
            else "0%",
            f"{plan.seconds:.2f} s",
        )
        for plan in outcome.plans
        if plan.cost is not None
    ]
