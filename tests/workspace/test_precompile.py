"""The kernels are compiled in the background once, and not at every start."""

import subprocess

from evcspp_core.workspace.jobs import precompile


def test_a_later_start_compiles_nothing(monkeypatch):
    for receipt in precompile._receipts():
        receipt.unlink(missing_ok=True)
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *args, **kw: (started.append(args), popen(*args, **kw))[1]
    )
    precompile.compile_kernels()
    assert any(receipt.exists() for receipt in precompile._receipts())
    precompile.compile_kernels()
    assert len(started) == 1
