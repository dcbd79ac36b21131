"""Compile Method V's kernels in a process of their own, so that no first solve waits for that."""

import contextlib
import hashlib
import os
import subprocess
import sys
import threading
from importlib.metadata import version
from pathlib import Path

from evcspp_core.methods.branch_and_cut import compiled, loading
from evcspp_core.paths import user_folder


def compile_kernels() -> None:
    """Return once the kernels are in Numba's cache. That is at once, if they were before."""
    with contextlib.suppress(OSError):  # then the first solve that needs them compiles them
        if not _receipt().exists():
            command = [sys.executable, "-P", "-m", __name__]
            with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
                process.wait()


def _receipt() -> Path:
    """A file that is there once these very kernels have been compiled by this Python and Numba."""
    sources = sorted(Path(compiled.__file__).parent.glob("*.py"))
    facts = [sys.version, version("numba"), *((str(p), p.stat().st_mtime) for p in sources)]
    return user_folder("cache") / f"kernels-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}"


def _exit_with_parent() -> None:
    os.read(0, 1)  # which returns when the app ends, however it does
    os._exit(0)


def _main() -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if sys.platform != "win32":
        os.nice(10)
    with contextlib.suppress(OSError, KeyboardInterrupt):
        if loading.load_all():
            _receipt().parent.mkdir(parents=True, exist_ok=True)
            _receipt().touch()


if __name__ == "__main__":
    _main()
