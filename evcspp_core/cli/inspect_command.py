"""``evcspp inspect``."""

import argparse
import json
from typing import Any

from evcspp_core.charging.recipe import CENSUS_ROLES
from evcspp_core.cli.table_flags import naming_flags, read_options
from evcspp_core.errors import InputError
from evcspp_core.inputs.columns.roles import FIGURES, PLAIN_FIGURES, candidates
from evcspp_core.inputs.rows.settling import settled_records
from evcspp_core.inputs.rows.table_files import choose_columns, open_table, read_rows
from evcspp_core.places.site import SITE_FIGURES
from evcspp_core.text import format_number


def run(options: argparse.Namespace) -> int:
    how = read_options(options, "")
    with naming_flags(""):
        table = open_table(options.file, how)
        chosen = [role for role in FIGURES if role not in PLAIN_FIGURES and how.columns.get(role)]
        columns = choose_columns(table, how, chosen)
        rivals = [
            column for column in candidates(table, "demand") if column not in columns.values()
        ]
        figures: list[str] = [role for role in (*SITE_FIGURES, *CENSUS_ROLES) if role in columns]
        figures += ["demand"] if "demand" in columns or rivals else []
        reading = read_rows(table, how, figures)
    try:
        _, notes = settled_records(reading, how)
    except InputError as question:  # it would stop a solve, but here the reading is the answer
        notes = [str(question)]
    report: dict[str, Any] = {
        "rows": len(reading.records),
        "sum": reading.total(reading.count) if reading.count else None,
        "set_aside": [
            {"row": s.row, "label": s.label, "reason": s.reason} for s in reading.set_aside
        ],
        "filtered_out": reading.filtered_out,
        "sheet": table.grid.sheet,
        "header_rows": table.header_rows,
        "columns": {
            role: {"number": c + 1, "heading": table.title(c)}
            for role, c in reading.columns.items()
        },
        "notes": reading.notes + notes,
    }
    print(json.dumps(report, indent=2) if options.json else _as_text(report))
    return 0


def _as_text(report: dict[str, Any]) -> str:
    total = "" if report["sum"] is None else f", adding up to {format_number(report['sum'])}"
    lines = [f"{report['rows']:,} rows read{total}."]
    lines += [
        f"  {role}: column {c['number']}, {c['heading']}" for role, c in report["columns"].items()
    ]
    if report["filtered_out"]:
        lines.append(f"{report['filtered_out']:,} rows are outside the filter.")
    lines += [
        f"Row {s['row']} ({s['label'][:60]}) is set aside. {s['reason']}"
        for s in report["set_aside"]
    ]
    return "\n".join(lines + report["notes"])
