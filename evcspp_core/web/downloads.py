"""Download buttons. Each builds its file only when it is pressed."""

import pkgutil
from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from evcspp_core.exports.formats import IMAGES, build_map
from evcspp_core.exports.scene import Scene
from evcspp_core.web.text import file_stem


def download_button(
    label: str, build: Callable[[], bytes], name: str, ending: str, *, primary: bool = False
) -> None:
    st.download_button(
        label,
        build,
        file_stem(name) + ending,
        key=f"download-{label}-{file_stem(name)}",
        type="primary" if primary else "secondary",
        icon=":material/download:",
        on_click="ignore",
    )


def offer_map(scene: Scene, subject: str) -> None:
    _offer("Export map", partial(build_map, scene), f"{subject} {scene.title}", (*IMAGES, ".html"))


def offer_chart(chart: str, name: str, *data: object) -> None:
    """``chart`` names a function in printing.charts, which is slow to load."""

    def build(ending: str) -> bytes:
        content: bytes = pkgutil.resolve_name(f"evcspp_core.exports.printing.charts:{chart}")(
            *data, ending
        )
        return content

    _offer("Export chart", build, f"{chart} {name}", IMAGES)


def _offer(label: str, build: Callable[[str], bytes], name: str, endings: Sequence[str]) -> None:
    with st.popover(label, icon=":material/download:"):
        for ending in endings:
            download_button(ending[1:].upper(), partial(build, ending), name, ending)
