"""The commands, their flags and their help."""

import argparse
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pcsched_xl.file_tables import FILE_TABLES, Flags

_ABOUT = "Plan what a plant makes, on which line and in what order, from an Excel workbook."
_START = """\
to start:
  pcsched new plan.xlsm          make a workbook with an example in it
  pcsched optimise plan.xlsm     find the best plan; it goes to plan-plan.xlsm
  pcsched COMMAND --help         more about one command

exit status: 0 done, 1 no feasible plan, 2 bad input"""

_ON_A_BOOK = {
    "check": (
        "say what was understood of the data, and the open questions",
        "Read the data back in plain words, with no search: the open questions, one order worked "
        "through, each line's work against its hours, and what was left out. "
        'To check a plan of your own, use "pcsched score".',
    ),
    "optimise": (
        "find the best plan",
        "Find the best plan, starting from the one in the workbook. "
        "Ctrl-C stops the search and keeps the best plan so far.",
    ),
    "replan": (
        "bring the plan up to date, moving as little as possible",
        "Start from the workbook's plan, drop what is complete or gone, and fit in what is new. "
        "It gives up at most ReplanTolerance of the best fitness to move less work.",
    ),
    "day": (
        "start the day: read the files again, set Now and re-plan",
        "Import the files that the workbook remembers, set its Now cell to the clock or to "
        "--set Now=..., and re-plan. With no plan yet, it optimises.",
    ),
    "import": (
        "refresh the Orders table, or others, from files",
        "Put each file into the workbook's own table, keeping the columns that you typed, and "
        'remember the file and how it was read. The plan stays as it is, for "pcsched replan".',
    ),
    "undo": (
        "put back the tables and the plan from before the last change",
        "Put back what the last saved import or run changed. A second undo brings it all back. "
        "It changes the workbook which that run saved: BOOK, or BOOK-plan if that is the later.",
    ),
    "promise": (
        "give the earliest date for a new order",
        "Give the earliest date for a new order that makes no firm order later. "
        "If the workbook has no plan, one is found first.",
    ),
    "score": (
        "cut and score a plan of your own",
        "Cut a plan where it would pass a limit, score it, and list the rules that it breaks.",
    ),
    "pin": (
        "keep the changes on the sheet By line as pins",
        "Make the list on the sheet By line the plan, and put what was moved or marked there "
        "into Pins, so that later plans keep it.",
    ),
    "why": (
        "explain the workbook's plan",
        "Say which limits bind, and why each product is left out, short of demand or late.",
    ),
    "whatif": (
        "rank the gains from easing each limit",
        "Ease each limit in turn, search again, and rank the gains.",
    ),
    "frontier": (
        "list plans that trade profit against satisfaction",
        'List the plans that trade profit against satisfaction. "pcsched pick" takes up one.',
    ),
    "pick": (
        "make one of the frontier's plans the plan",
        'Make a plan from the Frontier sheet the plan. BOOK is what "pcsched frontier" wrote.',
    ),
    "risk": (
        "replay the plan with random delays and breakdowns",
        "Replay the workbook's plan with varying labour times and breakdowns. "
        "If the workbook has no plan, one is found first.",
    ),
    "study": (
        "repeat the paper's study of mutation and crossover rates",
        "Run the paper's algorithm ten times at each mutation and crossover rate. "
        "It runs its set number of generations, whatever TimeLimit says.",
    ),
}
_HOW_TO_READ = {
    "column": (
        "TABLE:HEADER=NAME",
        'read this column as one of ours, as in "routes:Operation Time=Labour (min)", or as Carry '
        "or Ignore",
    ),
    "skip": (
        "TABLE:HEADER=VALUE",
        'leave out the rows with this value, as in "orders:Status=Done"',
    ),
    "sheet": ("TABLE=SHEET", 'take a table from this sheet, as in "lines=Machine info"'),
}
#: The commands that save nothing unless they are told where.
ONLY_ANSWER = ("check", "score", "promise")
_WITH_A_SCHEDULE = ("optimise", "replan", "day", "score", "pin", "pick")
_SET_UP = {
    "install": "add the PCSched tab to Excel",
    "uninstall": "take the PCSched tab out of Excel",
    "doctor": "check each link between Excel and PCSched",
}


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Exits with status 2 and the usage if the arguments make no sense."""
    parser = _parser()
    arguments, rest = parser.parse_known_args(argv)
    if arguments.command is None and not rest:
        parser.print_help()
        parser.exit(2)
    if arguments.command == "score":  # argparse stops collecting genes at the first flag
        end = rest.index("--") if "--" in rest else len(rest)
        arguments.genes += [word for word in rest[:end] if word[:1] != "-"] + rest[end + 1 :]
        rest = [word for word in rest[:end] if word[:1] == "-"]
    if arguments.command == "promise" and not arguments.add and (arguments.name or arguments.by):
        parser.error("--name and --by go with --add")
    if rest:
        parser.error(f"unrecognised arguments: {' '.join(rest)}")
    return arguments


def files_of(arguments: argparse.Namespace) -> dict[str, Path]:
    """The files that were given, by their tables' names."""
    return {name: path for name in FILE_TABLES if (path := getattr(arguments, name.lower()))}


