"""The folder of automatically saved studies."""

import hashlib
import re
import secrets
import threading
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from evcspp_core.errors import InputError
from evcspp_core.files import read_file, write_atomically
from evcspp_core.paths import user_folder
from evcspp_core.study.study import Study
from evcspp_core.study.study_file import pack, peek, unpack

_lock = threading.Lock()


@dataclass(frozen=True)
class Ticket:
    """Which saved study a tab holds, and which revision of it the tab last saw."""

    id: str
    revision: bytes


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    changed: datetime


class Library:
    """One user's studies. On a shared server each visitor's secret leads to a folder of its own."""

    def __init__(self, visitor: str | None = None) -> None:
        self.folder = user_folder("data") / "studies"
        if visitor is not None:
            self.folder = (
                user_folder("data") / "visitors" / hashlib.sha256(visitor.encode()).hexdigest()
            )

    def recent(self, most: int | None = None) -> list[Entry]:
        entries = []
        with _lock:
            for path in sorted(self.folder.glob("*.evcspp"), key=lambda p: -p.stat().st_mtime)[
                :most
            ]:
                try:
                    name, _ = peek(read_file(path), path.name)
                except InputError:
                    name = f"{path.name} (cannot be read)"
                entries.append(Entry(path.stem, name, datetime.fromtimestamp(path.stat().st_mtime)))
        return entries

    def open(self, study_id: str) -> tuple[Study, Ticket]:
        with _lock:
            if not (path := self._path(study_id)).is_file():
                raise InputError(
                    "That study is not among yours. It may have been deleted. The Data page lists "
                    "the rest."
                )
            content = read_file(path)
        return unpack(content, path.name), Ticket(study_id, peek(content, path.name)[1])

    def add(self, study: Study) -> Ticket:
        ticket = Ticket(secrets.token_hex(8), _new_revision())
        with _lock:
            self._write(study, ticket)
        return ticket

    def update(self, study: Study, ticket: Ticket, *, edited: bool = True) -> Ticket | None:
        """Save over the ticket's revision. Return None, and write nothing, if that has gone.

        A save that only adds results is not ``edited``, and leaves other tabs' tickets good.
        """
        with _lock:
            path = self._path(ticket.id)
            try:
                if peek(read_file(path), path.name)[1] != ticket.revision:
                    return None
            except InputError:
                return None
            ticket = Ticket(ticket.id, _new_revision()) if edited else ticket
            self._write(study, ticket)
        return ticket

    def delete(self, study_id: str) -> None:
        with _lock:
            self._path(study_id).unlink(missing_ok=True)

    def _write(self, study: Study, ticket: Ticket) -> None:
        write_atomically(self._path(ticket.id), pack(study, ticket.revision), make_folder=True)

    def _path(self, study_id: str) -> Path:
        if not re.fullmatch(r"[\w -]{1,100}", study_id):  # it comes from the address bar
            raise InputError("That link names no study. The Data page lists yours.")
        return self.folder / f"{study_id}.evcspp"


def _new_revision() -> bytes:
    return secrets.token_hex(8).encode()
