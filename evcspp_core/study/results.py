"""The plans that a study keeps, tied to the exact input that they answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from evcspp_core.model.plan import Plan


@dataclass(frozen=True)
class Question:
    """What is the best plan without this site or, if ``insist``, with it? The site is an index."""

    site: int
    insist: bool


@dataclass(frozen=True, kw_only=True)
class Result:
    """All that has been worked out for one input.

    Attributes:
        fingerprint: That of the input. It is empty once the input is no longer known.
        site_ids: The ids of the input's sites. A site index in a plan is a position in these.
        plans: One for each method that ran.
        stopped: Whether the planner stopped the run.
        answers: The answers to "Why this site?".
    """

    fingerprint: str
    site_ids: tuple[str, ...]
    plans: tuple[Plan, ...] = ()
    stopped: bool = False
    answers: Mapping[Question, Plan] = field(default_factory=dict)


@dataclass(frozen=True)
class YearPlan:
    """A year's network within the year after it, and the plan for that year ``alone``."""

    year: int
    plan: Plan
    alone: Plan | None = None


@dataclass(frozen=True)
class Rollout:
    """The plans for a study's latest years, as far back as they were worked out.

    Attributes:
        fingerprint: The ``rollout_fingerprint`` of the study that they are for.
        stopped: Whether the run was cut short.
    """

    fingerprint: str
    years: tuple[YearPlan, ...]
    stopped: bool = False
