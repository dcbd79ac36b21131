"""Find fonts for whatever scripts the names are in."""

import functools
import unicodedata
from collections.abc import Iterable

from matplotlib import font_manager, ft2font

from evcspp_core.exports.safe_text import printable

_BASE = "DejaVu Sans"  # comes with Matplotlib
# Tried first, since they are plain and cover the most.
_PREFERRED = (
    "notosanscjk-regular",
    "msjh.",
    "msyh.",
    "yugothr",
    "malgun.",
    "pingfang",
    "arial unicode",
    "wqy",
    "notosans",
    "nirmala",
    "segoeui.",
)


def font_families(texts: Iterable[str]) -> tuple[list[str], str]:
    """The families that draw these texts between them, and the characters that none has."""
    wanted = {
        c for text in texts for c in printable(text) if unicodedata.category(c)[0] not in "CZ"
    }
    families, missing = _cover("".join(sorted(wanted - _characters(font_manager.findfont(_BASE)))))
    return [_BASE, *families], missing


def font_warning(texts: Iterable[str]) -> str | None:
    """A warning that names the characters that no installed font has, or None."""
    _, missing = font_families(texts)
    if not missing:
        return None
    return (
        f"No font on this machine has {' '.join(missing[:8])}, so print maps show boxes for them. "
        "Install the Noto Sans font for that script (Noto Sans CJK for Chinese, Japanese and "
        "Korean), and restart the app."
    )


@functools.lru_cache(maxsize=32)
def _cover(characters: str) -> tuple[list[str], str]:
    families, missing = [], set(characters)
    for path in _font_files() if missing else ():
        if found := missing & _characters(path):
            font_manager.fontManager.addfont(path)  # Matplotlib's own list may be out of date
            families.append(ft2font.FT2Font(path).family_name)
            if not (missing := missing - found):
                break
    return families, "".join(sorted(missing))


def _font_files() -> list[str]:
    def rank(path: str) -> tuple[int, str]:
        return next((i for i, name in enumerate(_PREFERRED) if name in path.lower()), 99), path

    unfit = ("lastresort", "emoji")
    return sorted(
        (p for p in font_manager.findSystemFonts() if not any(u in p.lower() for u in unfit)),
        key=rank,
    )


def _characters(path: str) -> set[str]:
    try:
        font = ft2font.FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    return set(map(chr, font.get_charmap())) if font.scalable else set()
