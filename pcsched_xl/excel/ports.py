"""The port that suits a book."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import xlwings as xw

from pcsched_xl.engine import is_headless
from pcsched_xl.excel.file import FilePort
from pcsched_xl.excel.mac import MacPort
from pcsched_xl.excel.port import Port
from pcsched_xl.excel.windows import WindowsPort

_held: ContextVar[Port | None] = ContextVar("port", default=None)


def port_of(book: xw.Book) -> Port:
    """The port that is being held for this book, or else one that remembers nothing yet."""
    held = _held.get()
    if held is not None and held.book is book:
        return held
    if is_headless(book):
        return FilePort(book)
    return MacPort(book) if type(book.impl).__module__.endswith("mac") else WindowsPort(book)


@contextmanager
def holding(port: Port) -> Iterator[Port]:
    """Let all calls for the port's book share it, while nobody else can change the book."""
    token = _held.set(port)
    try:
        yield port
    finally:
        _held.reset(token)
