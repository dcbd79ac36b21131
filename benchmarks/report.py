"""Time things, and print each figure beside its target."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def report(work: str, measured: str, target: str, met: bool) -> None:
    print(f"{'ok  ' if met else 'MISS'} {work}: {measured} (target: {target})", flush=True)


def report_seconds(work: str, seconds: float, target: float) -> None:
    report(work, f"{seconds:.2f} s", f"{target:g} s", seconds <= target)


def peak_gigabytes() -> float:
    """This process's own peak, on Linux. ``getrusage`` would start from its parent's."""
    status = Path("/proc/self/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9
