"""Plan your own city."""

from evcspp_core.web.frame import open_page
from evcspp_core.web.start.steps import show_start

show_start(open_page())
