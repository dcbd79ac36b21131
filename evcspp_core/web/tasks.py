"""A tab's background jobs, and the progress line that watches one."""

import weakref
from collections.abc import Callable
from typing import Any, Generic

import streamlit as st

from evcspp_core.jobs.job import Job, Result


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


@st.fragment(run_every=0.4)
def watch(job: Job[Any], show: Callable[[Any], object], label: str = "Stop") -> None:
    """Show a job's progress beside a button that stops it, and redraw the page when it ends."""
    if job.done:
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        show(job.progress)
        st.button(label, icon=":material/stop:", on_click=job.stop, disabled=job.stopped)
