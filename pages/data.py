"""What is the plan based on?"""

from evcspp_core.web.common.messages import show_messages
from evcspp_core.web.common.title_bar import show_sections
from evcspp_core.web.data.sections import show_list, show_roads
from evcspp_core.web.data.studies import show_studies
from evcspp_core.web.frame import open_page

session = open_page()
section = show_sections(session, "data", ["Studies", "Districts", "Sites", "Roads"])
show_messages(session)

if section == "Studies":
    show_studies(session)
elif section == "Roads":
    show_roads(session)
else:
    show_list(session, "sites" if section == "Sites" else "districts")
