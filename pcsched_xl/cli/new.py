"""`pcsched new`: a workbook from an example, or from the planner's own files."""

import datetime as dt
from argparse import Namespace

from pcsched_xl.cli.terminal import warn
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_tables
from pcsched_xl.reading.findings import Findings, shortened
from pcsched_xl.reading.items import read_without_products
from pcsched_xl.reading.origins import FILE_TABLES
from pcsched_xl.template import EXAMPLES, write_workbook
from pcsched_xl.template.own import advice, own


def run(arguments: Namespace) -> int:
    files = {name: path for name in FILE_TABLES if (path := getattr(arguments, name.lower()))}
    findings, today, lines = Findings(), dt.date.today(), []
    if not files:
        contents = EXAMPLES[arguments.example or "paper"]()
    elif arguments.example:
        raise Refusal("Give either --example or your own files, not both.")
    else:
        read = read_tables if "Products" in files else read_without_products
        contents = own(read(files, findings), today)
        lines = list(advice(contents, today))
    write_workbook(arguments.book, contents)
    warn(shortened(findings.warnings))
    print(f"Made {arguments.book}", *lines, sep="\n")
    print(f'Open it in Excel and click Optimise, or run: pcsched optimise "{arguments.book}"')
    return 0
