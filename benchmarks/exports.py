"""Each export of Coquimbo, its imports included."""

from dataclasses import replace
from functools import partial

from benchmarks.report import report, report_seconds, timed
from evcspp_core.exports.formats import FORMATS, build
from tests.exports.documents import document

if __name__ == "__main__":
    for ending in FORMATS:
        content, seconds = timed(partial(build, replace(document("coquimbo")), ending))
        report_seconds(f"{ending}, {len(content) / 1e6:.1f} MB", seconds, 5)
        if ending == ".html":
            report("Its size", f"{len(content) / 1e6:.1f} MB", "5 MB", len(content) < 5e6)
