"""What kind of file this is. It goes by the content, because exports are often misnamed."""

import codecs
import re
from typing import Literal, TypeAlias

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx.archive import encrypted
from pcsched_xl.xlsx.markup import local
from pcsched_xl.xlsx.package import TYPES, Package

FileKind: TypeAlias = Literal["xlsx", "xlsb", "xls", "ods", "html", "xml", "text"]

_ZIP, _COMPOUND = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_LOCKED = "EncryptedPackage".encode("utf-16-le")
_MANIFEST = "META-INF/manifest.xml"  # of an OpenDocument file
_HEAD = 2**16
_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_XML_2003 = re.compile(rb"<(?:\w+:)?Workbook[\s>]")
_PAGE = re.compile(
    rb"<(?:!doctype html|html|head|body|meta|style|link|title|table|div|h[1-6]|p|br|font|center)\b",
    re.IGNORECASE,
)
_SAVE_AS = "Open it in Excel and save it as an Excel Workbook (.xlsx)."
_TABLE = "a table in another kind of file can be given with --orders or --products"
_NO_BOOK = {
    "xlsb": f"is a binary workbook (.xlsb). {_SAVE_AS}",
    "xls": f"is in an old Office format, such as .xls. {_SAVE_AS}",
    "xml": f"is an XML Spreadsheet 2003. {_SAVE_AS}",
    "ods": "is an OpenDocument file. PCSched needs an .xlsx or .xlsm workbook.",
    "html": f"is a web page, not an Excel workbook; {_TABLE}.",
    "text": f"is not an Excel workbook. PCSched needs an .xlsx or .xlsm workbook; {_TABLE}.",
}


def kind_of(data: bytes, file: str) -> FileKind:
    """Raises `Refusal` for a file that is empty, locked, damaged, too large or no spreadsheet."""
    if not data:
        raise Refusal(f"{file} is empty.")
    if data.startswith(_COMPOUND):
        if _LOCKED in data:
            raise encrypted(file)
        return "xls"
    return _packed_kind(Package(data, file)) if data.startswith(_ZIP) else _text_kind(data, file)


def open_workbook(data: bytes, file: str) -> tuple[Package, str]:
    """The package and main part of a file that can be edited. Other kinds are refused by name."""
    if (kind := kind_of(data, file)) != "xlsx":
        raise Refusal(f"{file} {_NO_BOOK[kind]}")
    package = Package(data, file)
    return package, main_part(package)


def main_part(package: Package) -> str:
    with package.reading():
        return package.links("", "officeDocument")[0].target


def is_mail(data: bytes) -> bool:
    """Whether this is a web page wrapped as one file (.mhtml), as SAP exports them."""
    return bool(
        re.match(rb"(?:[\w-]+:.*\n(?:[ \t].*\n)*){0,9}MIME-Version:", data[:4096].lstrip(), re.I)
    )


def _packed_kind(package: Package) -> FileKind:
    if package.links("", "officeDocument"):
        part = main_part(package)
        if part.lower().endswith(".bin"):
            return "xlsb"
        if local(package.tree(part)) != "workbook":
            raise Refusal(f"{package.name} is an Office file, but not an Excel workbook.")
        package.tree(TYPES)
        return "xlsx"
    if "content.xml" in package or "mimetype" in package:
        if _MANIFEST in package and package.count(_MANIFEST, b"encryption-data"):
            raise encrypted(package.name)
        return "ods"
    if TYPES in package:
        main_part(package)  # An Office file without one is damaged.
    raise Refusal(
        f"{package.name} is a zip file, not a spreadsheet. Unpack it, and use what it holds."
    )


def _text_kind(data: bytes, file: str) -> FileKind:
    head = data[:_HEAD]
    for mark in _MARKS:
        head = head.removeprefix(mark)
    head = head.replace(b"\0", b"").lstrip()  # Without its zeros, UTF-16 markup is ASCII.
    if head.startswith(b"<"):
        if _XML_2003.search(head):
            return "xml"
        if _PAGE.search(head):
            return "html"
        if head.startswith(b"<?xml"):
            raise Refusal(f"{file} is XML, but not a spreadsheet. {_SAVE_AS}")
    return "html" if is_mail(data) else "text"
