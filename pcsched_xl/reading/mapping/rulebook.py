"""All the rules for a run, from the Columns range and from the flags that outrank it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from pcsched.wording import listed
from pcsched_xl.file_tables import CARRY, FILE_TABLES, IGNORE, Flags
from pcsched_xl.notices import Place
from pcsched_xl.reading.files.opening import SheetRule
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.rules import Rule
from pcsched_xl.reading.headers.shapes import WIDEST, Shape, guess
from pcsched_xl.reading.headers.words import header_key, unit_of
from pcsched_xl.reading.parsing.text import tidy
from pcsched_xl.reading.tables.units import is_understood

_EXAMPLES = {
    "column": "routes:Operation Time=Labour (min)",
    "skip": "orders:Status=Done",
    "sheet": "lines=Machine info",
}


@dataclass
class Rulebook:
    """`rules` go by table, and then by header in lower case.

    `has_range` is whether there is a Columns range, or is about to be. `name_is_taken` is true
    where the workbook uses that name for something of its own.
    """

    has_range: bool = False
    name_is_taken: bool = False
    rules: dict[str, dict[str, Rule]] = field(default_factory=lambda: defaultdict(dict))
    sheets: dict[str, SheetRule] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not (self.sheets or any(self.rules.values()))

    def take_flags(self, flags: Flags, files: Collection[str], findings: Findings) -> None:
        for name in _EXAMPLES:
            for text in getattr(flags, name):
                place = Place(words=f'--{name} "{text}"')
                try:
                    self._take(name, *_split(name, text, files), place)
                except ValueError as error:
                    findings.error(place, str(error))

    def for_file(self, shape: Shape, resources: Sequence[str]) -> Shape:
        """The shape with its table's rules. A flag for one of our columns unseats a stored row."""
        rules = {
            key: _resolved(r, shape.name, resources) for key, r in self.rules[shape.name].items()
        }
        flagged = {rule.column for rule in rules.values() if rule.is_flag} - {None, *shape.repeats}
        for key, rule in rules.items():
            if rule.column in flagged and not rule.is_flag:
                rules[key] = replace(rule, read_as=CARRY, column=None)
        return shape.with_rules(rules)

    def for_sheet(self, shape: Shape) -> Shape:
        """A table in the workbook has our headers. Rules only tell which others are carried."""
        rules = {}
        for rule in self.rules[shape.name].values():
            if rule.read_as in (CARRY, IGNORE):
                title = rule.stored_as or rule.header
                read_as = "" if guess(title, shape) else CARRY
                rules[title.casefold()] = replace(rule, read_as=read_as)
        return shape.with_rules(rules)

    def _take(self, flag: str, table: str, header: str, value: str, place: Place) -> None:
        if flag == "sheet":
            self.sheets[table] = SheetRule(value, place)
            return
        rules = self.rules[table]
        rule = rules.get(header.casefold(), Rule(header, place))
        if flag == "skip":
            rule = replace(rule, leave_out=(*rule.leave_out, value))
        else:
            rule = replace(rule, read_as=spelt(value))
        rules[header.casefold()] = replace(rule, place=place)


def table_named(text: str) -> str:
    """Raises ValueError if there is no such table."""
    for name in FILE_TABLES:
        if header_key(text) in (name.lower(), name.lower().removesuffix("s")):
            return name
    raise ValueError(f'"{text}" is not a table. They are {listed(list(FILE_TABLES), most=20)}.')


def spelt(read_as: str) -> str:
    return read_as.capitalize() if read_as.capitalize() in (CARRY, IGNORE) else read_as


def _split(flag: str, text: str, files: Collection[str]) -> tuple[str, str, str]:
    """A flag's table, header and value. Raises ValueError."""
    if flag == "sheet":
        (table, sign, value), header = text.partition("="), "-"
    else:
        table, _, rest = text.partition(":")
        header, sign, value = rest.rpartition("=")
    if not (sign and tidy(header) and (tidy(value) or flag == "skip")):
        raise ValueError(f'This should be written like --{flag} "{_EXAMPLES[flag]}".')
    name = table_named(tidy(table))
    if name not in files:
        raise ValueError(f"This is about a file of {name}, but --{name.lower()} gives none.")
    return name, tidy(header), tidy(value)


def _resolved(rule: Rule, table: str, resources: Sequence[str]) -> Rule:
    """With the column that its Read as names, spelt our way. Unchanged if it names none."""
    shape, text = WIDEST[table], rule.read_as
    if text in ("", CARRY, IGNORE):
        return rule
    key, unit = header_key(text).replace("labor", "labour"), unit_of(text)
    for name, declared in shape.fields.items():
        # An order's Lines may be called its Line, and the like.
        if key.removesuffix("s") == header_key(name).removesuffix("s"):
            if not is_understood(text, declared):
                return rule
            return replace(rule, column=name, read_as=f"{name} ({unit})" if unit else name)
    own = (each for each in resources if header_key(each) == header_key(text))
    return replace(rule, column=next(own, None))
