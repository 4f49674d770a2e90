"""The zip file behind a workbook: its parts, their content types and the links between them."""

import io
import itertools
import posixpath
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree

from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import limits
from pcsched_xl.xlsx.markup import RELATIONS, Element, parse, serialise

SAVE_AS = "Open it in Excel and save it as an Excel Workbook (.xlsx)."

_TYPES = "[Content_Types].xml"
_TYPES_NS = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_LINKS_NS = "http://schemas.openxmlformats.org/package/2006/relationships"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_CHUNK = 2**16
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


class Link(NamedTuple):
    id: str
    kind: str
    target: str


class Package:
    """Part names have no leading slash and, as in Excel, ignore letter case."""

    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self._check_kind(data)
        with self.reading():
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        entries = [entry for entry in self._zip.infolist() if not entry.is_dir()]
        if sum(entry.file_size for entry in entries) > limits.UNPACKED_BYTES:
            raise self.too_large(f"{limits.UNPACKED_BYTES // limits.MEGABYTE} MB when unpacked")
        if any(entry.flag_bits & 1 for entry in entries):
            raise self._encrypted()
        self._stored = {entry.filename.lower(): entry for entry in entries}
        self._names = {key: entry.filename for key, entry in self._stored.items()}
        self._written: dict[str, bytes] = {}
        self._trees: dict[str, Element] = {}
        self._edited: set[str] = set()
        if _TYPES not in self:
            kind = "an OpenDocument file" if "mimetype" in self else "not an Excel workbook"
            raise Refusal(f"{name} is {kind}. PCSched needs an .xlsx or .xlsm workbook.")

    def _check_kind(self, data: bytes) -> None:
        if not data:
            raise Refusal(f"{self.name} is an empty file, not a workbook.")
        if data.startswith(_COMPOUND_FILE):
            if "EncryptedPackage".encode("utf-16-le") in data:
                raise self._encrypted()
            raise Refusal(f"{self.name} is in an old Office format, such as .xls. {SAVE_AS}")
        if not data.startswith(b"PK"):
            raise Refusal(
                f"{self.name} is not an Excel workbook. PCSched needs an .xlsx or .xlsm workbook; "
                "a table in another kind of file can be given with --products."
            )
        # Counted in the raw bytes, because zipfile builds its whole index before we could ask.
        if data.count(b"PK\x01\x02") > limits.PARTS:
            raise self.too_large(f"{limits.PARTS:,} parts")

    def _encrypted(self) -> Refusal:
        return Refusal(
            f"{self.name} is encrypted with a password. Save a copy without one, and use that."
        )

    def too_large(self, limit: str) -> Refusal:
        return Refusal(
            f"{self.name} is too large: the limit is {limit}. "
            "Copy the products and limits to a workbook of their own."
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

    def _open(self, part: str) -> io.BufferedIOBase:
        key = part.lower()
        if key in self._written:
            return io.BytesIO(self._written[key])
        stream: io.BufferedIOBase = self._zip.open(self._stored[key])  # type: ignore[assignment]
        return stream

    def tree(self, part: str) -> Element:
        """The part's root element. Call `edit` instead to change it."""
        key = part.lower()
        if key not in self._trees:
            with self.reading(), self._open(part) as stream:
                data = stream.read(limits.TREE_BYTES + 1)
                self._check_tree(len(data), data.count(b"<"))
                self._trees[key] = parse(data)
        return self._trees[key]

    def _check_tree(self, size: int, tags: int) -> None:
        if size > limits.TREE_BYTES or tags > limits.TREE_TAGS:
            megabytes = limits.TREE_BYTES // limits.MEGABYTE
            raise self.too_large(f"{megabytes} MB or {limits.TREE_TAGS:,} tags of styles or layout")

    def edit(self, part: str) -> Element:
        self._edited.add(part.lower())
        return self.tree(part)

    def stream(self, part: str, item: str) -> Iterator[Element]:
        """Give each `item` element and then drop it; last, give the root with what remains."""
        parser: Element = etree.XMLPullParser(["end"], tag=item, resolve_entities=False)
        size = tags = 0
        with self._open(part) as stream:
            while chunk := stream.read(_CHUNK):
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
        root = parser.close()
        for element in list(root.iter(item)):
            element.getparent().remove(element)
        yield root

    def count(self, part: str, *words: bytes) -> int:
        """How often some lower-case words occur in a part, in any case. Nothing is parsed."""
        found, before = 0, b""
        with self.reading(), self._open(part) as stream:
            while chunk := stream.read(_CHUNK).lower():
                found += sum((before[1 - len(word) :] + chunk).count(word) for word in words)
                before = chunk
        return found

    def write(self, part: str, data: bytes) -> None:
        key = part.lower()
        self._names.setdefault(key, part)
        self._written[key] = data
        self._trees.pop(key, None)
        self._edited.discard(key)

    def create(self, pattern: str, content_type: str, data: bytes) -> str:
        """Add a part under the first free name that fits a pattern such as "xl/chart{}.xml"."""
        part = next(name for n in itertools.count(1) if (name := pattern.format(n)) not in self)
        self.write(part, data)
        self.set_content_type(part, content_type)
        return part

    def _override(self, part: str) -> Element:
        overrides = self.tree(_TYPES).iter(_TYPES_NS + "Override")
        wanted = f"/{part.lower()}"
        return next((o for o in overrides if o.get("PartName", "").lower() == wanted), None)

    def set_content_type(self, part: str, content_type: str) -> None:
        override = self._override(part)
        if override is None:
            override = etree.SubElement(self.tree(_TYPES), _TYPES_NS + "Override")
            override.set("PartName", f"/{part}")
        if override.get("ContentType") != content_type:
            override.set("ContentType", content_type)
            self.edit(_TYPES)

    def links(self, part: str, kind: str | None = None) -> list[Link]:
        """The part's links to other parts. The package's own links are those of part ""."""
        if _links_part(part) not in self:
            return []
        found = []
        for link in self.tree(_links_part(part)).iter(f"{{{_LINKS_NS}}}Relationship"):
            link_kind = link.get("Type", "").rpartition("/")[2]
            if link.get("TargetMode") != "External" and kind in (None, link_kind):
                path = posixpath.join("/", posixpath.dirname(part), link.get("Target", ""))
                target = posixpath.normpath(path).lstrip("/")
                target = target if target in self else unquote(target)
                found.append(Link(link.get("Id"), link_kind, target))
        return found

    def link(self, part: str, kind: str, target: str) -> str:
        if _links_part(part) not in self:
            self.write(_links_part(part), f'<Relationships xmlns="{_LINKS_NS}"/>'.encode())
        root = self.edit(_links_part(part))
        taken = {link.get("Id") for link in root}
        link_id = next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in taken)
        relative = posixpath.relpath(f"/{target}", posixpath.dirname(f"/{part}"))
        attributes = {"Id": link_id, "Type": f"{RELATIONS}/{kind}", "Target": relative}
        etree.SubElement(root, f"{{{_LINKS_NS}}}Relationship", attributes)
        return link_id

    def unlink(self, part: str, link_id: str) -> None:
        """Remove a link, and with it the parts that nothing leads to any more."""
        before = self._reachable()
        root = self.edit(_links_part(part))
        root[:] = [link for link in root if link.get("Id") != link_id]
        for orphan in before - self._reachable():
            if (override := self._override(orphan)) is not None:
                self.edit(_TYPES).remove(override)
            for key in (orphan, _links_part(orphan)):
                self._edited.discard(key)
                for store in (self._names, self._written, self._trees):
                    store.pop(key, None)

    def _reachable(self) -> set[str]:
        seen, waiting = {""}, [""]
        while waiting:
            new = {link.target.lower() for link in self.links(waiting.pop())} - seen
            seen |= new
            waiting += new
        return seen

    def to_bytes(self) -> bytes:
        """The zip file. It holds no clock time, so the same edits give the same bytes."""
        for key in self._edited:
            self._written[key] = serialise(self._trees[key])
        buffer = io.BytesIO()
        with self.reading(), zipfile.ZipFile(buffer, "w") as archive:
            for name in self._names.values():
                entry = zipfile.ZipInfo(name)
                entry.compress_type, entry.create_system = zipfile.ZIP_DEFLATED, 0
                with self._open(name) as source, archive.open(entry, "w") as sink:
                    shutil.copyfileobj(source, sink, _CHUNK)
        return buffer.getvalue()


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
