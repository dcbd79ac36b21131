"""Progress on standard error, and a Ctrl-C that keeps the work so far."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def gentle_interrupt() -> Iterator[Callable[[], bool]]:
    """Yield a test for whether Ctrl-C was pressed. A second press interrupts as usual."""
    pressed = threading.Event()

    def handle(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, previous)
    if pressed.is_set():
        print("Stopped early. This is the best so far.", file=sys.stderr)


def progress_printer() -> Callable[[str], None]:
    """Print at most a line a second, and nothing for work that ends within one."""
    last = time.monotonic()

    def show(line: str) -> None:
        nonlocal last
        if time.monotonic() - last >= 1:
            last = time.monotonic()
            print(line, file=sys.stderr, flush=True)

    return show


def warn(message: str) -> None:
    """Print to standard error, so that a pipe gets the result alone."""
    print(message, file=sys.stderr, flush=True)
