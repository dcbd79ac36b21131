"""Between plans in hand and the results that a study keeps."""

from collections.abc import Sequence

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.methods.catalogue import find_method
from evcspp_core.model.checker import check
from evcspp_core.model.plan import Plan
from evcspp_core.study.results import Result, SavedPlan, fingerprint
from evcspp_core.study.scenarios import variant
from evcspp_core.study.study import Study

_FIGURES = ("method", "status", "cost", "lower_bound", "demand_met", "demand_bound", "seconds")


def to_saved(study: Study, plan: Plan) -> SavedPlan:
    stations = tuple(study.sites[site].name for site in plan.stations)
    return SavedPlan(stations=stations, **{name: getattr(plan, name) for name in _FIGURES})


def to_result(study: Study, plans: Sequence[Plan], *, stopped: bool = False) -> Result:
    saved = tuple(to_saved(study, plan) for plan in plans)
    return Result(
        fingerprint=fingerprint(study.problem(), study.settings), plans=saved, stopped=stopped
    )


def recall(study: Study) -> Outcome | None:
    """The study's own result, marked stale if its data has changed or the checker refuses it."""
    if study.result is None:
        return None
    index = {site.name: i for i, site in enumerate(study.sites)}
    plans = tuple(
        Plan(
            numeral=find_method(saved.method).numeral,
            stations=tuple(sorted(index[name] for name in saved.stations if name in index)),
            **{name: getattr(saved, name) for name in _FIGURES},
        )
        for saved in study.result.plans
    )
    problem = study.problem()
    fresh = study.result.fingerprint == fingerprint(problem, study.settings)
    fresh = fresh and all(name in index for saved in study.result.plans for name in saved.stations)
    fresh = fresh and not any(
        check(problem, stations) for stations in {p.stations for p in plans if p.found}
    )
    return Outcome(study, plans, stale=not fresh)


def recall_scenarios(study: Study) -> dict[str, Outcome]:
    """Each scenario's outcome by name. An unsolved one has no plans."""
    variants = {scenario.name: variant(study, scenario.name) for scenario in study.scenarios}
    return {name: recall(other) or Outcome(other) for name, other in variants.items()}
