"""Why this site? What it would cost to do without a station, or to insist on another site."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.recall import to_saved
from evcspp_core.methods.solving import solve
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import Problem
from evcspp_core.model.reasons import list_names
from evcspp_core.study.results import Alternatives, SavedPlan, fingerprint
from evcspp_core.study.settings import Settings
from evcspp_core.study.study import Study

HEADINGS = ("Site", "If it were", "The best plan would", "With these changes")


@dataclass(frozen=True)
class Question:
    """The best plan without a site or, if ``insist``, with it."""

    site: int
    insist: bool


def station_questions(outcome: Outcome) -> list[Question]:
    """One for each station that was chosen, and not required."""
    stations = outcome.best.stations if outcome.best else ()
    return [
        Question(site, insist=False) for site in stations if not outcome.study.sites[site].is_fixed
    ]


def run_questions(
    problem: Problem,
    settings: Settings,
    questions: Sequence[Question],
    *,
    report: Callable[[dict[Question, Plan]], None] = lambda answers: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> dict[Question, Plan]:
    answers = {}
    for question in questions:
        required, excluded = (
            {*problem.required} - {question.site},
            {*problem.excluded} - {question.site},
        )
        (required if question.insist else excluded).add(question.site)
        variant = replace(problem, required=tuple(required), excluded=tuple(excluded))
        plan = solve(variant, "V", settings.time_limit, settings.seed, should_stop=should_stop)
        if should_stop():
            break  # an interrupted answer may be far out, and would be kept for good
        answers[question] = plan
        report(answers)
    return answers


def known_answers(outcome: Outcome) -> dict[Question, SavedPlan]:
    """The study's saved answers, unless its data has changed since."""
    saved, study = outcome.study.alternatives, outcome.study
    if saved is None or saved.fingerprint != fingerprint(outcome.problem, study.settings):
        return {}
    names = {site.name for site in study.sites}
    return {
        Question(index, insist): plans[site.name]
        for insist, plans in ((False, saved.without), (True, saved.insisting))
        for index, site in enumerate(study.sites)
        if site.name in plans and names.issuperset(plans[site.name].stations)
    }


def with_answers(outcome: Outcome, answers: dict[Question, Plan]) -> Study:
    study = outcome.study
    known = known_answers(outcome) | {q: to_saved(study, plan) for q, plan in answers.items()}
    without, insisting = (
        {study.sites[q.site].name: p for q, p in known.items() if q.insist == i}
        for i in (False, True)
    )
    mark = fingerprint(outcome.problem, study.settings)
    return replace(
        study, alternatives=Alternatives(fingerprint=mark, without=without, insisting=insisting)
    )


def answer_rows(outcome: Outcome) -> list[tuple[str, str, str, str]]:
    """The known answers in words, under ``HEADINGS``."""
    if outcome.best is None:
        return []
    chosen, rows = [site.name for site in outcome.stations], []
    for question, plan in known_answers(outcome).items():
        name = outcome.study.sites[question.site].name
        if question.insist == (name in chosen):
            continue  # asked of another plan that was as good
        added = [site for site in plan.stations if site not in (*chosen, name)]
        dropped = [site for site in chosen if site not in (*plan.stations, name)]
        changes = [
            f"{verb} {list_names(names, 5)}."
            for verb, names in (("Add", added), ("Drop", dropped))
            if names
        ]
        if plan.cost is None:
            changes = ["Nothing can replace it."] * (
                plan.status == "infeasible" and not question.insist
            )
        rows.append(
            (
                name,
                "required" if question.insist else "lost",
                _effect(outcome, outcome.best, plan),
                " ".join(changes),
            )
        )
    return rows


def _effect(outcome: Outcome, best: Plan, plan: SavedPlan) -> str:
    if plan.cost is None:
        return "not exist" if plan.status == "infeasible" else "not be found in time"
    units, extra, lost = (
        outcome.study.units,
        plan.cost - (best.cost or 0),
        best.demand_met - plan.demand_met,
    )
    if abs(lost) > 1e-7 * best.demand_met:
        effect = f"meet {units.quantity(abs(lost))} {'less' if lost > 0 else 'more'}"
    elif abs(extra) > 1e-9 * plan.cost:
        effect = f"cost {units.money(abs(extra))} {'more' if extra > 0 else 'less'}"
    else:
        effect = "cost the same"
    return effect if plan.status == "optimal" and outcome.is_proved else f"{effect} (not proved)"
