"""Keep the tab's study solved."""

from dataclasses import dataclass, replace

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.recall import recall, to_result
from evcspp_core.analysis.running import Plans, in_order, run_methods
from evcspp_core.errors import InputError
from evcspp_core.jobs.job import Job
from evcspp_core.study.results import fingerprint
from evcspp_core.study.road_check import check_same_city
from evcspp_core.web import tasks
from evcspp_core.web.text import plain
from evcspp_core.web.workspace import Workspace


@dataclass(frozen=True)
class Solving:
    """The plans so far, and the job if it was still running when they were taken."""

    outcome: Outcome
    running: Job[Plans] | None = None
    error: str | None = None


def solve_study(workspace: Workspace) -> Solving:
    study = workspace.study
    saved: Outcome | None = st.session_state.get("outcome")  # keeps what it has worked out
    if saved and saved.study is study and not saved.stale:
        tasks.forget("solve")
        return Solving(saved)
    try:
        check_same_city(study)
        problem = None if study.lacking else study.problem()
    except InputError as error:
        problem, workspace.error = None, str(error)
    if saved is None or saved.study is not study:
        saved = st.session_state.outcome = recall(study) if problem else None
    if problem is None or (saved and not saved.stale):
        tasks.forget("solve")
        return Solving(saved or Outcome(study))

    question = (fingerprint(problem, study.settings), workspace.view)
    job = tasks.ensure("solve", question, run_methods, problem, study.settings)
    done = job.done
    plans = in_order(job.result or job.progress or ())
    if done and plans and not job.error:
        workspace.record(
            study, study := replace(study, result=to_result(study, plans, stopped=job.stopped))
        )
    return Solving(Outcome(study, plans), None if done else job, job.error)


def solved_or_wait(workspace: Workspace) -> Outcome:
    """For pages that need the finished plan. Until there is one, they show this instead."""
    solving = solve_study(workspace)
    with st.container():
        workspace.show_messages()
    if solving.running:
        tasks.watch(solving.running, lambda _: st.text("Solving the present plan first…"))
        st.stop()
    if not solving.outcome.plans:
        st.info("There is no plan to work from yet. The Plan page says what is needed.")
        st.page_link("pages/plan.py", label="Go to the Plan page", icon=":material/map:")
        st.stop()
    return solving.outcome


def show_interruption(workspace: Workspace, solving: Solving) -> None:
    """Say if the solve ended early, and offer to run it again."""
    outcome = solving.outcome

    def again() -> None:
        tasks.forget("solve")
        workspace.record(workspace.study, replace(workspace.study, result=None))

    if solving.error:
        st.error(plain(solving.error), icon=":material/error:")
    elif (
        solving.running
        or not outcome.plans
        or not (result := outcome.study.result)
        or not result.stopped
    ):
        return
    else:
        st.info("Stopped early. This is the best plan so far.")
    st.button("Solve again", icon=":material/refresh:", on_click=again)
