"""All the rules for a run, from the Columns range and from the flags that outrank it."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from pcsched.wording import listed
from pcsched_xl.file_tables import CARRY, FILE_TABLES, IGNORE, Flags
from pcsched_xl.notices import Place, Question
from pcsched_xl.reading.files.opening import SheetRule
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers.rules import Rule
from pcsched_xl.reading.headers.shapes import WIDEST, Shape
from pcsched_xl.reading.headers.words import header_key, split_factor, unit_of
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
    where the workbook uses that name for something of its own. It `is_ours` on a sheet that PCSched
    wrote. `waiting` are the answers that cannot count until their file is read again.
    """

    has_range: bool = False
    name_is_taken: bool = False
    is_ours: bool = False
    waiting: list[Question] = field(default_factory=list)
    rules: dict[str, dict[str, Rule]] = field(default_factory=lambda: defaultdict(dict))
    sheets: dict[str, SheetRule] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not (self.sheets or any(self.rules.values()))

    def shows(self, question: Question) -> bool:
        """Whether Columns already has the row on which it can be answered."""
        rule = self.rules[question.table].get(question.header.casefold())
        return question in self.waiting or bool(rule and rule.question)

    def take_flags(
        self, flags: Flags, files: Collection[str], findings: Findings, ranges: Collection[str] = ()
    ) -> None:
        """Without a file, a flag for a column is about the workbook's table among `ranges`."""
        for name in _EXAMPLES:
            for text in getattr(flags, name):
                place = Place(words=f'--{name} "{text}"')
                try:
                    self._take(
                        name,
                        *_split(name, text, files if name == "sheet" else {*files, *ranges}),
                        place,
                    )
                except ValueError as error:
                    findings.error(place, str(error))

    def for_file(self, shape: Shape, resources: Sequence[str]) -> Shape:
        """The shape with its table's rules."""
        return shape.with_rules(self.resolved(shape, resources))

    def resolved(self, shape: Shape, resources: Sequence[str]) -> dict[str, Rule]:
        """A flag for one of our columns unseats a stored row, as a confirmed row does a guess."""
        rules = {k: resolved(r, shape.name, resources) for k, r in self.rules[shape.name].items()}

        def standing(rule: Rule) -> int:
            return rule.is_flag + rule.is_confirmed + (rule.read_as != rule.imported_as)

        best: dict[str | None, int] = defaultdict(int)
        for rule in rules.values():
            best[rule.column] = max(best[rule.column], standing(rule))
        for key, rule in rules.items():
            if rule.column not in (None, *shape.repeats) and standing(rule) < best[rule.column]:
                rules[key] = replace(rule, read_as=CARRY, column=None, scale=1)
        return rules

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
        rules[header.casefold()] = replace(rule, place=place, is_confirmed=True)


def table_named(text: str) -> str:
    """Raises ValueError if there is no such table."""
    for name in FILE_TABLES:
        if header_key(text) in (name.lower(), re.sub("s$", "", re.sub("ies$", "y", name.lower()))):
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


def resolved(rule: Rule, table: str, resources: Sequence[str] = ()) -> Rule:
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
            read_as = f"{name} ({unit})" if unit else name
            return replace(rule, column=name, read_as=read_as, scale=split_factor(read_as)[1])
    own = (each for each in resources if header_key(each) == header_key(text))
    return replace(rule, column=next(own, None), scale=1)
