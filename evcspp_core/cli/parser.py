"""The commands and their flags. Each command has a module of its own."""

import argparse
from pathlib import Path

from evcspp_core.charging.chargers import CHARGER_FIGURES
from evcspp_core.charging.recipe import ASSUMPTIONS
from evcspp_core.cli.setting_flags import add_flags, add_setting_flags
from evcspp_core.exports.export_options import EXTENTS, PAGES, SHADINGS
from evcspp_core.finding.kinds import CANDIDATE_KINDS
from evcspp_core.places.site import SITE_FIGURES


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command and flag."""
    parser = argparse.ArgumentParser(
        prog="evcspp",
        description="Plan where to build charging stations. With no command, start the app.",
        epilog="Exit status: 0 a plan was found, 1 none was, 2 bad input.",
        allow_abbrev=False,
    )
    parser.set_defaults(command="app")
    parser.add_argument(
        "--port", type=int, metavar="N", help="default: the first free one from 8501"
    )
    parser.add_argument(
        "--host", metavar="ADDRESS", help="address to listen on (default: 127.0.0.1)"
    )
    parser.add_argument(
        "--public-host",
        action="append",
        metavar="NAME",
        help="the name by which visitors reach the app through a proxy; each then has their own "
        "studies; may be repeated",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(command=name)
        return sub

    solve = command("solve", "find the cheapest plan")
    _add_study_flags(solve)
    add_setting_flags(solve)
    solve.add_argument(
        "--why", action="store_true", help="also work out the best plan without each station"
    )
    _add_group_flags(solve).add_argument(
        "--who-gains", action="store_true", help="print it; the other flags here do so too"
    )
    _add_json_flag(solve)
    _add_export_flags(solve)

    rollout = command("rollout", "find what to build in each of several years")
    _add_year_flags(rollout)
    _add_study_flags(rollout)
    add_setting_flags(rollout, but=("methods",))
    _add_group_flags(rollout)
    _add_json_flag(rollout)
    _add_export_flags(rollout)

    sweep = command("sweep", "find the cheapest plan over a grid of D and alpha")
    _add_study_flags(sweep)
    sweep.add_argument("--range-km", dest="ranges_km", metavar="D,D,...")
    sweep.add_argument("--alpha", dest="alphas", metavar="A,A,...")
    sweep.add_argument("--walk-km", dest="walks_km", metavar="KM,KM,...", help="instead of alphas")
    add_setting_flags(sweep, but=("range_km", "alpha", "walk_km", "methods"))
    _add_json_flag(sweep)
    sweep.add_argument(
        "--export",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="the heat map, as .png, .svg or .pdf",
    )

    distances = command(
        "distances", "print the driving km between sites, from row to column, as CSV"
    )
    distances.add_argument(
        "--sites", type=Path, metavar="FILE", required=True, help="name, lat, lon"
    )
    distances.add_argument(
        "--walk-km", type=float, metavar="KM", help="print walks instead, and inf beyond this"
    )
    _add_road_flags(distances)
    _add_table_flags(distances, "", "the table")
    _add_reading_flags(distances)

    inspect = command("inspect", "show how a table is read")
    inspect.add_argument("file", type=Path, metavar="FILE")
    _add_json_flag(inspect)
    _add_table_flags(inspect, "", "the table")
    _add_reading_flags(inspect)
    return parser


def _add_year_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("years (default: the study's own)")
    group.add_argument("--years", metavar="YEAR,YEAR", help="up to ten")
    demand = group.add_mutually_exclusive_group()
    demand.add_argument("--ev-shares", metavar="SHARE,SHARE", help="each year's electric share")
    demand.add_argument("--growth", metavar="X,X", help="or what its demand is multiplied by")
    group.add_argument("--targets", metavar="SHARE,SHARE", help="a blank one is the study's")
    group.add_argument(
        "--budgets", metavar="COST,COST", help="each year's new money; what is left is carried over"
    )


def _add_group_flags(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("who gains")
    group.add_argument(
        "--group", action="append", metavar="COLUMN", help="counts a group; may be repeated"
    )
    group.add_argument("--area", metavar="COLUMN", help="names each district's larger area")
    group.add_argument(
        "--weight",
        action="append",
        metavar="NAME=X",
        help="a group's column or an area counts X times when the budget is short; may be repeated",
    )
    return group


def _add_export_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--export",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="write a file, in the format of its ending; may be repeated",
    )
    look = parser.add_argument_group("exported maps")
    look.add_argument("--title", help="default: the study's name")
    look.add_argument("--page", choices=PAGES, help="default: a4")
    look.add_argument("--shading", choices=SHADINGS, help="of the districts (default: drive)")
    look.add_argument("--extent", choices=EXTENTS, help="default: places")


def _add_study_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    group.add_argument("study", nargs="?", type=Path, metavar="STUDY_FILE", help="a .evcspp file")
    group.add_argument("--scenario", metavar="NAME", help="one of that study's scenarios")
    group.add_argument("--example", choices=["hong-kong", "coquimbo", "coquimbo-points"])
    group.add_argument(
        "--sites",
        type=Path,
        metavar="FILE",
        help=", ".join(["name, lat, lon", *SITE_FIGURES, "status"]),
    )
    group.add_argument(
        "--districts",
        type=Path,
        metavar="FILE",
        help="name, lat, lon, and demand or census counts (default: the sites carry demand)",
    )
    group.add_argument(
        "--far-points",
        choices=["keep", "drop"],
        help="places over 2 km from a road (default: keep)",
    )
    group.add_argument(
        "--existing", type=Path, metavar="FILE", help="a register of today's chargers"
    )
    group.add_argument(
        "--find-sites",
        type=lambda text: [kind.strip() for kind in text.split(",")],
        metavar="KIND,KIND",
        help=f"take candidates from the roads' OpenStreetMap source: {', '.join(CANDIDATE_KINDS)}",
    )
    group.add_argument("--find-chargers", action="store_true", help="take today's chargers from it")
    group.add_argument(
        "--clip-km",
        type=float,
        metavar="KM",
        help="leave out sites this far from every district; inf keeps all",
    )
    group.add_argument(
        "--boundaries",
        type=Path,
        metavar="FILE",
        help="areas to join a table without coordinates to",
    )
    group.add_argument(
        "--demand-factor", type=float, metavar="X", help="multiplies every district's demand"
    )
    for name, figure in SITE_FIGURES.items():
        group.add_argument(
            f"--default-{name}".replace("_", "-"),
            type=float,
            metavar="X",
            help=f"the {figure.label.lower()} of sites that have none",
        )
    group.add_argument(
        "--recipe",
        action="store_true",
        help="the paper's: cost = income, capacity = 10^6 / density",
    )
    source = _add_road_flags(parser)
    source.add_argument(
        "--distances", type=Path, metavar="FILE", help="your own table, square or long"
    )
    source.add_argument(
        "--straight-lines", type=float, metavar="FACTOR", help="estimate: straight lines times this"
    )
    group.add_argument("--distance-unit", choices=["km", "m", "miles"], help="of --distances")
    group.add_argument(
        "--distance-sheet", metavar="NAME", help="of --distances, if --sheet is for --districts"
    )
    group.add_argument(
        "--between-sites",
        choices=["waive", "estimate"],
        help="if --distances has none between sites",
    )
    group.add_argument(
        "--shared-ids",
        choices=["district-site", "site-district", "same"],
        help="if a site and a district share a label in --distances: from which to which it runs",
    )
    group.add_argument(
        "--zero-distances",
        choices=["no-route", "use-other", "estimate", "keep"],
        help="what a 0 between distant places means in --distances",
    )
    group.add_argument(
        "--missing-direction",
        choices=["no-route", "use-other"],
        help="what a pair with a figure for only one direction means in --distances",
    )
    _add_charging_flags(parser)
    _add_table_flags(parser, "", "--districts")
    for prefix, table in (
        ("site-", "--sites"),
        ("existing-", "--existing"),
        ("boundary-", "--boundaries"),
    ):
        _add_table_flags(parser, prefix, table)
    _add_reading_flags(parser)


def _add_charging_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("charge points (the figures are those of the usual charger)")
    group.add_argument(
        "--charger", type=float, metavar="KW", help="the usual charger: 7.4, 22, 50, 150 or another"
    )
    add_flags(group, (figure for name, figure in CHARGER_FIGURES.items() if name != "kw"))
    group.add_argument(
        "--currency", metavar="NAME", help="needs --exchange-rate, or --point-cost and --site-cost"
    )
    group.add_argument("--exchange-rate", type=float, metavar="X", help="what one US$ buys")
    add_flags(parser.add_argument_group("demand from a census"), ASSUMPTIONS.values())


def _add_road_flags(parser: argparse.ArgumentParser) -> argparse._MutuallyExclusiveGroup:
    group = parser.add_argument_group("roads")
    source = group.add_mutually_exclusive_group()
    source.add_argument(
        "--roads", type=Path, metavar="FILE", help="OpenStreetMap, GraphML or centre lines"
    )
    source.add_argument("--place", metavar="NAME", help="download this place's roads")
    group.add_argument(
        "--place-match", type=int, metavar="N", help="which match for --place (default: the first)"
    )
    group.add_argument("--road-layer", metavar="NAME", help="the layer with the centre lines")
    group.add_argument(
        "--direction-column",
        metavar="NAME",
        help="of centre lines: 1, -1 or 0 for both ways; or 'none'",
    )
    group.add_argument(
        "--class-column", metavar="NAME", help="of centre lines: the class of each road; or 'none'"
    )
    for flag, meaning in (
        ("--keep-roads", "that cars may drive through"),
        ("--drop-roads", "to leave out"),
    ):
        group.add_argument(
            flag,
            action="extend",
            type=lambda text: [name.strip() for name in text.split(",")],
            metavar="CLASS,CLASS",
            help=f"classes of road {meaning}",
        )
    return source


def _add_table_flags(parser: argparse.ArgumentParser, prefix: str, table: str) -> None:
    group = parser.add_argument_group(f"reading {table}")
    group.add_argument(f"--{prefix}sheet", metavar="NAME", help="the sheet or layer")
    group.add_argument(
        f"--{prefix}column",
        action="append",
        metavar="[ROLE=]COLUMN",
        help="a heading or number; the role is demand unless named",
    )
    group.add_argument(
        f"--{prefix}where",
        action="append",
        metavar="COLUMN=A,B",
        help="keep only these rows; * is a wildcard",
    )
    group.add_argument(f"--{prefix}header-row", type=int, metavar="N", help="the header's last row")
    group.add_argument(
        f"--{prefix}keep-row",
        action="append",
        type=int,
        metavar="N",
        help="put back a row taken for a total",
    )


def _add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading any table")
    group.add_argument(
        "--swap",
        choices=["yes", "no", "rows", "drop"],
        help="swap latitude and longitude; or swap or drop just the rows that look swapped",
    )
    group.add_argument(
        "--duplicates", choices=["number", "first", "add"], help="for names that repeat"
    )
    group.add_argument(
        "--bad-rows", choices=["skip"], help="leave out rows that cannot be read or joined"
    )
    group.add_argument("--encoding", help="such as cp1252 or big5")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument(
        "--crs", help="of files that have none and are not in degrees, such as EPSG:2326"
    )


def _add_json_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
