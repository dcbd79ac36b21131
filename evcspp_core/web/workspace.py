"""One browser tab's study: its edits, its undo history and its automatic saving."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

from evcspp_core.errors import InputError
from evcspp_core.study.examples import EXAMPLES, load_example
from evcspp_core.study.library import Library, Ticket
from evcspp_core.study.study import Study
from evcspp_core.web.text import plain
from evcspp_core.web.visitor import visitors_library

_UNDO_STEPS = 50


class Workspace:
    """Holds the study. Every change goes through ``edit``, which saves it.

    Attributes:
        ticket: The saved copy. An example has none until its first edit.
        revision: Rises with every change. Widgets that must forget their input put it in their key.
        view: Rises when the map should be fitted to the study again.
        selected: The name of the site being edited.
        sections: The open section of each page that has several.
    """

    def __init__(self, library: Library) -> None:
        self.library = library
        self.study = Study()
        self.ticket: Ticket | None = None
        self.example: str | None = None
        self.revision = 0
        self.view = 0
        self.selected: str | None = None
        self.sections: dict[str, str] = {}
        self.error: str | None = None
        self.notice: str | None = None
        self._history: deque[Study] = deque(maxlen=_UNDO_STEPS)
        self._lock = threading.RLock()  # a new run of the page can overlap the one that it replaces

    @property
    def can_undo(self) -> bool:
        return bool(self._history)

    @property
    def address(self) -> dict[str, str]:
        """The query that brings a refreshed tab back to this study."""
        if self.ticket:
            return {"study": self.ticket.id}
        return {"example": self.example} if self.example else {}

    def open(self, study: Study, ticket: Ticket | None = None, example: str | None = None) -> None:
        """Turn to another study. The present one is already saved."""
        with self._lock:
            self.study, self.ticket, self.example, self.selected = study, ticket, example, None
            self._history.clear()
            self.error = None
            self.revision += 1
            self.view += 1

    def open_example(self, name: str) -> None:
        self.open(load_example(name), example=name)

    def edit(self, change: Callable[[Study], Study]) -> bool:
        """Apply a change. If it is refused, keep the study and show why."""
        with self._lock:
            self.revision += 1
            self.error = None
            try:
                study = change(self.study)
            except InputError as error:
                self.error = str(error)
                return False
            if study != self.study:
                self._history.append(self.study)
                self.study = study
                self._save()
            return True

    def editor(self, change: Callable[[Study], Study]) -> Callable[[], None]:
        """A widget callback that applies a change."""

        def apply() -> None:
            self.edit(change)

        return apply

    def accept(self, study: Study, notice: str) -> None:
        """Take the study with new data in it, and fit the map to that."""
        self.edit(lambda _: study)
        self.view += 1
        self.notice = notice

    def record(self, solved: Study, with_results: Study) -> None:
        """Keep results, unless the study has moved on. This is no edit, and no step to undo."""
        with self._lock:
            if self.study is solved:
                self.study = with_results
                if self.ticket:
                    with self._saving():
                        self.library.update(self.study, self.ticket, edited=False)

    def undo(self) -> None:
        with self._lock:
            if self._history:
                self.study, self.error = self._history.pop(), None
                self.revision += 1
                self._save()

    def show_messages(self) -> None:
        """An error stays until the next change, since the page also redraws when a solve ends."""
        if self.error:
            st.error(plain(self.error), icon=":material/error:")
            st.button("Dismiss", type="tertiary", on_click=setattr, args=(self, "error", None))
        if self.notice:
            st.toast(plain(self.notice), icon=":material/check:")
        self.notice = None

    def _save(self) -> None:
        with self._saving():
            ticket = self.library.update(self.study, self.ticket) if self.ticket else None
            if self.ticket and not ticket:
                self.study = replace(self.study, name=f"{self.study.name} (other tab)")
                self.error = (
                    "Another tab has changed or deleted this study. To lose neither version, "
                    f"this tab now works on a copy: {self.study.name}."
                )
            self.ticket = ticket or self.library.add(self.study)

    @contextmanager
    def _saving(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.error = (
                f"The study is not saved. {error} Until then, download it on the Data page."
            )


def current() -> Workspace:
    """The tab's workspace. A new tab opens the study in its address, or else Hong Kong."""
    if "workspace" not in st.session_state:
        fresh, example = Workspace(visitors_library()), st.query_params.get("example", "")
        failure = None
        if "study" in st.query_params:
            try:
                fresh.open(*fresh.library.open(st.query_params["study"]))
            except InputError as error:
                failure = str(error)
        if not fresh.ticket:
            fresh.open_example(example if example in EXAMPLES else "hong-kong")
        fresh.error = failure
        st.session_state.workspace = fresh
    workspace: Workspace = st.session_state.workspace
    return workspace


@contextmanager
def showing_errors() -> Iterator[None]:
    """Show bad input in place, and let the rest of the page draw."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)), icon=":material/error:")
