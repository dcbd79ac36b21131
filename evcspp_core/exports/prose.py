"""An outcome in plain words, for maps, the workbook and the report."""

import math

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.model.plan import Plan
from evcspp_core.model.reasons import list_names
from evcspp_core.study.scenario import Scenario
from evcspp_core.study.study import Study
from evcspp_core.study.units import Units


def count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"


def percent(share: float) -> str:
    """Rounded down, so that 100% means all."""
    return f"{math.floor(share * 1000 + 1e-6) / 10:g}%"


def share_met(study: Study, plan: Plan) -> float:
    total = sum(district.demand for district in study.districts)
    return plan.demand_met / total if total else 1


def describe_settings(study: Study) -> str:
    settings, length = study.settings, study.units.length
    return (
        f"Longest drive between stations (D): {length(settings.range_km)}. "
        f"Farthest drive to charge: {length(settings.reach_km)} (alpha {settings.alpha:g})."
    ) + ("" if settings.budget is None else f" Budget: {study.units.money(settings.budget)}.")


def describe_scenario(scenario: Scenario, units: Units) -> str:
    facts = [f"D {units.length(scenario.settings.range_km)}", f"alpha {scenario.settings.alpha:g}"]
    facts += [f"demand × {scenario.growth:g}"] * (scenario.growth != 1)
    facts += ["shared capacity"] * scenario.settings.shared_capacity
    if scenario.settings.budget is not None:
        facts.append(f"budget {units.money(scenario.settings.budget)}")
    return ", ".join(facts)


def coverage_rule(study: Study) -> str:
    if study.settings.shared_capacity:
        return "A station's capacity is shared among the districts in its reach."
    return "A station's whole capacity counts for every district in its reach."


def headline(outcome: Outcome) -> str:
    if (best := outcome.best) is None:
        return f"{outcome.verdict}."
    cost = outcome.study.units.money(best.cost or 0)
    if outcome.study.settings.budget is not None:
        cost += f", meeting {percent(share_met(outcome.study, best))} of demand"
    return f"{count(len(best.stations), 'station')} for {cost}. {outcome.verdict}."


def capacity_warning(outcome: Outcome) -> list[str]:
    if (share := outcome.served_at_once) is None:
        return []
    return [f"These stations could serve only {percent(share)} of all demand at once."]


def recommendation(outcome: Outcome) -> list[str]:
    if (best := outcome.best) is None:
        return ["No choice of sites keeps the rules at these settings.", *outcome.reasons[:20]]
    study, settings, length = outcome.study, outcome.study.settings, outcome.study.units.length
    new = [site.name for site in outcome.stations if site.status is not SiteStatus.EXISTING]
    build = (
        f"Build {count(len(new), 'station')}, for {study.units.money(best.cost or 0)}: "
        f"{list_names(new, 12)}."
        if new
        else "No new station is needed."
    )
    if existing := len(best.stations) - len(new):
        build += f" The plan also uses {count(existing, 'existing station')}."
    promise = f"Every district then has enough capacity within {length(settings.reach_km)}."
    if settings.budget is not None:
        short = [
            d.name
            for d, served in zip(study.districts, outcome.served, strict=True)
            if served < d.demand
        ]
        met = percent(share_met(study, best))
        promise = (
            f"Within the budget of {study.units.money(settings.budget)}, it meets {met} of demand."
        )
        promise += f" Left short: {list_names(short, 12)}." * bool(short)
    if not study.waives_connection:
        hop = length(settings.range_km)
        promise += f" A driver can get from any station to any other in hops of at most {hop}."
    return [build, promise, _proof(outcome), *capacity_warning(outcome)]


def describe_access(outcome: Outcome) -> str:
    if (access := outcome.access) is None:
        return ""
    length, worst = outcome.study.units.length, outcome.study.districts[access.worst]
    return (
        f"Weighted by demand, the mean drive to the nearest station is {length(access.mean_km)}, "
        f"and 9 in 10 drive at most {length(access.p90_km)}. "
        f"{worst.name} has the longest drive, {length(access.km[access.worst])}."
    )


def assumptions(study: Study) -> list[str]:
    return [
        describe_settings(study),
        f"Coverage rule: {coverage_rule(study)}",
        f"The study has {count(len(study.sites), 'site')} and "
        f"{count(len(study.districts), 'district')}.",
        f"{study.distance_source} The longer direction of each drive counts.",
        *study.caveats,
    ]


def _proof(outcome: Outcome) -> str:
    if outcome.best and outcome.demand_gap:
        most = outcome.study.units.quantity(outcome.best.demand_bound or 0)
        return f"This plan is not proved best. No plan within the budget can meet more than {most}."
    if outcome.study.settings.budget is not None:
        cheapest = (
            "none that meets as much is cheaper"
            if outcome.is_proved
            else "this one is not proved cheapest"
        )
        return f"It is proved that no plan within the budget meets more demand, and {cheapest}."
    if outcome.is_proved:
        return (
            "This plan is proved cheapest: no other choice of these sites keeps the rules for less."
        )
    floor = (
        f" No plan can cost less than {outcome.study.units.money(outcome.lower_bound)}."
        if outcome.lower_bound
        else ""
    )
    return f"This is the best plan found, and it is not proved cheapest.{floor}"
