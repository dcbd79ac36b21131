"""Every export, by its file ending."""

from collections.abc import Callable
from pathlib import Path

from evcspp_core.analysis.outcome import Outcome
from evcspp_core.errors import InputError
from evcspp_core.exports.plan_scene import plan_scene
from evcspp_core.exports.web_map import html_page
from evcspp_core.study.study_file import pack

FORMATS: dict[str, Callable[[Outcome], bytes]] = {
    ".html": lambda outcome: html_page(plan_scene(outcome)),
    ".evcspp": lambda outcome: pack(outcome.study),
}


def format_for(path: Path) -> Callable[[Outcome], bytes]:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name} cannot be exported. End its name in {', '.join(FORMATS)}.")
    return FORMATS[path.suffix.lower()]
