from dataclasses import replace

from evcspp_core import solve
from evcspp_core.analysis.outcome import Outcome
from evcspp_core.exports.plan_scene import plan_scene
from evcspp_core.exports.web_map import html_page
from evcspp_core.inputs.places import SiteStatus
from evcspp_core.study.editing import change_site
from evcspp_core.study.examples import load_example
from tests.browser.driver import numerals
from tests.cases import AWKWARD_NAMES


def test_names_stay_text_in_the_html_file(blank_tab, tmp_path):
    title = " ".join(AWKWARD_NAMES)
    study = replace(load_example("hong-kong"), name=title)
    for site, name in zip(study.sites, AWKWARD_NAMES, strict=False):
        study = change_site(study, site.name, name=name, status=SiteStatus.REQUIRED)
    path = tmp_path / "map.html"
    path.write_bytes(html_page(plan_scene(Outcome(study, (solve(study.problem()),)))))

    page = blank_tab.page
    page.on("console", lambda message: blank_tab.faults.append(message.text))
    page.goto(path.as_uri())
    assert set(AWKWARD_NAMES) <= set(numerals(page))
    assert page.title() == page.locator(".title strong").text_content() == title
    for name in AWKWARD_NAMES:
        page.get_by_label(name, exact=True).dispatch_event("click")
        assert page.locator(".leaflet-popup strong").last.text_content() == name
