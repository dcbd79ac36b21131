"""A short Word report, with real headings and tables."""

import io
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Inches, Pt

from evcspp_core.analysis.outcome import Outcome, share_met
from evcspp_core.display import sentences, tables
from evcspp_core.display.access_sentences import describe_access
from evcspp_core.display.demand_steps import (
    CHARGER_HEADINGS,
    STEP_HEADINGS,
    charger_rows,
    demand_steps,
)
from evcspp_core.display.points_sentences import BUSY_MEANS, busy
from evcspp_core.display.provenance import MOST_FAR_NAMES, caveats_of, credits_of, describe_left_out
from evcspp_core.display.why_table import why_headings, why_rows
from evcspp_core.exports.document import Document
from evcspp_core.exports.export_options import PAGES
from evcspp_core.exports.printing.charts import access_chart
from evcspp_core.exports.printing.page import drawing, save
from evcspp_core.exports.printing.print_map import map_figure
from evcspp_core.exports.safe_text import printable
from evcspp_core.study.study import Study
from evcspp_core.text import count, format_number, percent, titled

_MARGIN_INCHES = 0.9
_PAPER = (
    "Model: Lam, Leung and Chu, “Electric Vehicle Charging Station Placement: Formulation, "
    "Complexity, and Solutions”"
)


def word_report(document: Document) -> bytes:
    outcome, study = document.outcome, document.outcome.study
    page = "letter-portrait" if document.options.page.startswith("letter") else "a4-portrait"
    report = _Writer(document.title, PAGES[page])
    report.section(
        "Recommendation",
        [
            *sentences.recommendation(outcome),
            f"Coverage rule: {sentences.coverage_rule(study)}",
            *(
                text
                for text in caveats_of(study)
                if text not in describe_left_out(study) or not outcome.best
            ),
        ],
    )
    if outcome.access:
        report.section("Access", [describe_access(outcome)])
        report.picture(
            access_chart(study, outcome.access, ".png"),
            f"Share of demand by length of {study.settings.trip}",
        )
    report.section("Map")
    with drawing(document.scene.texts):
        png = save(map_figure(document.scene, report.full_page), ".png")
    report.picture(png, f"Map. {sentences.headline(outcome)}")
    if outcome.stations and study.chargers:
        _sized_stations(report, outcome)
    elif outcome.stations:
        _stations(report, document)
    if answers := why_rows(outcome):
        report.section(
            "Why these sites",
            [f"Each line solves the study again with one change. {sentences.describe_aims(study)}"],
        )
        report.table(why_headings(study), answers, numbers=())
    if not study.chargers and (rows := tables.method_rows(outcome)):
        report.section(
            "Methods compared", ["The numerals on the map name the methods that chose each site."]
        )
        report.table(tables.method_headings(study), rows, numbers=(1, 2, 3, 4))
    if document.scenarios:
        _scenarios(report, document)
    _demand_and_chargers(report, study)
    _far_places(report, study)
    report.section("Assumptions and sources")
    report.paragraphs([*sentences.assumptions(study), *credits_of(study), _PAPER], "List Bullet")
    return report.finish()


def _stations(report: "_Writer", document: Document) -> None:
    units = document.outcome.study.units
    report.section(
        "Stations",
        ["The last column says what would follow if that station alone were out of service."],
    )
    rows = []
    for station in tables.stations_table(document.outcome).to_dict("records"):
        name, capacity = station["name"], format_number(station["capacity"])
        if station["status"] != "candidate":
            name += f" ({station['status']})"
        if "load" in station:
            capacity = f"{format_number(station['load'])} of {capacity}"
        effects = []
        if station["outage_demand_lost"] > 0:
            effects.append(f"{format_number(station['outage_demand_lost'])} unmet")
        if station["outage_splits_network"]:
            effects.append("network splits")
        rows.append((name, format_number(station["cost"]), capacity, "; ".join(effects) or "none"))
    size = titled("Load" if document.outcome.allocation else "Capacity", units.demand)
    report.table(("Station", titled("Cost", units.cost), size, "Outage"), rows, numbers=(1, 2))


