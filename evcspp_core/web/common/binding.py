"""Tie a widget to a value that other things change too, such as Undo or a click on the map.

A browser sends every widget's value with each request. If it has yet to draw a new value, it sends
the old one, and Streamlit takes that for an edit. So a widget is replaced whenever its value
changes from outside, and what the replaced one sends is ignored.
"""

import math
from collections.abc import Callable
from typing import Any

import streamlit as st


def bound(name: str, value: object, store: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments that make a widget show ``value``, and pass its edits to ``store``."""
    state, key_in_use = st.session_state, f"key-of-{name}"
    key = state.get(key_in_use)
    if key is None or key not in state or not _is_same(state[key], value):
        state.keys_made = state.get("keys_made", 0) + 1
        key = state[key_in_use] = f"{name}-{state.keys_made}"
    state[key] = value

    def on_change() -> None:
        if state[key_in_use] == key:
            store(state[key])

    return {"key": key, "on_change": on_change}


def _is_same(shown: object, value: object) -> bool:
    """Storing an edit may round or sort it. That widget stays, and so keeps the keyboard."""
    if isinstance(shown, float) and isinstance(value, float):
        return math.isclose(shown, value)
    if isinstance(shown, list) and isinstance(value, list):
        return set(shown) == set(value)
    return shown == value
