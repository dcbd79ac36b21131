"""A tab's background jobs, and the progress line that watches one."""

import weakref
from collections.abc import Callable
from typing import Any, Generic

import streamlit as st

from evcspp_core.jobs.job import Job, Result
from evcspp_core.study.study import Study
from evcspp_core.web.text import plain

_PATIENCE_SECONDS = 0.3  # most jobs end within this, and then the page is drawn only once


class Task(Generic[Result]):
    """A job, with the input that it answers. It stops when replaced, or when its tab has gone."""

    def __init__(self, question: object, job: Job[Result]) -> None:
        self.question = question
        self.job = job
        weakref.finalize(self, job.stop)


def start(
    slot: str, question: object, function: Callable[..., Result], *arguments: object
) -> Job[Result]:
    """Start a job in one of the tab's slots, and stop the stale one that was there."""
    forget(slot)
    task = st.session_state[f"task-{slot}"] = Task(question, Job(function, *arguments))
    task.job.wait(_PATIENCE_SECONDS)
    return task.job


def find(slot: str, question: object) -> Job[Any] | None:
    """The job in a slot, if it answers this question. One that does not is stopped."""
    task: Task[Any] | None = st.session_state.get(f"task-{slot}")
    if task and task.question == question:
        return task.job
    forget(slot)
    return None


def forget(slot: str) -> None:
    if task := st.session_state.pop(f"task-{slot}", None):
        task.job.stop()
        task.job.wait(0.2)  # usually enough to get its warm worker back


def ensure(
    slot: str, question: object, function: Callable[..., Result], *arguments: object
) -> Job[Result]:
    """The job that answers this question, started now if there is none."""
    return find(slot, question) or start(slot, question, function, *arguments)


def question_of(study: Study) -> object:
    """Equal for two studies that pose the same problem, distances included."""
    return study.sites, study.districts, study.distances, study.settings


def follow(slot: str, job: Job[Result], show: Callable[[Any], object]) -> Result | None:
    """Show a job's progress or its failure. Once it has ended, return what it got done."""
    if not job.done:
        watch(job, show)
        return None
    if job.error or job.stopped:
        (st.error if job.error else st.info)(plain(job.error or "Stopped early."))
        st.button(
            "Run again",
            key=f"again-{slot}",
            icon=":material/refresh:",
            on_click=forget,
            args=(slot,),
        )
    result: Result | None = job.result or job.progress
    return result


@st.fragment(run_every=0.4)
def watch(job: Job[Any], show: Callable[[Any], object], label: str = "Stop") -> None:
    """Show a job's progress beside a button that stops it, and redraw the page when it ends."""
    if job.done:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        show(job.progress)
        st.button(label, icon=":material/stop:", on_click=job.stop, disabled=job.stopped)
