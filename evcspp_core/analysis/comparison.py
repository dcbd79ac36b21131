"""One outcome beside another."""

from dataclasses import dataclass

from evcspp_core.analysis.outcome import Outcome


@dataclass(frozen=True)
class Comparison:
    baseline: Outcome
    other: Outcome

    def changes(self) -> dict[str, list[str]]:
        """The names of the stations that the other plan adds, keeps and drops."""
        before, after = (
            [s.name for s in outcome.stations] for outcome in (self.baseline, self.other)
        )
        return {
            "Added": [name for name in after if name not in before],
            "Kept": [name for name in after if name in before],
            "Dropped": [name for name in before if name not in after],
        }

    def figures(self) -> list[tuple[str, str, str, str]]:
        """Rows of a title, the baseline's figure, the other's, and the change."""
        units = self.other.study.units
        formats = {"Cost": units.money, "Stations": "{:,.0f}".format, "Demand met": units.quantity}
        before, after = _measures(self.baseline), _measures(self.other)
        rows = []
        for title in before | after:
            show, old, new = formats.get(title, units.length), before.get(title), after.get(title)
            change = ""
            if old is not None and new is not None:
                change = (
                    "none"
                    if show(old) == show(new)
                    else f"{'+' if new > old else '−'}{show(abs(new - old))}"
                )
            rows.append(
                (
                    title,
                    "–" if old is None else show(old),
                    "–" if new is None else show(new),
                    change,
                )
            )
        return rows


def _measures(outcome: Outcome) -> dict[str, float]:
    if (best := outcome.best) is None:
        return {}
    measures = {
        "Cost": best.cost or 0,
        "Stations": len(best.stations),
        "Demand met": best.demand_met,
    }
    if access := outcome.access:
        measures["Mean drive"] = access.mean_km
        measures["9 in 10 drive at most"] = access.p90_km
        measures["Longest drive"] = access.km[access.worst]
    return measures