def flags_of(arguments: argparse.Namespace) -> Flags:
    return Flags(**{flag: getattr(arguments, flag) for flag in _HOW_TO_READ})


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pcsched",
        description=_ABOUT,
        epilog=_START,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pcsched {version('pcsched')}")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")

    def add(name: str, summary: str, about: str, **options: Any) -> argparse.ArgumentParser:
        command = commands.add_parser(
            name, help=summary, description=about, allow_abbrev=False, **options
        )
        command.set_defaults(command=name)
        return command

    new = add("new", "make a workbook", "Make a workbook. It never overwrites a file.")
    new.add_argument(
        "book", metavar="BOOK", type=Path, help="an .xlsm with buttons, or a macro-free .xlsx"
    )
    new.add_argument(
        "--example",
        choices=("paper", "plant", "orders", "shop", "jobs", "crews"),
        help="paper: its 50 products (the default); plant: units with every rule; "
        "orders: an order book on one line; shop: several lines, with routes; "
        "jobs: a job shop, with set-ups, waits and work under way; "
        "crews: a plant that is short of people and components",
    )
    _add_files(new)
    new.add_argument("--json", action="store_true", help="print one JSON object")
    for name, (summary, about) in _ON_A_BOOK.items():
        aliases = ["optimize"] if name == "optimise" else []
        _add_book_arguments(add(name, summary, about, aliases=aliases), name)
    for name, summary in _SET_UP.items():
        add(name, summary, f"{summary[0].upper()}{summary[1:]}.")
    return parser


def _add_book_arguments(command: argparse.ArgumentParser, name: str) -> None:
    command.set_defaults(genes=[], point=None, cluster=None, product=None, quantity=None, csv=None)
    command.set_defaults(finish_dates=None, add=False, name=None, by=None)
    command.add_argument("book", metavar="BOOK", type=Path, help="an .xlsx or .xlsm workbook")
    if name == "score":
        command.add_argument(
            "genes",
            metavar="GENE",
            nargs="*",
            help="a product or order, by name or row number, with @LINE if it has a choice of "
            "lines (default: the Chromosome row, or the sheet By line if that was changed)",
        )
    if name == "pick":
        command.add_argument(
            "point", metavar="NUMBER", type=int, help="the plan's number on the Frontier sheet"
        )
    if name == "promise":
        command.add_argument("product", metavar="PRODUCT", help="a name from the product table")
        command.add_argument("quantity", metavar="QUANTITY", help="how much of it is wanted")
        command.add_argument(
            "--add", action="store_true", help="add the order to the book and the plan, and save"
        )
        command.add_argument("--name", help='with --add: its name (default: "Promised 1" onwards)')
        command.add_argument(
            "--by",
            metavar="DATE",
            help="with --add: the date that was told, as its deadline (default: the earliest)",
        )
    default = "no workbook is written" if name in ONLY_ANSWER else "BOOK-plan.xlsx or .xlsm"
    default = "where the last change was saved" if name == "undo" else default
    where = command.add_mutually_exclusive_group()
    where.add_argument(
        "-o", "--output", metavar="OUT", type=Path, help=f"save here (default: {default})"
    )
    where.add_argument("--in-place", action="store_true", help="save into BOOK itself")
    if name == "undo":
        command.set_defaults(**dict.fromkeys(map(str.lower, FILE_TABLES)))
    else:
        _add_files(command)
    command.add_argument(
        "--set",
        metavar="NAME=VALUE",
        type=_override,
        action="append",
        default=[],
        help="use this value for a single-cell name and leave its cell alone, as in "
        "TimeLimit=60, Method=ga or Slots= (blank); may be repeated",
    )
    command.add_argument(
        "--json",
        action="store_true",
        help="print one JSON object; save only if -o or --in-place is given",
    )
    if name in _WITH_A_SCHEDULE:
        command.add_argument(
            "--csv", metavar="FILE", type=Path, help="also write the schedule to this CSV file"
        )
        command.add_argument(
            "--finish-dates",
            metavar="FILE",
            type=Path,
            help="also write each order's finish to this CSV file",
        )
    if name in ("whatif", "frontier", "risk", "study"):
        command.add_argument(
            "--cluster", metavar="ADDRESS", help="do the runs on this Dask scheduler"
        )


def _add_files(command: argparse.ArgumentParser) -> None:
    files = command.add_argument_group(
        "tables from files", "Each FILE is a CSV, TSV, .xlsx, .xlsm, .xls, .xlsb or .ods file."
    )
    for name, what in FILE_TABLES.items():
        files.add_argument(f"--{name.lower()}", metavar="FILE", type=Path, help=what)
    how = command.add_argument_group(
        "how to read the files",
        "Each may be repeated. The saved workbook remembers them, on the Columns sheet.",
    )
    for flag, (form, what) in _HOW_TO_READ.items():
        how.add_argument(f"--{flag}", metavar=form, action="append", default=[], help=what)


def _override(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f'"{text}" should be NAME=VALUE, as in TimeLimit=60')
    return name.strip(), value
