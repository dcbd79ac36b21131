"""Find the cheapest charging stations that serve every district and form one drivable network.

The names exported here are the public interface. Everything below them may change.
"""

from evcspp_core.methods import solve
from evcspp_core.model.plan import Plan
from evcspp_core.model.problem import Problem

__all__ = ["Plan", "Problem", "solve"]
