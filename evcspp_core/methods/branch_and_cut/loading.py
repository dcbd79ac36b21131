"""Load the compiled kernels without breaking a time limit."""

import functools
import importlib
from concurrent.futures import Future, ThreadPoolExecutor, wait
from types import ModuleType

from evcspp_core.methods.clock import Clock

# Within this many sites and LP solves, most studies are proved before the kernels could load.
EASY_SITES = 250
EASY_STEPS = 80


def kernels(clock: Clock, *, patient: bool = True) -> ModuleType | None:
    """The ``compiled`` package, if it is ready within half of the time that is left."""
    loading, limit = _load(), clock.seconds_left() / 2
    while patient and not loading.done() and clock.seconds_left() > limit and not clock.is_over():
        wait([loading], timeout=0.05)
    return loading.result() if loading.done() else None


@functools.cache
def _load() -> Future[ModuleType]:
    """Import in a thread: the first import on a machine compiles, and cannot be interrupted."""
    return ThreadPoolExecutor(1).submit(importlib.import_module, f"{__package__}.compiled")
