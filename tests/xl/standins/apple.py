"""appscript. A reference is only a description, and is looked up anew for each Apple event."""

import struct
from functools import cache
from types import SimpleNamespace
from typing import NamedTuple
from unittest import mock

import pytest
import xlwings as xw
from xlwings import mac_dict

from pcsched_xl.xlsx.values import CellError
from tests.xl.standins import dictionary
from tests.xl.standins.loading import import_engine
from tests.xl.standins.member import Part, Refused

_COMMANDS = {entry[0]: {given[0] for given in entry[2]} for entry in mac_dict.commands}
_COMMANDS |= {"get": set(), "set": set(), "exists": set(), "count": {"each"}}
_COMMANDS |= {"make": {"new", "at", "with_properties"}, "select": set(), "delete": set()}
_NOUNS = {entry[0] for entry in mac_dict.properties + mac_dict.elements}
_NOUNS |= {"before", "after", "properties"}
_WORDS = {entry[0] for entry in mac_dict.enums + mac_dict.classes} | _NOUNS


class CommandError(Exception):
    errornumber = -1728


class Keyword(NamedTuple):
    word: str


class Keywords:
    def __getattr__(self, word):
        return Keyword(word)


MISSING = Keyword("missing_value")


class Key(NamedTuple):
    value: object


class Reference:
    def __init__(self, model, start, steps=()):
        vars(self).update(_model=model, _start=start, _steps=steps)

    def __getattr__(self, term):
        if term not in _NOUNS and term not in _COMMANDS:
            pytest.fail(f"Excel's dictionary has no term {term}")
        return Reference(self._model, self._start, (*self._steps, term))

    def __getitem__(self, key):
        return Reference(self._model, self._start, (*self._steps, Key(key)))

    ID = __getitem__
    AS_aemreference = property(lambda self: SimpleNamespace(_key=self._start.number))

    @property
    def AS_appdata(self):
        pid = SimpleNamespace(coerce=lambda _: SimpleNamespace(data=struct.pack("i", 1)))
        return SimpleNamespace(target=lambda: SimpleNamespace(addressdesc=pid))

    def __call__(self, *given, timeout=None, **named):
        *path, command = self._steps if self._steps[-1] in _COMMANDS else (*self._steps, "get")
        assert named.keys() <= _COMMANDS[command], (command, named)
        self._model.calls[f"{command} {path[-1]}" if command in ("get", "set") else command] += 1
        try:
            given, named = list(map(_received, given)), _received(named)
            if command == "set":
                return dictionary.assign(self._find(path[:-1]), path[-1], *given)
            found = self._find(path)
            if command in ("get", "exists"):
                return self._sent(found) if command == "get" else True
            return self._sent(dictionary.obey(found, command, named))
        except Refused as refused:
            if command == "exists":
                return False
            raise CommandError(str(refused)) from None

    def _find(self, steps):
        found = self._start
        for step in steps:
            is_key = isinstance(step, Key)
            found = dictionary.pick(found, step.value) if is_key else dictionary.term(found, step)
        return found

    def _sent(self, value):
        if isinstance(value, dict):
            return {Keyword(word): item for word, item in value.items()}
        if isinstance(value, dictionary.Word):
            return Keyword(value.text)
        if isinstance(value, list | tuple):
            # A single row comes flat.
            value = value[0] if len(value) == 1 and isinstance(value[0], tuple) else value
            return [self._sent(item) for item in value] or MISSING
        if isinstance(value, Part):
            return Reference(self._model, value)
        return MISSING if value is None or isinstance(value, CellError) else value


def _received(value):
    if isinstance(value, Reference):
        return value._find(value._steps)
    if isinstance(value, Keyword):
        assert value.word in _WORDS, f"Excel's dictionary has no keyword {value.word}"
        return value.word
    if isinstance(value, dict):
        return {_received(key): _received(item) for key, item in value.items()}
    return value


def _another_application(*_, **__):
    pytest.fail("Talking to System Events would ask the planner for a second permission.")


@cache
def loaded():
    errors = SimpleNamespace(CommandError=CommandError, Reference=Reference)
    appscript = SimpleNamespace(k=Keywords(), its=None, mactypes=None, reference=errors)
    appscript.app = _another_application
    fakes = {name: mock.MagicMock() for name in ("aem", "osax", "psutil")}
    return import_engine("_xlmac", fakes | {"appscript": appscript, "appscript.reference": errors})


def connect(model):
    def display_alert(title, message, buttons, **_):
        model.alerts.append(message)
        answer = ("Yes" if model.agrees else "No") if "Yes" in buttons else "OK"
        return {Keyword("button_returned"): answer}

    def choose_file(with_prompt, multiple_selections_allowed, timeout):
        if model.chosen is None:
            error = CommandError("User cancelled.")
            error.errornumber = -128
            raise error
        if multiple_selections_allowed:
            return [SimpleNamespace(path=str(each)) for each in model.chosen]
        return SimpleNamespace(path=str(model.chosen))

    engine = loaded()[0]
    dialogs = SimpleNamespace(activate=bool, display_alert=display_alert, choose_file=choose_file)
    engine.osax.OSAX = lambda pid: dialogs
    return xw.App(impl=engine.App(xl=Reference(model, model)))
