"""The installed command, run from an unrelated folder. EVCSPP_COMMAND names another install."""

import json
import os
import shutil
import subprocess
import sysconfig

from playwright.sync_api import expect

from tests.browser.driver import Server, numerals

COMMAND = os.environ.get("EVCSPP_COMMAND") or shutil.which(
    "evcspp", path=sysconfig.get_path("scripts")
)


def test_it_solves_and_exports_an_example(tmp_path):
    out = subprocess.check_output(
        [COMMAND, "solve", "--example=coquimbo", "--json", "--export=all.zip"], cwd=tmp_path
    )
    assert json.loads(out)["plans"][0]["cost"] == 2_454_000
    assert (tmp_path / "all.zip").stat().st_size > 1e6


def test_it_starts_the_app_on_a_solved_map(blank_tab, tmp_path):
    server = Server(tmp_path, [COMMAND]).start()
    try:
        expect(blank_tab.open(server.url, solved=False).headline).to_contain_text("charge points")
        blank_tab.press("The paper's Hong Kong")
        expect(blank_tab.headline).to_contain_text("HK$ 17,146")
        assert "Tai Po" in numerals(blank_tab.map)
    finally:
        server.kill()
