"""The units that a study's figures are shown in."""

from dataclasses import dataclass

from evcspp_core.geography import KM_PER_MILE
from evcspp_core.model.reasons import format_number


@dataclass(frozen=True, kw_only=True)
class Units:
    """Labels for cost and demand, which may be empty. Capacity is in the unit of demand."""

    cost: str = ""
    demand: str = ""
    miles: bool = False

    @property
    def distance(self) -> str:
        return "miles" if self.miles else "km"

    @property
    def km_per_unit(self) -> float:
        return KM_PER_MILE if self.miles else 1.0

    def money(self, amount: float) -> str:
        return f"{self.cost} {format_number(amount)}".strip()

    def quantity(self, amount: float) -> str:
        return f"{format_number(amount)} {self.demand}".strip()

    def length(self, km: float) -> str:
        value = km / self.km_per_unit
        return f"{format_number(round(value, 1 if value >= 10 else 2))} {self.distance}"

    def area(self, km2: float) -> str:
        return f"{km2 / self.km_per_unit**2:,.0f} {'square miles' if self.miles else 'km²'}"


def titled(title: str, unit: str) -> str:
    return f"{title}, {unit}" if unit else title
