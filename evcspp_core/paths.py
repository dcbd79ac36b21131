"""Where the app and its bundled data are, in a checkout or once installed."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent

# An editable install also holds a frozen copy in _app, so the checkout comes first.
APP_FOLDER = (
    _PACKAGE.parent if (_PACKAGE.parent / "pages" / "plan.py").exists() else _PACKAGE / "_app"
)
DATA_FOLDER = APP_FOLDER / "data"
