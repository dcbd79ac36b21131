"""A flag for each setting, made from its declaration."""

import argparse
from collections.abc import Collection
from typing import Any

from evcspp_core.attributes import Attribute, Kind, Unit
from evcspp_core.study.settings import SETTINGS

_METAVARS = {Unit.DISTANCE: "KM", Unit.MONEY: "COST", "s": "SECONDS"}


def add_setting_flags(parser: argparse.ArgumentParser, but: Collection[str] = ()) -> None:
    group = parser.add_argument_group("settings (default: the study's own)")
    for name, setting in SETTINGS.items():
        if name not in but:
            flag = "--" + (setting.flag or name).replace("_", "-")
            group.add_argument(flag, dest=name, **_how_to_read(setting))


def given_settings(options: argparse.Namespace) -> dict[str, Any]:
    """The settings that were given as flags, by name."""
    settings = {}
    for name, setting in SETTINGS.items():
        value = vars(options).get(name)
        if value is not None:
            settings[name] = _expand_all(setting, value) if setting.kind is Kind.CHOICES else value
    return settings


def _how_to_read(setting: Attribute) -> dict[str, Any]:
    if setting.kind is Kind.CHOICES:
        names = ", ".join(f"{name} ({short})" for name, short in setting.choices.items())
        return {"action": "append", "metavar": "NAME", "help": f"{names} or all; may be repeated"}
    text = f"{setting.prompt or setting.label}. {setting.help}".replace("**", "").replace("%", "%%")
    if setting.kind is Kind.SWITCH:
        return {"action": argparse.BooleanOptionalAction, "help": text}
    if setting.kind is Kind.CHOICE:
        return {"choices": list(setting.choices), "help": text}
    readers = {Kind.NUMBER: float, Kind.WHOLE_NUMBER: int, Kind.TEXT: str}
    return {
        "type": readers[setting.kind],
        "metavar": _METAVARS.get(setting.unit, "X"),
        "help": text,
    }


def _expand_all(setting: Attribute, names: list[str]) -> tuple[str, ...]:
    chosen = [name for name in names if name.lower() != "all"]
    return tuple(chosen) if chosen == names else (*chosen, *setting.choices)
