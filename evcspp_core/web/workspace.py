"""One browser tab's study, with its undo history."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from evcspp_core.errors import InputError
from evcspp_core.study.examples import load_example
from evcspp_core.study.study import Study
from evcspp_core.web.text import plain

_UNDO_STEPS = 50


class Workspace:
    """Holds the study. Widgets change it only in callbacks, through ``edit``.

    Attributes:
        revision: Rises with every change. Widgets that must forget their input put it in their key.
        view: Rises when the map should be fitted to the study again.
        selected: The name of the site being edited.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        self.revision = 0
        self.view = 0
        self.selected: str | None = None
        self.data_section = "Studies"
        self.error: str | None = None
        self.notice: str | None = None
        self._history: deque[Study] = deque(maxlen=_UNDO_STEPS)

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    def edit(self, change: Callable[[Study], Study], *, refit: bool = False) -> bool:
        """Apply a change. If it is refused, keep the study and show why."""
        self.revision += 1
        try:
            study = change(self.study)
        except InputError as error:
            self.error = str(error)
            return False
        if study != self.study:
            self._history.append(self.study)
            self.study = study
        self.view += refit
        return True

    def accept(self, study: Study, notice: str) -> None:
        """Take a study whose data is new, and fit the map to it."""
        self.edit(lambda _: study, refit=True)
        self.notice = notice

    def editor(self, change: Callable[[Study], Study]) -> Callable[[], None]:
        """A widget callback that applies a change."""

        def apply() -> None:
            self.edit(change)

        return apply

    def undo(self) -> None:
        if self._history:
            self.study = self._history.pop()
            self.revision += 1

    def show_messages(self) -> None:
        if self.error:
            st.error(plain(self.error), icon=":material/error:")
        if self.notice:
            st.toast(plain(self.notice), icon=":material/check:")
        self.error = self.notice = None


def current() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace(load_example("hong-kong"))
    workspace: Workspace = st.session_state.workspace
    return workspace


@contextmanager
def showing_errors() -> Iterator[None]:
    """Show bad input in place, and let the rest of the page draw."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
