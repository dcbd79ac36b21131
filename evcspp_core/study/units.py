"""The units that a study's figures are shown in."""

from dataclasses import dataclass

from evcspp_core.model.reasons import format_number


@dataclass(frozen=True, kw_only=True)
class Units:
    """Labels for cost and demand, which may be empty. Capacity is in the unit of demand."""

    cost: str = ""
    demand: str = ""

    def money(self, amount: float) -> str:
        return f"{self.cost} {format_number(amount)}".strip()

    def quantity(self, amount: float) -> str:
        return f"{format_number(amount)} {self.demand}".strip()

    def length(self, km: float) -> str:
        return f"{format_number(round(km, 1 if km >= 10 else 2))} km"
