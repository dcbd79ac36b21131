"""A short Word report, with real headings and tables."""

import io
from collections.abc import Collection, Iterable, Sequence
from datetime import UTC, datetime

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.shared import Inches, Pt

from evcspp_core.analysis.worth import HEADINGS, answer_rows
from evcspp_core.exports import prose, tables
from evcspp_core.exports.cells import printable
from evcspp_core.exports.document import Document
from evcspp_core.exports.options import PAGES
from evcspp_core.exports.printing.charts import access_chart
from evcspp_core.exports.printing.print_map import map_figure
from evcspp_core.exports.printing.sheet import drawing, save
from evcspp_core.model.reasons import format_number
from evcspp_core.study.units import titled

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
            *prose.recommendation(outcome),
            f"Coverage rule: {prose.coverage_rule(study)}",
            *study.caveats,
        ],
    )
    if outcome.access:
        report.section("Access", [prose.describe_access(outcome)])
        report.picture(
            access_chart(study, outcome.access, ".png"), "Share of demand by length of drive"
        )
    report.section("Map")
    with drawing(document.scene.texts):
        png = save(map_figure(document.scene, report.full_page), ".png")
    report.picture(png, f"Map. {prose.headline(outcome)}")
    if outcome.stations:
        _stations(report, document)
    if answers := answer_rows(outcome):
        report.section("Why these sites", ["Each line solves the study again with one change."])
        report.table(HEADINGS, answers, numbers=())
    if rows := tables.method_rows(outcome):
        report.section(
            "Methods compared", ["The numerals on the map name the methods that chose each site."]
        )
        report.table(tables.METHOD_HEADINGS, rows, numbers=(1, 2, 3))
    if document.scenarios:
        _scenarios(report, document)
    report.section("Assumptions and sources")
    report.paragraphs([*prose.assumptions(study), *study.credits, _PAPER], "List Bullet")
    return report.finish()


def _stations(report: "_Writer", document: Document) -> None:
    units = document.outcome.study.units
    report.section(
        "Stations",
        ["The last column says what would follow if that station alone were out of service."],
    )
    rows = []
    for station in tables.stations_table(document.outcome).to_dict("records"):
        effects = [f"{format_number(station['outage_demand_lost'])} unmet"] * (
            station["outage_demand_lost"] > 0
        )
        effects += ["network splits"] * station["outage_splits_network"]
        name = station["name"] + f" ({station['status']})" * (station["status"] != "candidate")
        rows.append(
            (
                name,
                format_number(station["cost"]),
                (f"{format_number(station['load'])} of " if "load" in station else "")
                + format_number(station["capacity"]),
                "; ".join(effects) or "none",
            )
        )
    report.table(
        (
            "Station",
            titled("Cost", units.cost),
            titled("Load" if document.outcome.allocation else "Capacity", units.demand),
            "Outage",
        ),
        rows,
        numbers=(1, 2),
    )


def _scenarios(report: "_Writer", document: Document) -> None:
    rows = []
    for scenario, (name, outcome) in zip(
        document.study.scenarios, document.scenarios.items(), strict=True
    ):
        best, units = outcome.best, outcome.study.units
        figures = (units.money(best.cost or 0), f"{len(best.stations):,}") if best else ("–", "–")
        rows.append((name, prose.describe_scenario(scenario, units), *figures, outcome.verdict))
    report.section("Scenarios")
    report.table(("Scenario", "Settings", "Cost", "Stations", "Status"), rows, numbers=(2, 3))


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
