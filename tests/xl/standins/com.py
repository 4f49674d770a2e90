"""pywin32. An object stays with its sheet, and each get, set, call or loop step is a round trip."""

import ctypes
import datetime as dt
import inspect
from functools import cache
from types import MethodType, SimpleNamespace
from unittest import mock

import xlwings as xw

from pcsched_xl.xlsx.values import UNCALCULATED, CellError
from tests.xl.standins.loading import import_engine
from tests.xl.standins.member import Part, Refused
from tests.xl.standins.ranges import Range

RANGE_IID = "{00020846-0000-0000-C000-000000000046}"
_ERRORS = {"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029}
_ERRORS |= {"#NUM!": 2036, "#N/A": 2042, "#SPILL!": 2045, "#CALC!": 2050, UNCALCULATED: 2043}


class ComError(Exception):
    def __init__(self, text):
        self.hresult = -2147352567
        super().__init__(self.hresult, "Exception occurred.", (0, "Excel", text, "", 0, 1), None)


class Proxy:
    CLSID = None

    def __init__(self, part, calls):
        vars(self).update(part=part, calls=calls)

    def trip(self, name, act, *arguments):
        self.calls[name] += 1
        try:
            return self.sent(act(*map(_received, arguments)))
        except Refused as refused:
            raise ComError(str(refused)) from None

    def sent(self, value):
        if isinstance(value, tuple):
            return tuple(map(self.sent, value))
        if isinstance(value, CellError):
            return _ERRORS[value.code] - 0x7FF60000
        return Proxy(value, self.calls) if isinstance(value, Part) else value

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        if inspect.isroutine(member := inspect.getattr_static(self.part, name, None)):
            member = getattr(self.part, name)
            return MethodType(lambda _, *arguments: self.trip(name, member, *arguments), self)
        return self.trip(name, lambda: getattr(self.part, name))

    def __setattr__(self, name, value):
        self.trip(f"{name} =", lambda given: setattr(self.part, name, given), value)

    def __call__(self, key):
        return self.Item(key)

    def __iter__(self):
        self.calls["loop"] += 1
        return (self.trip("loop", lambda each=each: each) for each in self.part.members)

    @property
    def _oleobj_(self):
        """xlwings asks for the type's attributes to tell a range, in two more trips."""
        self.calls["type"] += 1
        kind = SimpleNamespace(iid=RANGE_IID if isinstance(self.part, Range) else None)
        return SimpleNamespace(GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: kind))


def _received(value):
    if isinstance(value, engine().COMRetryObjectWrapper):
        value = value._inner
    return value.part if isinstance(value, Proxy) else value


@cache
def loaded():
    client = SimpleNamespace(
        **dict.fromkeys(("CDispatch", "CoClassBaseClass", "DispatchBaseClass"), Proxy),
        Dispatch=None,
        DispatchEx=None,
    )
    fakes = {name: mock.MagicMock() for name in ("win32api", "win32con", "win32gui")}
    fakes |= {
        "pywintypes": SimpleNamespace(com_error=ComError, TimeType=dt.datetime, IID=str),
        "pythoncom": mock.MagicMock(__file__=""),
        "win32com": SimpleNamespace(client=client),
        "win32com.client": client,
        "win32process": SimpleNamespace(GetWindowThreadProcessId=lambda _: (1, 1)),
        "win32timezone": SimpleNamespace(TimeZoneInfo=SimpleNamespace(utc=lambda: dt.UTC)),
        "xlwings._win32patch": SimpleNamespace(CoClassBaseClass=Proxy),
    }
    libraries = {name: mock.MagicMock() for name in ("oledll", "windll", "PyDLL")}
    with mock.patch.multiple(ctypes, create=True, **libraries):
        return import_engine("_xlwindows", fakes)


def engine():
    return loaded()[0]


def wrapped(part, model):
    return engine().COMRetryObjectWrapper(Proxy(part, model.calls))


def connect(model):
    def message_box(_, text, title, style):
        model.alerts.append(text)
        return (6 if model.agrees else 7) if style & 4 else 1

    vars(engine().win32con).update(MB_OK=0, MB_YESNO=4, MB_ICONWARNING=48, MB_ICONINFORMATION=64)
    engine().win32api.MessageBox = message_box
    return xw.App(impl=engine().App(xl=wrapped(model, model)))
