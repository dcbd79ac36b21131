"""Keep the tab's study solved."""

from dataclasses import dataclass

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.running import Plans, fingerprint, in_order, run_methods
from evcspp_core.errors import InputError
from evcspp_core.jobs.job import Job
from evcspp_core.study.road_check import check_same_city
from evcspp_core.web import tasks
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace

_PATIENCE_SECONDS = 0.5  # most solves end within this, and then the page is drawn only once


@dataclass(frozen=True)
class Solving:
    """The plans so far, and the job if it was still running when they were taken."""

    outcome: Outcome
    running: Job[Plans] | None = None
    stopped: bool = False
    error: str | None = None


def solve_study(workspace: Workspace) -> Solving:
    study = workspace.study
    try:
        check_same_city(study)
        problem = None if study.lacking else study.problem()
    except InputError as error:
        problem, workspace.error = None, str(error)
    if problem is None:
        tasks.forget("solve")
        return Solving(Outcome(study))
    question = fingerprint(problem, study.settings)
    job = tasks.find("solve", question)
    if job is None:
        job = tasks.start("solve", question, run_methods, problem, study.settings)
        job.wait(_PATIENCE_SECONDS)
    running = None if job.done else job
    outcome = Outcome(study, in_order(job.result or job.progress or ()))
    return Solving(outcome, running, job.stopped, job.error)


def show_interruption(solving: Solving) -> None:
    """Say if the solve ended early, and offer to run it again."""
    if solving.error:
        st.error(plain(solving.error), icon=":material/error:")
    elif solving.stopped and not solving.running:
        st.info(
            "Stopped early. This is the best plan so far." if solving.outcome.best else "Stopped."
        )
    else:
        return
    st.button("Solve again", icon=":material/refresh:", on_click=tasks.forget, args=("solve",))
