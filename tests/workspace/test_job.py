import subprocess
import sys
import time
from functools import partial

import psutil

from evcspp_core.analysis.running import run_methods
from evcspp_core.study.settings import Settings
from evcspp_core.workspace.jobs.job import Job
from evcspp_core.workspace.jobs.pool import Pool
from tests import cases
from tests.workspace.littering import leave_a_cycle

SLOW = Settings(methods=("I",), time_limit=100)


def long_job():
    job = Job(partial(run_methods, cases.planar("sparse_500_a100")[0], SLOW))
    while job.progress is None:
        assert not job.wait(0.05)
    return job


def test_stopping_one_job_keeps_its_plan_and_leaves_another_running():
    stopped, other = long_job(), long_job()
    stopped.stop()
    assert stopped.wait(20)
    assert (stopped.result or stopped.progress)[0].status == "feasible"
    assert stopped.error is None
    assert not other.done
    other.stop()


def test_a_crash_gives_a_message_and_the_next_job_runs():
    job = long_job()
    job._worker.process.kill()
    assert job.wait(20)
    assert "ended unexpectedly" in job.error
    job = Job(partial(run_methods, cases.hong_kong(45, 0.6), Settings()))
    assert job.wait(60)
    assert job.result[0].cost == 17146


def test_a_busy_worker_ends_when_its_parent_is_killed():
    code = "from tests.workspace.test_job import *; j = long_job(); print(flush=True); j.wait(100)"
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=cases.ROOT, stdout=subprocess.PIPE
    ) as parent:
        parent.stdout.readline()
        workers = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
    assert workers
    deadline = time.monotonic() + 20
    while any(map(is_alive, workers)):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_worker_keeps_nothing_of_its_last_job(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(cases.ROOT))
    monkeypatch.setattr("evcspp_core.workspace.jobs.job.POOL", pool := Pool())
    jobs = []
    for _ in range(3):
        jobs.append(Job(leave_a_cycle))
        assert jobs[-1].wait(60)
    pool.close_idle()
    assert len({job._worker for job in jobs}) == 1
    assert [job.result for job in jobs] == [1, 1, 1]
