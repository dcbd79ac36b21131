import json
import shlex
import shutil
from pathlib import Path

import pytest

from evcspp_core.study.storage.study_file import unpack
from tests.inputs.test_registers import FAULTS


@pytest.fixture
def run(evcspp, tmp_path, monkeypatch):
    shutil.copytree(FAULTS, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return lambda command, *more: evcspp(*shlex.split(command), *more)


@pytest.fixture
def solve(run):
    """The study that a command solves, with its plan and what it said on the way."""

    def solve(flags, *more):
        status, out, err = run(f"solve {flags} --json --export a.evcspp", *more)
        assert status == 0, err
        return unpack(Path("a.evcspp").read_bytes(), "a"), json.loads(out)["plans"][0], err

    return solve
