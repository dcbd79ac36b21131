"""Load the compiled kernels without breaking a time limit, or go on without them."""

from __future__ import annotations

import functools
import logging
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

from evcspp_core.methods.clock import Clock

if TYPE_CHECKING:
    from evcspp_core.methods.branch_and_cut.compiled import Kernels

# Within this many sites and LP solves, most studies are proved before the kernels could load.
EASY_SITES = 250
EASY_STEPS = 80


def kernels(clock: Clock, *, patient: bool = True) -> Kernels | None:
    """Return the kernels, if they can be loaded within half of the time that is left."""
    loading, limit = _load(), clock.seconds_left() / 2
    while patient and not loading.done() and clock.seconds_left() > limit and not clock.is_over():
        wait([loading], timeout=0.05)
    return loading.result() if loading.done() else None


@functools.cache
def _load() -> Future[Kernels | None]:
    """Import in a thread: the first import on a machine compiles, and cannot be interrupted."""
    return ThreadPoolExecutor(1).submit(_import_kernels)


def _import_kernels() -> Kernels | None:
    try:
        from evcspp_core.methods.branch_and_cut.compiled import Kernels
    except Exception as error:  # Numba and LLVM fail in many ways, and none need stop the method
        first_line = str(error).strip().partition("\n")[0]
        logging.getLogger(__name__).warning(
            "Method V could not load its compiled kernels (%s: %s). It goes on without them and "
            "is still exact, but large studies will be slower. To get them back, reinstall Numba: "
            "pip install --force-reinstall numba",
            type(error).__name__,
            first_line,
        )
        return None
    return Kernels()
