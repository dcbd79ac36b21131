"""Load the compiled kernels without breaking a time limit, or go on without them."""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, TypeVar

from evcspp_core.methods.clock import Clock

if TYPE_CHECKING:
    from evcspp_core.methods.branch_and_cut.compiled.covering import Kernels
    from evcspp_core.methods.branch_and_cut.compiled.moves import MoveKernels

_Loaded = TypeVar("_Loaded")
_IMPORTER = ThreadPoolExecutor(1)  # a first import compiles, and cannot be interrupted

# Within this many sites and LP solves, most studies are proved before the kernels could load.
EASY_SITES = 250
EASY_STEPS = 80


def kernels(clock: Clock, *, patient: bool = True) -> Kernels | None:
    """The kernels for the paper's problem, if they load within half of the time that is left."""
    return _when_ready(_load(), clock, patient=patient)


def move_kernels(clock: Clock) -> MoveKernels | None:
    """The kernels for the other aims, likewise."""
    return _when_ready(load_moves(), clock, patient=True)


def load_all() -> bool:
    """Wait for all the kernels, and return whether they could be loaded."""
    return _load().result() is not None and load_moves().result() is not None


@functools.cache
def load_moves() -> Future[MoveKernels | None]:
    """Start to load those in the background."""

    def load() -> MoveKernels:
        from evcspp_core.methods.branch_and_cut.compiled.moves import MoveKernels

        return MoveKernels()

    return _IMPORTER.submit(_or_warn, load)


@functools.cache
def _load() -> Future[Kernels | None]:
    def load() -> Kernels:
        from evcspp_core.methods.branch_and_cut.compiled.covering import Kernels

        return Kernels()

    return _IMPORTER.submit(_or_warn, load)


def _when_ready(loading: Future[_Loaded | None], clock: Clock, *, patient: bool) -> _Loaded | None:
    limit = clock.seconds_left() / 2
    while patient and not loading.done() and clock.seconds_left() > limit and not clock.is_over():
        wait([loading], timeout=0.05)
    return loading.result() if loading.done() else None


def _or_warn(load: Callable[[], _Loaded]) -> _Loaded | None:
    try:
        return load()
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
