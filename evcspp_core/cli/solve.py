"""``evcspp solve``."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.recall import to_result
from evcspp_core.analysis.running import Plans, run_methods
from evcspp_core.analysis.worth import answer_rows, run_questions, station_questions, with_answers
from evcspp_core.cli.study_input import load_study
from evcspp_core.cli.terminal import gentle_interrupt, progress_printer, warn
from evcspp_core.errors import InputError
from evcspp_core.exports.document import Document
from evcspp_core.exports.formats import IMAGES, build, ending_of
from evcspp_core.exports.options import ExportOptions
from evcspp_core.exports.prose import capacity_warning, coverage_rule, describe_settings, headline
from evcspp_core.files import write_atomically
from evcspp_core.methods.catalogue import DEFAULT_METHOD, METHODS, find_method
from evcspp_core.model.plan import Plan
from evcspp_core.model.reasons import list_names
from evcspp_core.study.editing import with_settings
from evcspp_core.study.study import Study


def run(options: argparse.Namespace) -> int:
    check_exports(options)
    study = apply_flags(load_study(options), options)
    _check_methods(study)
    problem, show = study.problem(), progress_printer()

    def report(plans: Plans) -> None:
        plan, money = plans[-1], study.units.money
        show(
            f"{plan.numeral}: best {money(plan.cost or 0)}, bound {money(plan.lower_bound or 0)}, "
            f"{plan.seconds:.0f} s. Ctrl-C keeps it."
        )

    with gentle_interrupt() as should_stop:
        plans = run_methods(problem, study.settings, report=report, should_stop=should_stop)
    outcome = Outcome(replace(study, result=to_result(study, plans, stopped=should_stop())), plans)
    outcome = _ask_why(outcome) if options.why else outcome
    if options.json:
        document: dict[str, Any] = {"plans": [plan_json(study, plan) for plan in outcome.plans]}
        if options.why:
            document["why"] = [
                dict(zip(("site", "if", "effect", "changes"), row, strict=True))
                for row in answer_rows(outcome)
            ]
        print(json.dumps(document, indent=2))
        for line in (*capacity_warning(outcome), *study.caveats):
            warn(line)
    else:
        print(_as_text(outcome))
    _export(outcome, options)
    return 0 if outcome.best else 1


def _check_methods(study: Study) -> None:
    chosen, applicable = study.settings.methods, study.settings.applicable_methods
    if idle := [find_method(name).numeral for name in chosen if name not in applicable]:
        message = f"With a budget, Method V applies and {list_names(idle)} cannot."
        if len(idle) == len(chosen):
            raise InputError(f"{message} Use --method V.")
        warn(message)


def _ask_why(outcome: Outcome) -> Outcome:
    questions, show = station_questions(outcome), progress_printer()
    with gentle_interrupt() as should_stop:
        answers = run_questions(
            outcome.problem,
            outcome.study.settings,
            questions,
            report=lambda done: show(f"{len(done)} of {len(questions)} stations."),
            should_stop=should_stop,
        )
    return Outcome(with_answers(outcome, answers), outcome.plans)


def check_exports(options: argparse.Namespace) -> None:
    """Refuse a bad export before the solve, not after it."""
    inputs = {
        name: value.resolve() for name, value in vars(options).items() if isinstance(value, Path)
    }
    if not options.scenario:
        inputs.pop("study", None)  # saving a study over itself loses nothing
    for path in options.export:
        ending_of(path)
        if path.resolve() in inputs.values():
            raise InputError(f"{path} is one of the inputs. Export to another name.")
        if not path.parent.is_dir():
            raise InputError(f"{path} cannot be written: its folder does not exist. Make it first.")


def _export(outcome: Outcome, options: argparse.Namespace) -> None:
    choices = ExportOptions(
        title=options.title, page=options.page, shading=options.shading, extent=options.extent
    )
    document = Document(outcome.study, outcome, choices)
    for path in options.export:
        write_atomically(path, build(document, ending_of(path)))
    if any(ending_of(path) in (*IMAGES, ".docx", ".zip") for path in options.export):
        from evcspp_core.exports.printing.fonts import font_warning  # Matplotlib is slow to load

        if warning := font_warning(document.scene.texts):
            warn(warning)


def plan_json(study: Study, plan: Plan) -> dict[str, Any]:
    fields = (
        "method",
        "numeral",
        "status",
        "cost",
        "lower_bound",
        "demand_met",
        "demand_bound",
        "seconds",
    )
    wording = study.wording
    return {
        **{name: getattr(plan, name) for name in fields},
        "stations": [study.sites[site].name for site in plan.stations],
        "reasons": [reason.describe(wording) for reason in plan.reasons],
    }


def apply_flags(study: Study, options: argparse.Namespace) -> Study:
    """A flag overrides the study's setting. Only a study file brings its own choice of methods."""
    flags = {
        name: getattr(options, name, None)
        for name in ("range_km", "alpha", "time_limit", "seed", "shared_capacity", "budget")
    }
    names = getattr(options, "method", None) or (
        study.settings.methods if options.study else [DEFAULT_METHOD]
    )
    if "all" in map(str.lower, names):
        names = [*(name for name in names if name.lower() != "all"), *(m.name for m in METHODS)]
    return with_settings(
        study, methods=tuple(names), **{k: v for k, v in flags.items() if v is not None}
    )


def _as_text(outcome: Outcome) -> str:
    study = outcome.study
    lines = [
        study.name,
        describe_settings(study),
        coverage_rule(study),
        "",
        headline(outcome),
        *capacity_warning(outcome),
        *outcome.reasons,
    ]
    for plan in outcome.plans:
        if plan.cost is not None:
            lines += [
                "",
                f"{plan.numeral} {plan.method}: {study.units.money(plan.cost)} "
                f"({plan.status}, {plan.seconds:.2f} s)",
                *(f"  {study.sites[site].name}" for site in plan.stations),
            ]
    for site, change, effect, sites in answer_rows(outcome):
        lines += ["", f"If {site} were {change}, the best plan would {effect}. {sites}".strip()]
    return "\n".join([*lines, "", *study.caveats]).rstrip()
