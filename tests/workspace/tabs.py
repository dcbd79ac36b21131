"""Workspaces as browser tabs have them, without the browser."""

import contextlib
import os
import time
from functools import partial
from unittest import mock

from evcspp_core.analysis.outcome import outcome_of
from evcspp_core.analysis.why import station_questions
from evcspp_core.study.storage.library import Library
from evcspp_core.workspace.editing import with_settings
from evcspp_core.workspace.solve_state import ensure_solved, solve_state
from evcspp_core.workspace.tasks import why_task
from evcspp_core.workspace.workspace import Workspace
from tests.study.studies import changed


def hong_kong_tab():
    """A saved study of Hong Kong, with Method V alone."""
    tab = Workspace(Library())
    tab.open_example("hong-kong")
    return set_settings(tab, methods=("V",))


def second_tab(first):
    tab = Workspace(Library())
    tab.open_saved(first.saved_id)
    return tab


def on_disk(tab):
    return Library().open(tab.saved_id)[0]


def set_settings(tab, **settings):
    tab.edit(partial(with_settings, **settings))
    return tab


def set_site(tab, site_name, /, **changes):
    tab.edit(lambda study: changed(study, site_name, **changes))


def finish(tab, scenario=None):
    """Solve the present plan or a scenario if need be, and return the state in which that ends."""
    running = ensure_solved(tab, scenario).running
    assert running is None or running.wait(120)
    return solve_state(tab, scenario)


def ask_why(tab, count=None):
    questions = station_questions(outcome_of(tab.study))[:count]
    assert tab.start(why_task(tab.study, questions)).wait(120)
    tab.refresh()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def full_disk():
    with mock.patch.object(os, "fsync", side_effect=OSError(28, "No space left on device")):
        yield
