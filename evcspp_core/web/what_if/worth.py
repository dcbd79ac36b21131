"""Why this site?"""

import streamlit as st

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.analysis.worth import (
    HEADINGS,
    Question,
    answer_rows,
    known_answers,
    run_questions,
    station_questions,
    with_answers,
)
from evcspp_core.web import tasks
from evcspp_core.web.tables import show_table
from evcspp_core.web.workspace import Workspace


def show_worth(workspace: Workspace, outcome: Outcome) -> None:
    if outcome.best is None:
        st.info("There is no plan to ask about. The Plan page says why.")
        return
    study = outcome.study
    others = {site.name: i for i, site in enumerate(study.sites) if i not in outcome.best.stations}
    asked = st.multiselect(
        "Ask about sites that were not chosen",
        others,
        placeholder="What would insisting on one cost?",
        width=600,
    )
    questions = [
        *(Question(others[name], insist=True) for name in asked),
        *station_questions(outcome),
    ]
    with st.container():
        _work_out(workspace, outcome, questions)
    if rows := answer_rows(Outcome(workspace.study, outcome.plans)):
        show_table(HEADINGS, rows)
        st.caption("Each line solves the study again. These answers also go in the Word report.")
    elif not questions:
        st.info("Every station is required or existing, so none was a choice.")


def _work_out(workspace: Workspace, outcome: Outcome, questions: list[Question]) -> None:
    known, subject = known_answers(outcome), (tasks.question_of(outcome.study), questions)
    if not (unanswered := [question for question in questions if question not in known]):
        return
    job = tasks.ensure(
        "worth", subject, run_questions, outcome.problem, outcome.study.settings, unanswered
    )

    def show(done: dict[Question, object] | None) -> None:
        count = len({*known, *(done or ())} & {*questions})
        st.progress(count / len(questions), f"{count} of {len(questions)} sites")

    if (answers := tasks.follow("worth", job, show)) and not set(answers) <= set(known):
        workspace.record(outcome.study, with_answers(outcome, answers))
