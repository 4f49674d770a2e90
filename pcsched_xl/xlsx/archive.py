"""The zip file behind a workbook: its parts, read within the limits and written back."""

import io
import posixpath
import re
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import quote, unquote

from lxml import etree

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.markup import PARSING, Element, parse, serialise, without_lead

_CHUNK = 2**16
# No word or pattern that is looked for in a part's bytes is longer.
_OVERLAP = 64
_LATE_START = re.compile(rb"(?:\xef\xbb\xbf)?\s+<\?xml")
# What zipfile, zlib and lxml raise on bad bytes, and what odd values in sound XML lead to.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    etree.XMLSyntaxError,
    EOFError,
    OSError,
    LookupError,
    ValueError,
    TypeError,
    OverflowError,
    RuntimeError,
)


def part_name(path: str) -> str:
    """The standard spelling of a name that may have backslashes, dots, spaces or a first slash."""
    plain = posixpath.normpath("/" + unquote(path).replace("\\", "/").lstrip("/"))
    return quote(plain[1:], safe="/[]!$&'()*+,;=:@")


def encrypted(file: str) -> Refusal:
    return Refusal(f"{file} is encrypted with a password. Save a copy without one, and use that.")


class Archive:
    """Parts are known by `part_name` and, as in Excel, in any letter case."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        # Counted in the raw bytes, because zipfile builds its whole index before we could ask.
        if data.count(b"PK\x01\x02") > limits.PARTS:
            raise self.too_large(f"{limits.PARTS:,} parts")
        with self.reading():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        entries = [e for e in self._zip.infolist() if e.filename[-1:] not in ("", "/", "\\")]
        if sum(entry.file_size for entry in entries) > limits.UNPACKED_BYTES:
            raise self.too_large(f"{limits.UNPACKED_BYTES // limits.MEGABYTE} MB when unpacked")
        if any(entry.flag_bits & 1 for entry in entries):
            raise encrypted(name)
        with self.reading():
            # Excel knows no other packing, and zipfile unpacks the others without a limit.
            if any(
                e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries
            ):
                raise ValueError("an unknown packing")
        self._stored = {part_name(entry.filename).lower(): entry for entry in entries}
        self._names = {key: part_name(entry.filename) for key, entry in self._stored.items()}
        self._written: dict[str, bytes] = {}
        self._trees: dict[str, Element] = {}
        self._edited: set[str] = set()

    def too_large(self, limit: str) -> Refusal:
        return Refusal(
            f"{self.name} is too large: the limit is {limit}. "
            "Copy the tables that PCSched needs to a workbook of their own."
        )

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Turn any failure to make sense of the file into one line."""
        try:
            yield
        except _DAMAGE as error:
            raise Refusal(
                f"{self.name} is damaged and cannot be read. "
                "Try File > Open > Open and Repair in Excel, or use an earlier copy."
            ) from error

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._names

    @property
    def parts(self) -> list[str]:
        return list(self._names.values())

    def spelling(self, part: str) -> str:
        """The name in the letter case that the zip file has."""
        return self._names.get(part.lower(), part)

    def respell(self, part: str) -> None:
        """Save the part, if there is one, in this letter case."""
        if part in self:
            self._names[part.lower()] = part

    def open(self, part: str) -> io.BufferedIOBase:
        key = part.lower()
        if key in self._written:
            return io.BytesIO(self._written[key])
        stream: io.BufferedIOBase = self._zip.open(self._stored[key])  # type: ignore[assignment]
        return stream

    def read(self, part: str, most: int = limits.UNPACKED_BYTES) -> bytes:
        with self.reading(), self.open(part) as stream:
            return stream.read(most)

    def tree(self, part: str) -> Element:
        """The part's root element. Call `edit` instead to change it."""
        key = part.lower()
        if key not in self._trees:
            data = self.read(part, limits.TREE_BYTES + 1)
            self._check_tree(len(data), data.count(b"<"))
            with self.reading():
                self._trees[key] = _without_entities(parse(without_lead(data)))
        return self._trees[key]

    def _check_tree(self, size: int, tags: int) -> None:
        if size > limits.TREE_BYTES or tags > limits.TREE_TAGS:
            megabytes = limits.TREE_BYTES // limits.MEGABYTE
            raise self.too_large(f"{megabytes} MB or {limits.TREE_TAGS:,} tags of styles or layout")

    def edit(self, part: str) -> Element:
        root = self.tree(part)
        self._edited.add(part.lower())
        return root

    def stream(self, part: str, item: str) -> Iterator[Element]:
        """Give each `item` element and then drop it; last, give the root with what remains."""
        parser: Element = etree.XMLPullParser(["end"], tag=item, **PARSING)
        size = tags = 0
        with self.open(part) as stream:
            chunk = without_lead(stream.read(_CHUNK))
            while chunk:
                size, tags = size + len(chunk), tags + chunk.count(b"<")
                self._check_tree(size, tags)
                parser.feed(chunk)
                for _, element in parser.read_events():
                    yield element
                    # The parser may still be adding to this element's tail, so it goes next time.
                    element.clear(keep_tail=True)
                    while element.getprevious() is not None:
                        del element.getparent()[0]
                    size = tags = 0
                chunk = stream.read(_CHUNK)
        root = _without_entities(parser.close())
        for element in list(root.iterdescendants(item)):
            element.getparent().remove(element)
        yield root

    def count(self, part: str, *words: bytes) -> int:
        """How often some lower-case words occur in a part, in any case. Nothing is parsed."""
        found, before = 0, b""
        with self.reading(), self.open(part) as stream:
            while chunk := stream.read(_CHUNK).lower():
                found += sum((before[1 - len(word) :] + chunk).count(word) for word in words)
                before = chunk
        return found

    def matches(self, part: str, pattern: re.Pattern[bytes]) -> set[bytes]:
        """What a short pattern finds in a part. Nothing is parsed."""
        found, before = set(), b""
        with self.reading(), self.open(part) as stream:
            while chunk := stream.read(_CHUNK):
                found.update(pattern.findall(before[-_OVERLAP:] + chunk))
                before = chunk
        return found

    def write(self, part: str, data: bytes) -> None:
        key = part.lower()
        self._names.setdefault(key, part)
        self._written[key] = data
        self._trees.pop(key, None)
        self._edited.discard(key)

    def delete(self, part: str) -> None:
        self._edited.discard(part.lower())
        for store in (self._names, self._written, self._trees):
            store.pop(part.lower(), None)

    def to_bytes(self) -> bytes:
        """The zip file. It holds no clock time, so the same edits give the same bytes."""
        for key in self._edited:
            self._written[key] = serialise(self._trees[key])
        buffer = io.BytesIO()
        with self.reading(), zipfile.ZipFile(buffer, "w") as archive:
            for name in self._names.values():
                entry = zipfile.ZipInfo(name)
                entry.compress_type, entry.create_system = zipfile.ZIP_DEFLATED, 0
                with self.open(name) as source, archive.open(entry, "w") as sink:
                    head = source.read(_CHUNK)
                    if name.endswith((".xml", ".rels")) and _LATE_START.match(head):
                        head = without_lead(head)
                    sink.write(head)
                    shutil.copyfileobj(source, sink, _CHUNK)
        return buffer.getvalue()


def _without_entities(root: Element) -> Element:
    """Excel refuses a part that declares entities, and we would read them as blanks."""
    if root.getroottree().docinfo.doctype:
        raise ValueError("a document type")
    return root
