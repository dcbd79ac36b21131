"""What changes if...?"""

from evcspp_core.web.shell import open_page, show_sections
from evcspp_core.web.solving import solved_or_wait
from evcspp_core.web.what_if.budget import show_budget
from evcspp_core.web.what_if.grid import show_grid
from evcspp_core.web.what_if.own_plan import show_own_plan
from evcspp_core.web.what_if.scenarios import show_scenarios
from evcspp_core.web.what_if.worth import show_worth

SECTIONS = {
    "D and alpha": show_grid,
    "Scenarios": show_scenarios,
    "Budget": show_budget,
    "Why this site?": show_worth,
    "Check my plan": show_own_plan,
}

workspace = open_page()
section = show_sections(workspace, "what_if", list(SECTIONS))
SECTIONS[section](workspace, solved_or_wait(workspace))
