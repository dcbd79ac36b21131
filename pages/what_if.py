"""What changes if...?"""

from evcspp_core.web.common.solve_status import solved_or_wait
from evcspp_core.web.common.title_bar import show_sections
from evcspp_core.web.frame import open_page
from evcspp_core.web.what_if.budget_section import show_budget
from evcspp_core.web.what_if.gains_section import show_gains
from evcspp_core.web.what_if.grid_section import show_grid
from evcspp_core.web.what_if.own_plan_section import show_own_plan
from evcspp_core.web.what_if.scenarios_section import show_scenarios
from evcspp_core.web.what_if.travel_section import show_travel
from evcspp_core.web.what_if.why_section import show_why
from evcspp_core.web.what_if.years_section import show_years

SECTIONS = {
    "Years": show_years,
    "Who gains": show_gains,
    "Distances": show_grid,
    "Scenarios": show_scenarios,
    "Budget": show_budget,
    "Shorter trips": show_travel,
    "Why this site?": show_why,
    "Check my plan": show_own_plan,
}

session = open_page()
first = "Years" if session.study.chargers else "Distances"
section = show_sections(session, "what_if", list(SECTIONS), first)
SECTIONS[section](session, solved_or_wait(session))
