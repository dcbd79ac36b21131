"""Time things, and print each figure beside its target."""

import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def report(work: str, measured: str, target: str, met: bool) -> None:
    print(f"{'ok  ' if met else 'MISS'} {work}: {measured} (target: {target})", flush=True)


def report_seconds(work: str, seconds: float, target: float) -> None:
    report(work, f"{seconds:.2f} s", f"{target:g} s", seconds <= target)
