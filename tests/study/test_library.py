import os
from dataclasses import replace

import pytest

from evcspp_core.errors import InputError
from evcspp_core.study.editing import with_settings
from evcspp_core.study.examples import load_example
from evcspp_core.study.library import Library
from evcspp_core.web.workspace import Workspace


def edited(workspace, **settings):
    workspace.edit(lambda study: with_settings(study, **settings))
    return workspace


def new_tab():
    workspace = Workspace(Library())
    workspace.open_example("hong-kong")
    return workspace


def test_two_tabs_on_one_study_keep_both_versions():
    first, second = edited(new_tab(), range_km=30), new_tab()
    second.open(*Library().open(first.ticket.id))
    second.record(second.study, second.study)
    assert edited(first, range_km=31).error is None
    assert "Another tab" in edited(second, range_km=32).error
    saved = {e.name: Library().open(e.id)[0].settings.range_km for e in Library().recent()}
    assert saved == {"Hong Kong": 31, "Hong Kong (other tab)": 32}


def test_opening_an_example_and_undoing_destroy_nothing():
    tab = edited(edited(new_tab(), range_km=30), range_km=35)
    tab.undo()
    tab.open_example("hong-kong")
    edited(tab, range_km=40)
    assert sorted(Library().open(e.id)[0].settings.range_km for e in Library().recent()) == [30, 40]


def test_a_failed_save_keeps_the_old_file_and_says_so(monkeypatch):
    tab = edited(new_tab(), range_km=30)

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "not saved" in edited(tab, range_km=35).error
    assert Library().open(tab.ticket.id)[0].settings.range_km == 30
    assert len(list(Library().folder.iterdir())) == 1


def test_a_visitor_reaches_only_their_own_studies():
    ticket = Library("one").add(replace(load_example("hong-kong"), name="Mine"))
    assert [entry.name for entry in Library("one").recent()] == ["Mine"]
    assert Library("two").recent() == Library().recent() == []
    for name in (ticket.id, f"../{Library('one').folder.name}/{ticket.id}"):
        with pytest.raises(InputError):
            Library("two").open(name)
