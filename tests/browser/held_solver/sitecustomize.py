"""Keeps each solve running while a file exists, so that no test needs a slow solver.

Python imports this as it starts, since the test server has this folder on its PYTHONPATH.
"""

import os
import sys
import time
from pathlib import Path

if "evcspp_core.workspace.jobs.worker" in sys.orig_argv:
    from evcspp_core.analysis import running

    solve, hold = running.run_methods, Path(os.environ["EVCSPP_HOME"], "hold")

    def held(*arguments, report, should_stop):
        is_held = hold.exists()
        plans = solve(*arguments, report=report, should_stop=should_stop)
        if is_held:
            report(plans)
        while is_held and hold.exists() and not should_stop():
            time.sleep(0.02)
        return plans

    running.run_methods = held
