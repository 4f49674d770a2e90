"""Lists and tables, set for a terminal."""

import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from pcsched_xl.grouping import grouped
from pcsched_xl.notices import Notice, Question, say_open

Lines = Iterator[str]

_WIDTH, _MOST_ROWS = 88, 15


def warn(notices: Iterable[Notice]) -> None:
    start = "\r\033[K" if sys.stderr.isatty() else ""  # over the progress bar
    for notice in grouped(notices):
        print(f"{start}Warning: {notice}", file=sys.stderr)


def ask(questions: Sequence[Question]) -> Lines:
    """Each open question, with the flags that would answer it."""
    if questions:
        yield f"{say_open(questions)}, so the plan may be wrong."
        yield "Answer under Read as on the Columns sheet, or with one of the flags shown."
        yield 'A flag may name any column of its table, and --skip "TABLE:HEADER=VALUE" drops rows.'
    for question in questions:
        yield from wrapped("? ", str(question))
        yield from (f"    {flag}" for flag in question.flags)


def bullets(sentences: Sequence[str]) -> Lines:
    for text in sentences[:_MOST_ROWS]:
        yield from wrapped("- ", text)
    if len(sentences) > _MOST_ROWS:
        yield f"- And {len(sentences) - _MOST_ROWS:,} more."


def wrapped(start: str, text: str) -> Lines:
    lines = textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=start,
        subsequent_indent=" " * len(start),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return (line.replace("\0", " ") for line in lines)


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Lines:
    """The first column is set to the left, and the others to the right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    yield ""
    for first, *others in lines:
        cells = [cell.rjust(width) for cell, width in zip(others, widths[1:], strict=True)]
        yield "  ".join(["", first.ljust(widths[0]), *cells]).rstrip()
    yield ""
