"""Load the compiled kernels without breaking a time limit."""

import functools
import importlib
from concurrent.futures import Future, ThreadPoolExecutor, wait
from types import ModuleType

from evcspp_core.methods.search import Search


def kernels(search: Search, *, patient: bool = True) -> ModuleType | None:
    """The ``compiled`` package, if it is ready within half of the time that is left."""
    loading, limit = _load(), search.seconds_left() / 2
    while patient and not loading.done() and search.seconds_left() > limit and not search.is_over():
        wait([loading], timeout=0.05)
    return loading.result() if loading.done() else None


@functools.cache
def _load() -> Future[ModuleType]:
    """Import in a thread: the first import on a machine compiles, and cannot be interrupted."""
    return ThreadPoolExecutor(1).submit(importlib.import_module, f"{__package__}.compiled")
