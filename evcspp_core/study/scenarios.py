"""Make, change and apply a study's scenarios."""

from dataclasses import replace

from evcspp_core.errors import InputError
from evcspp_core.study.scenario import Scenario
from evcspp_core.study.study import Study

PRESENT = "The present plan"


def snapshot(study: Study, name: str) -> Scenario:
    """The study's settings and site statuses as they are now."""
    statuses = {site.name: site.status for site in study.sites}
    return Scenario(
        name=name.strip(), settings=study.settings, statuses=statuses, result=study.result
    )


def add_scenario(study: Study, scenario: Scenario) -> Study:
    if scenario.name == PRESENT:
        raise InputError(f"A scenario cannot be called {PRESENT}. Give it another name.")
    return replace(study, scenarios=(*study.scenarios, scenario))


def put_scenario(study: Study, name: str, scenario: Scenario | None) -> Study:
    """Replace the scenario of that name, or remove it."""
    scenarios = (scenario if old.name == name else old for old in study.scenarios)
    return replace(study, scenarios=tuple(filter(None, scenarios)))


def variant(study: Study, name: str) -> Study:
    """The study as the scenario of that name has it, with that scenario's result."""
    if name == PRESENT:
        return study
    scenario = next((scenario for scenario in study.scenarios if scenario.name == name), None)
    if scenario is None:
        known = ", ".join(scenario.name for scenario in study.scenarios) or "none"
        raise InputError(f"There is no scenario called {name}. The study has: {known}.")
    return replace(
        study,
        name=f"{study.name}: {name}",
        settings=scenario.settings,
        sites=tuple(
            replace(
                s,
                status=scenario.statuses.get(s.name, s.status),
                cost=scenario.costs.get(s.name, s.cost),
            )
            for s in study.sites
        ),
        districts=tuple(replace(d, demand=d.demand * scenario.growth) for d in study.districts),
        scenarios=(),
        result=scenario.result,
    )
