"""What a planner turns between one solve and the next."""

import math
from dataclasses import dataclass

from evcspp_core.errors import InputError
from evcspp_core.methods.catalogue import DEFAULT_METHOD, METHODS, find_method


@dataclass(frozen=True, kw_only=True)
class Settings:
    range_km: float = 10.0
    alpha: float = 0.6
    methods: tuple[str, ...] = (DEFAULT_METHOD,)
    time_limit: float = 60.0
    seed: int = 0
    shared_capacity: bool = False
    budget: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.range_km < math.inf:
            raise InputError(f"D is {self.range_km:g} km. Give a distance above 0.")
        if not 0 < self.alpha <= 1:
            raise InputError(f"Alpha is {self.alpha:g}. Give a share above 0 and at most 1.")
        if not 0 <= self.time_limit < math.inf:
            raise InputError(f"The time limit is {self.time_limit:g} s. Give 0 or more seconds.")
        if self.budget is not None and not 0 <= self.budget < math.inf:
            raise InputError(f"The budget is {self.budget:g}. Give 0 or more, or none.")
        try:
            chosen = {find_method(name) for name in self.methods}
        except ValueError as error:
            raise InputError(str(error)) from None
        if not chosen:
            raise InputError("No method is chosen. Keep at least one.")
        object.__setattr__(self, "methods", tuple(m.name for m in METHODS if m in chosen))

    @property
    def reach_km(self) -> float:
        return self.alpha * self.range_km

    @property
    def applicable_methods(self) -> tuple[str, ...]:
        if self.budget is None:
            return self.methods
        return tuple(method.name for method in METHODS if method.takes_budget)
