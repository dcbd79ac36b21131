"""CSV and xlsx, in which no text ever becomes a formula."""

import io

import pandas as pd
import xlsxwriter

from evcspp_core.exports import prose, tables
from evcspp_core.exports.cells import printable, spreadsheet_text
from evcspp_core.exports.document import Document


def stations_csv(document: Document) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    outcome = document.outcome
    table = tables.stations_table(outcome).assign(
        notes=" ".join([*prose.capacity_warning(outcome), *outcome.study.caveats])
    )
    table = table.map(lambda cell: spreadsheet_text(cell) if isinstance(cell, str) else cell)
    return table.to_csv(index=False, lineterminator="\r\n", float_format="%.12g").encode(
        "utf-8-sig"
    )


def workbook(document: Document) -> bytes:
    outcome = document.outcome
    sheets = {
        "Summary": _summary(document),
        "Stations": tables.stations_table(outcome),
        "Districts": tables.districts_table(outcome),
        "Methods": tables.methods_table(outcome),
        "Settings": _settings(document),
    }
    if outcome.allocation:
        sheets["Allocation"] = tables.allocation_table(outcome)
    options = {
        "in_memory": True,
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "nan_inf_to_errors": True,
    }
    with xlsxwriter.Workbook(buffer := io.BytesIO(), options) as book:
        heading = book.add_format({"bold": True, "bottom": 1})
        wrapping = book.add_format({"text_wrap": True, "align": "left", "valign": "top"})
        for name, table in sheets.items():
            sheet, style = book.add_worksheet(name), wrapping if "value" in table else None
            sheet.write_row(0, 0, list(table.columns), heading)
            for row, cells in enumerate(table.astype(object).to_numpy().tolist(), 1):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, printable(cell), style)
                    elif not pd.isna(cell):
                        sheet.write(row, column, cell, style)
            sheet.freeze_panes(1, 0)
            sheet.autofit(600)
    return buffer.getvalue()


def _summary(document: Document) -> pd.DataFrame:
    outcome = document.outcome
    rows: list[tuple[str, object]] = [("Study", document.title), ("Status", outcome.verdict)]
    if best := outcome.best:
        rows += [
            ("Cost", best.cost),
            ("Stations", len(best.stations)),
            ("Demand met", best.demand_met),
        ]
    if access := outcome.access:
        drives = {
            "Mean": access.mean_km,
            "90th percentile": access.p90_km,
            "Longest": access.km[access.worst],
        }
        rows += [(f"{name} drive, km", round(float(km), 3)) for name, km in drives.items()]
    rows += [("Recommendation", text) for text in prose.recommendation(outcome)]
    rows += [("Note", text) for text in outcome.study.caveats]
    return pd.DataFrame(rows, columns=["item", "value"])


def _settings(document: Document) -> pd.DataFrame:
    study = document.outcome.study
    settings = study.settings
    rows = [
        ("Longest drive between stations (D), km", settings.range_km),
        ("Alpha", settings.alpha),
        ("Farthest drive to charge, km", settings.reach_km),
        ("Coverage rule", prose.coverage_rule(study)),
        ("Budget", "none" if settings.budget is None else settings.budget),
        ("Distances", study.distance_source),
        ("Unit of cost", study.units.cost),
        ("Unit of demand and capacity", study.units.demand),
        ("Time limit, s", settings.time_limit),
        ("Seed", settings.seed),
        *(("Source", credit) for credit in study.credits),
    ]
    return pd.DataFrame(rows, columns=["item", "value"])