def _sized_stations(report: "_Writer", outcome: Outcome) -> None:
    study, rows = outcome.study, []
    for index, station in outcome.equipment.stations.items():
        site = study.sites[index]
        name = f"{site.name} ({site.status})" if site.is_fixed else site.name
        figures = station.new_points, station.points, station.point_kw, station.kw, station.cost
        rows.append((name, *map(format_number, figures), busy(outcome.busy(index))))
    report.section("Stations", [f"{sentences.describe_outages(outcome)} {BUSY_MEANS}"])
    cost = titled("Cost", study.units.cost)
    header = "Station", "New points", "All points", "kW a point", "kW in all", cost, "Busy"
    report.table(header, rows, numbers=range(1, 7))


def _demand_and_chargers(report: "_Writer", study: Study) -> None:
    if study.recipe:
        report.section("How demand is worked out", ["The figures are for all districts together."])
        report.table(STEP_HEADINGS, demand_steps(study), numbers=(1,))
    if study.chargers:
        report.section("Chargers", [f"The usual charger has {study.chargers.usual.name}."])
        report.table(CHARGER_HEADINGS, charger_rows(study), numbers=(2,))


def _far_places(report: "_Writer", study: Study) -> None:
    """A table, if there are more than the recommendation could name."""
    far = tables.far_places_table(study).to_numpy().tolist()
    if len(far) > MOST_FAR_NAMES:
        report.section("Places far from the roads")
        rows = [(name, kind, study.units.length(km)) for name, kind, km in far]
        report.table(("Place", "Kind", "Gap"), rows, numbers=(2,))


def _scenarios(report: "_Writer", document: Document) -> None:
    rows = []
    for name, outcome in document.scenarios.items():
        cost = stations = met = trip = "–"
        if outcome.best:
            cost = outcome.study.units.money(outcome.best.cost or 0)
            stations = sentences.describe_count(outcome.station_count)
            if outcome.study.chargers:
                stations += f", {count(outcome.equipment.new_points, 'new point')}"
            met = percent(share_met(outcome.study, outcome.best.demand_met))
        if outcome.best and outcome.best.travel_km is not None:
            trip = outcome.study.units.length(outcome.best.travel_km)
        settings = sentences.describe_scenario(outcome.study)
        rows.append((name, settings, cost, stations, met, trip, sentences.verdict(outcome)))
    report.section("Scenarios")
    report.table(
        ("Scenario", "Settings", "Cost", "Stations", "Met", "Trip", "Status"), rows, numbers=(4, 5)
    )


class _Writer:
    def __init__(self, title: str, inches: tuple[float, float]) -> None:
        self._word = word = docx.Document()
        self._width = inches[0] - 2 * _MARGIN_INCHES
        self.full_page = self._width, inches[1] - 2 * _MARGIN_INCHES - 0.7  # under a heading
        page = word.sections[0]
        page.page_width, page.page_height = map(Inches, inches)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Inches(
            _MARGIN_INCHES
        )
        word.styles["Normal"].font.name, word.styles["Normal"].font.size = "Calibri", Pt(10.5)
        about = word.core_properties
        about.title, about.author, about.comments = printable(title)[:255], "", ""
        about.created = about.modified = datetime.now(UTC)
        word.add_heading(printable(title), 0)

    def section(self, heading: str, texts: Iterable[str] = ()) -> None:
        self._word.add_heading(heading, 1)
        self.paragraphs(texts)

    def paragraphs(self, texts: Iterable[str], style: str | None = None) -> None:
        for text in texts:
            self._word.add_paragraph(printable(text), style)

    def picture(self, png: bytes, description: str) -> None:
        picture = self._word.add_picture(io.BytesIO(png), width=Inches(self._width))
        picture._inline.docPr.set("descr", printable(description))  # for screen readers
        self._word.paragraphs[-1].alignment = WD_ALIGN_PARAGRAPH.CENTER

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[str]], numbers: Collection[int]
    ) -> None:
        table = self._word.add_table(0, len(header), "Light List Accent 1")
        shares = [1 if column in numbers else 2 for column in range(len(header))]
        table.autofit = False
        for grid_column, share in zip(table.columns, shares, strict=True):
            grid_column.width = Inches(self._width * share / sum(shares))
        for texts in (header, *rows):
            row = table.add_row()
            row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.text = printable(text)
                if column in numbers:
                    cell.paragraphs[0].alignment = WD_ALIGN_PARAGRAPH.RIGHT
        table.rows[0]._tr.get_or_add_trPr().append(
            OxmlElement("w:tblHeader")
        )  # repeats on each page

    def finish(self) -> bytes:
        self._word.save(buffer := io.BytesIO())
        return buffer.getvalue()
