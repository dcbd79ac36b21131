"""``python -m evcspp_core`` is ``evcspp``."""

from evcspp_core.cli import main

raise SystemExit(main())
