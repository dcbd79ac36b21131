import functools
import gc
import os

import osmnx as ox
import pytest
from hypothesis import settings

from evcspp_core.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# The test processes already take every core. They inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The collector would spend a tenth of the run on walking the libraries, again and again.
gc.set_threshold(50_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def projections():
    """OSMnx looks a town's projection up for every request, which is most of a mock download."""
    with pytest.MonkeyPatch.context() as patch:
        remembering = functools.cache(ox.projection.project_geometry)
        patch.setattr(ox.projection, "project_geometry", remembering)
        yield


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep tests out of the user's own data and cache folders."""
    monkeypatch.setenv("EVCSPP_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("EVCSPP_DEBUG", "1")
    return tmp_path / "home"


@pytest.fixture
def evcspp(capsys):
    """Run the command line, and return its exit status, output and errors."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
