"""`pcsched new`: a workbook from an example, or from the planner's own files."""

import datetime as dt
import json
from argparse import Namespace

from pcsched_xl.cli.arguments import files_of, flags_of
from pcsched_xl.cli.documents import of_questions
from pcsched_xl.cli.summaries import columns_read
from pcsched_xl.cli.terminal import ask, warn
from pcsched_xl.grouping import grouped
from pcsched_xl.notices import Refusal
from pcsched_xl.reading import read_tables
from pcsched_xl.reading.findings import Findings
from pcsched_xl.template import EXAMPLES, write_workbook
from pcsched_xl.template.own import advice, own


def run(arguments: Namespace) -> int:
    files, flags = files_of(arguments), flags_of(arguments)
    findings, today, lines = Findings(), dt.date.today(), []
    if not (files or any(vars(flags).values())):
        contents = EXAMPLES[arguments.example or "paper"]()
    elif arguments.example:
        raise Refusal("Give either --example or your own files, not both.")
    elif not files.keys() & {"Orders", "Products"}:
        raise Refusal("There is nothing to plan yet. Give --orders FILE, --products FILE, or both.")
    else:
        contents = own(read_tables(files, findings, flags), today)
        lines = [*columns_read(contents.tables, files), *advice(contents, today)]
    write_workbook(arguments.book, contents, files)
    warn(findings.warnings)
    if arguments.json:
        questions, said = (
            of_questions(findings.questions),
            list(map(str, grouped(findings.warnings))),
        )
        print(json.dumps({"warnings": said, "questions": questions, "output": str(arguments.book)}))
        return 0
    print(f"Made {arguments.book}", *lines, *ask(findings.questions), sep="\n")
    print(f'Open it in Excel and click Optimise, or run: pcsched optimise "{arguments.book}"')
    return 0
