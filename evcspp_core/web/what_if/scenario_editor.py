"""Change what a scenario assumes. The changes go into a draft until they are saved."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from evcspp_core.attributes import Attribute, Kind
from evcspp_core.errors import InputError
from evcspp_core.study.scenarios import find_scenario
from evcspp_core.study.settings import SETTINGS
from evcspp_core.study.study import Study
from evcspp_core.web.common.attribute_inputs import attribute_input
from evcspp_core.web.common.markdown import plain
from evcspp_core.web.common.session import Session
from evcspp_core.web.common.site_table import site_table
from evcspp_core.workspace.editing import with_growth, with_settings
from evcspp_core.workspace.scenario_edits import replace_scenario

_NAME = Attribute("Name")
_GROWTH = Attribute(
    "Demand growth factor", help="Multiplies every district's demand.", step=0.1, kind=Kind.NUMBER
)


@dataclass
class _Draft:
    scenario: Study
    changes: int = 0
    error: str | None = None

    def edit(self, change: Callable[[Study], Study]) -> None:
        self.changes += 1
        try:
            self.scenario, self.error = change(self.scenario), None
        except InputError as error:
            self.error = str(error)


def edit_scenario(session: Session, name: str) -> None:
    """Open the editor on the scenario of that name."""
    _dialog(session, name, _Draft(find_scenario(session.study, name)))


@st.dialog("Edit the scenario", width="large")
def _dialog(session: Session, name: str, draft: _Draft) -> None:
    scenario = draft.scenario
    units = replace(scenario.units, miles=session.study.units.miles)

    def show(attribute: Attribute, value: Any, change: Callable[[Study, Any], Study]) -> None:
        def store(new: Any) -> None:
            draft.edit(lambda study: change(study, new))

        attribute_input(attribute, value, units, key=f"draft-{attribute.label}", store=store)

    left, right = st.columns([2, 3], gap="medium")
    with left, st.container(gap="xsmall"):
        show(_NAME, scenario.name, lambda study, new: replace(study, name=new))
        show(_GROWTH, scenario.growth, with_growth)
        for setting in SETTINGS.values():
            if setting.prominent:
                show(setting, setting.value_in(scenario.settings), partial(_set, setting.name))
    with right:
        site_table(scenario, draft.edit, key=f"draft-sites-{draft.changes}", height=380)
        if draft.error:
            st.error(plain(draft.error), icon=":material/error:")
        if st.button("Save and solve", type="primary"):
            if session.edit(partial(replace_scenario, name=name, changed=scenario)):
                st.rerun()
            st.error(plain(session.error or ""), icon=":material/error:")
            session.dismiss_error()


def _set(name: str, study: Study, value: Any) -> Study:
    return with_settings(study, **{name: value})
