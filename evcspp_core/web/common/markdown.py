"""Keep users' text as text, though Streamlit reads most strings as Markdown."""

import re

_WORD_JOINER = "\u2060"


def plain(text: str) -> str:
    """Escape text for anything that renders Markdown: labels, captions, alerts, toasts."""
    # Links, emoji codes and arrows are found after escapes are read, so break those up.
    text = re.sub(r"(:(?=\S)|@|www|-(?=[->])|<(?=[-=])|>(?==)|~(?==))", rf"\1{_WORD_JOINER}", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.split()))


def file_stem(name: str) -> str:
    """A study's name, made safe as the start of a file name."""
    return re.sub(r"\W+", "-", name).strip("-").lower()[:60] or "study"
