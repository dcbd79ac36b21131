"""Small tables as real HTML, which suits screen readers and is never read as Markdown."""

from collections.abc import Collection, Sequence
from html import escape

import streamlit as st


def show_table(
    header: Sequence[str],
    rows: Sequence[Sequence[str]],
    *,
    numbers: Collection[int] = (),
    strong: Collection[int] = (),
) -> None:
    """``numbers`` lists the columns to align right, and ``strong`` the rows to stress."""

    def cells(tag: str, row: Sequence[str]) -> str:
        return "".join(
            f'<{tag} class="{"number" * (column in numbers)}">{escape(text)}</{tag}>'
            for column, text in enumerate(row)
        )

    body = "".join(
        f'<tr class="{"strong" * (index in strong)}">{cells("td", row)}</tr>'
        for index, row in enumerate(rows)
    )
    st.html(f'<table class="figures"><tr>{cells("th", header)}</tr>{body}</table>')
