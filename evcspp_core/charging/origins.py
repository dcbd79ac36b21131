"""Where a figure comes from, which every page and report says beside it."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Origin:
    kind: Literal["Sourced", "Your input", "Illustrative"]
    source: str = ""

    def __str__(self) -> str:
        return f"{self.kind}: {self.source}" if self.source else self.kind


OWN = Origin("Your input")
ILLUSTRATIVE = Origin("Illustrative")
ICCT = "ICCT, EV CHARGE model v1.2"
