"""Hand a function to a worker process.

This is not ``multiprocessing``, which would run Streamlit's page again in each spawned child, and
whose children outlive a killed parent.
"""

import atexit
import contextlib
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

Result = TypeVar("Result")

_GRACE_SECONDS = 2.0
_MOST_IDLE = 2
_CRASHED = (
    "The background process ended unexpectedly, perhaps for lack of memory. "
    "Your study is as it was. Try again."
)


class _Worker:
    def __init__(self) -> None:
        # -P keeps a stray numpy.py in the user's folder from being imported.
        command = [sys.executable, "-P", "-m", "evcspp_core.jobs.worker"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def send(self, message: bytes | None) -> None:
        assert self.process.stdin
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def receive(self) -> Any:
        assert self.process.stdout
        return pickle.load(self.process.stdout)

    def close(self) -> None:
        self.process.kill()
        with contextlib.suppress(OSError), self.process:
            pass


_idle: list[_Worker] = []
_idle_lock = threading.Lock()


def warm_up() -> None:
    """Start a worker ahead of need, since loading the solvers takes a second."""
    with _idle_lock:
        if not _idle:
            _idle.append(_Worker())


def _take_worker() -> _Worker:
    with _idle_lock:
        while _idle:
            if (worker := _idle.pop()).process.poll() is None:
                return worker
            worker.close()
    return _Worker()


def _release(worker: _Worker) -> None:
    with _idle_lock:
        if len(_idle) < _MOST_IDLE:
            _idle.append(worker)
        else:
            worker.close()


@atexit.register
def _close_idle() -> None:
    while _idle:
        _idle.pop().close()


class Job(Generic[Result]):
    """Runs ``function(*arguments, report=..., should_stop=...)`` in a worker.

    Attributes:
        progress: The last value that the function reported.
        result: What it returned, once done.
        error: Why there is no result, in words for the user. A stopped job may have neither.
    """

    def __init__(self, function: Callable[..., Result], *arguments: object) -> None:
        self.progress: Any = None
        self.result: Result | None = None
        self.error: str | None = None
        self.stopped = False
        self._sent = False
        self._done = threading.Event()
        self._lock = threading.Lock()
        self._worker = _take_worker()
        message = pickle.dumps((function, arguments))
        threading.Thread(target=self._follow, args=([message],), daemon=True).start()

    @property
    def done(self) -> bool:
        return self._done.is_set()

    def wait(self, seconds: float) -> bool:
        """Return whether the job is done by then."""
        return self._done.wait(seconds)

    def stop(self) -> None:
        """Ask the function to return what it has. End its process if it does not do so soon."""
        with self._lock:
            if self.done or self.stopped:
                return
            self.stopped = True
            if self._sent:
                with contextlib.suppress(OSError):
                    self._worker.send(None)
        timer = threading.Timer(_GRACE_SECONDS, self._kill)
        timer.daemon = True
        timer.start()

    def _kill(self) -> None:
        with self._lock:
            if not self.done:
                self._worker.process.kill()

    def _follow(self, unsent: list[bytes]) -> None:
        try:
            self._worker.send(unsent.pop())  # may be large, so it is not kept
            with self._lock:
                self._sent = True
                if self.stopped:
                    self._worker.send(None)
            while (message := self._worker.receive())[0] == "progress":
                self.progress = message[1]
        except (OSError, EOFError, pickle.UnpicklingError):
            with self._lock:
                self.error = None if self.stopped else _CRASHED
                self._worker.close()
                self._done.set()
        else:
            with self._lock:
                setattr(self, *message)
                _release(self._worker)
                self._done.set()
