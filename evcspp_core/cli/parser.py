"""The commands and their flags. Each command is run by the module of its name."""

import argparse
from pathlib import Path


def build_parser() -> argparse.ArgumentParser:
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
        "--host", default="127.0.0.1", help="address to listen on (default: %(default)s)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(command=name)
        return sub

    solve = command("solve", "find the cheapest plan")
    _add_study_flags(solve)
    solve.add_argument("--range-km", type=float, metavar="D", help="longest drive between stations")
    solve.add_argument(
        "--alpha", type=float, metavar="A", help="farthest drive to charge, as a share of D"
    )
    solve.add_argument(
        "--method",
        action="append",
        metavar="NAME",
        help="a name, a numeral or 'all'; may be repeated",
    )
    _add_solver_flags(solve)
    return parser


def _add_study_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    group.add_argument("--example", choices=["hong-kong", "coquimbo"])
    group.add_argument(
        "--sites", type=Path, metavar="FILE", help="name, lat, lon, cost, capacity, status"
    )
    group.add_argument(
        "--districts",
        type=Path,
        metavar="FILE",
        help="name, lat, lon, demand (default: the sites carry demand)",
    )
    group.add_argument("--roads", type=Path, metavar="FILE", help="a road network")


def _add_solver_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit", type=float, metavar="S", help="seconds for each solve (default: 60)"
    )
    parser.add_argument(
        "--seed", type=int, metavar="N", help="for the random searches (default: 0)"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")
    parser.add_argument(
        "--export",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="write a file, in the format of its ending; may be repeated",
    )
