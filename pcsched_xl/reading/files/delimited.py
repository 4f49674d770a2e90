"""CSV and TSV files, whatever their separator, encoding and line ends."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from pcsched_xl.notices import Place, Refusal
from pcsched_xl.reading.files.decoding import decode
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.grid import Grid
from pcsched_xl.reading.headers.finding import HEADER_DEPTH, Header, best_score, find_header
from pcsched_xl.reading.headers.shapes import PRODUCTS, Shape, meaning
from pcsched_xl.reading.parsing.text import is_blank, quote

_SEPARATORS = ",;\t| "
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from turning 007 into 7
_LONGEST_LINE = 1_000_000


def read_delimited(data: bytes, file: str, findings: Findings, shape: Shape = PRODUCTS) -> Grid:
    """The file's rows, numbered by the line on which each starts."""
    text = _text(data, file, shape, findings)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _merit(text, separator, shape))
    # Where commas part the values, the program that wrote them most likely uses a decimal point.
    grid = Grid(file=file, decimal="." if separator == "," else None)
    widths: list[int] = []
    for line, values in _records(text, separator, file):
        grid.add(line, [_unwrapped(value) for value in values])
        if len(widths) < len(grid.rows):
            widths.append(len(values))
    if (header := find_header(grid.rows, shape)) is not None:
        _check_lines(grid, shape, header, widths, separator, findings)
    return grid


def _text(data: bytes, file: str, shape: Shape, findings: Findings) -> str:
    try:
        text, guessed = decode(data)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        message = 'A character here cannot be read. Save the file as "CSV UTF-8".'
        raise Refusal(f"{file}, line {line}: {message}") from None
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if binary := re.search(r"[\x00-\x08]", text):
        if any(_merit(text[: binary.start()], mark, shape)[0] >= 2 for mark in _SEPARATORS):
            line = text.count("\n", 0, binary.start()) + 1
            raise Refusal(f"{file}, line {line}: This line holds a control character. Retype it.")
        raise Refusal(f"{file} is neither a CSV file nor a spreadsheet, or it is damaged.")
    if any(len(line) > _LONGEST_LINE for line in io.StringIO(text, newline="")):
        raise Refusal(f"{file} has a line of more than {_LONGEST_LINE:,} characters.")
    if guessed and (word := re.search(r"\w{0,20}[^\W\x00-\x7f]\w{0,20}", text)):
        findings.warn(
            Place(words=file),
            f"The file does not say its encoding, and was read as {guessed}. "
            f'If {quote(word[0])} is misspelt here, save the file as "CSV UTF-8".',
        )
    return text


def _records(text: str, separator: str, file: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for values in reader:
            yield line, values
            line = reader.line_num + 1
    except csv.Error:
        message = 'A value here never ends. Look for a quotation mark (") that is not closed.'
        raise Refusal(f"{file}, line {line}: {message}") from None


def _merit(text: str, separator: str, shape: Shape) -> tuple[int, int]:
    """How many headers a separator brings out, and how many lines it parts alike."""
    rows: list[list[str]] = []
    records = (values for _, values in _records(text[:200_000], separator, "") if any(values))
    with suppress(Refusal):  # reported when the file is read with the separator that wins
        rows += islice(records, HEADER_DEPTH)
    if separator == " ":  # only for a header that has no other
        return best_score([row for row in rows if not re.search("[,;|]", "".join(row))], shape), 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    alike = max(widths.values(), default=0)
    return best_score(rows, shape), alike if 2 * alike > len(rows) else 0


def _unwrapped(value: str) -> str | None:
    if value.startswith('="') and (match := _AS_TEXT.fullmatch(value)):
        return match[1]
    return value or None


def _check_lines(
    grid: Grid, shape: Shape, found: Header, widths: list[int], separator: str, findings: Findings
) -> None:
    """Report the lines whose values may have slipped into the wrong columns."""
    titles = found.titles
    header = max(found.top, found.bottom, key=widths.__getitem__)
    last_title = max(at for at, title in enumerate(titles) if not is_blank(title))
    last_read = max((at for at, title in enumerate(titles) if meaning(title, shape)), default=0)
    short = []
    for row in range(found.bottom + 1, len(grid.rows)):
        values = grid.rows[row]
        if widths[row] > widths[header] and not all(map(is_blank, values[last_title + 1 :])):
            findings.error(
                grid.place(row),
                f"This line has {widths[row]} values, but the header has {widths[header]}. "
                f'Put quotation marks round any value that holds "{separator}".',
            )
        elif any(_swallows_lines(value, separator, last_read) for value in values):
            message = 'A quotation mark (") here is not closed, so the next lines run into it.'
            findings.error(grid.place(row), message)
        elif 1 < widths[row] <= last_read:
            short.append(row)
    if short:
        findings.warn(
            grid.place(short[0]),
            "This line has fewer values than the header, so its last columns were taken as blank."
            + (f" So were those of {len(short) - 1:,} more." if short[1:] else ""),
        )


def _swallows_lines(value: object, separator: str, count: int) -> bool:
    if (
        not isinstance(value, str)
        or separator == " "
        or value.count(separator) < count
        or not count
    ):
        return False
    lines = value.splitlines()
    return len(lines) > 1 and any(line.count(separator) >= count for line in lines)
