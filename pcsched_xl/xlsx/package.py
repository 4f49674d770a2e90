"""What makes a zip file an Office package: its parts' content types, and the links between them."""

import itertools
import posixpath
from collections.abc import Iterator
from typing import NamedTuple

from lxml import etree

from pcsched_xl.xlsx.archive import Archive, part_name
from pcsched_xl.xlsx.markup import RELATIONS, Element

TYPES = "[Content_Types].xml"
SPREADSHEET = "application/vnd.openxmlformats-officedocument.spreadsheetml"

_TYPES_NS = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_LINKS_NS = "http://schemas.openxmlformats.org/package/2006/relationships"
# Nothing in a part refers to these links, so one that leads nowhere can simply go.
_IMPLICIT = (
    *("styles", "sharedStrings", "theme", "calcChain", "comments", "thumbnail"),
    *("core-properties", "extended-properties", "custom-properties"),
)


class Link(NamedTuple):
    id: str
    kind: str
    target: str


class Package(Archive):
    def create(self, pattern: str, content_type: str, data: bytes) -> str:
        """Add a part under the first free name that fits a pattern such as "xl/chart{}.xml"."""
        # A link that leads nowhere must not come to lead to our part.
        linked = self._reachable()
        names = (pattern.format(n) for n in itertools.count(1))
        part = next(name for name in names if name not in self and name.lower() not in linked)
        self.write(part, data)
        self.set_content_type(part, content_type)
        return part

    def _overrides(self) -> Iterator[tuple[str, Element]]:
        for override in self.tree(TYPES).findall(_TYPES_NS + "Override"):
            yield part_name(override.get("PartName", "")), override

    def _override(self, part: str) -> Element:
        return next((o for name, o in self._overrides() if name.lower() == part.lower()), None)

    def set_content_type(self, part: str, content_type: str) -> None:
        override = self._override(part)
        if override is None:
            override = etree.SubElement(self.tree(TYPES), _TYPES_NS + "Override")
            override.set("PartName", f"/{part}")
        if override.get("ContentType") != content_type:
            override.set("ContentType", content_type)
            self.edit(TYPES)

    def _links(self, part: str) -> Iterator[tuple[Link, Element]]:
        if _links_part(part) not in self:
            return
        for element in self.tree(_links_part(part)).findall("{*}Relationship"):
            if element.get("TargetMode") != "External":
                target = self.spelling(part_name(_path(part, element).replace("\\", "/")))
                kind = element.get("Type", "").rpartition("/")[2]
                yield Link(element.get("Id"), kind, target), element

    def links(self, part: str, kind: str | None = None) -> list[Link]:
        """The part's links, even to parts that are missing. The package's are those of part ""."""
        return [link for link, _ in self._links(part) if kind in (None, link.kind)]

    def linked(self, part: str, kind: str) -> list[str]:
        """The parts of one kind that a part leads to, and that are there."""
        return [link.target for link in self.links(part, kind) if link.target in self]

    def link(self, part: str, kind: str, target: str) -> str:
        if _links_part(part) not in self:
            self.write(_links_part(part), f'<Relationships xmlns="{_LINKS_NS}"/>'.encode())
        root = self.edit(_links_part(part))
        taken = {link.get("Id") for link in root}
        link_id = next(f"rId{n}" for n in itertools.count(1) if f"rId{n}" not in taken)
        attributes = {"Id": link_id, "Type": f"{RELATIONS}/{kind}", "Target": _way(part, target)}
        etree.SubElement(root, f"{{{_LINKS_NS}}}Relationship", attributes)
        return link_id

    def unlink(self, part: str, link_id: str) -> None:
        """Remove a link, and with it the parts that nothing leads to any more."""
        before = self._reachable()
        root = self.edit(_links_part(part))
        root[:] = [link for link in root if link.get("Id") != link_id]
        for orphan in before - self._reachable():
            if (override := self._override(orphan)) is not None:
                self.edit(TYPES).remove(override)
            self.delete(orphan)
            self.delete(_links_part(orphan))

    def _reachable(self) -> set[str]:
        seen, waiting = {""}, [""]
        while waiting:
            new = {link.target.lower() for link in self.links(waiting.pop())} - seen
            seen |= new
            waiting += new
        return seen

    def mend_names(self) -> None:
        """Spell each part's name alike wherever it stands, as stricter readers than Excel need."""
        for usual in (TYPES, "xl/workbook.xml", "xl/sharedStrings.xml"):
            self.respell(usual)
        for part in ("", *self.parts):
            for link, element in self._links(part):
                if link.target not in self:
                    if link.kind in _IMPLICIT:
                        self.edit(_links_part(part)).remove(element)
                elif posixpath.normpath(_path(part, element)) != f"/{link.target}":
                    self.edit(_links_part(part))
                    element.set("Target", _way(part, link.target))
            self.respell(_links_part(part))
        seen = set()
        for name, override in self._overrides():
            if name not in self or name.lower() in seen:
                self.edit(TYPES).remove(override)
            elif override.get("PartName") != f"/{self.spelling(name)}":
                self.edit(TYPES)
                override.set("PartName", f"/{self.spelling(name)}")
            seen.add(name.lower())


def _path(part: str, link: Element) -> str:
    target: str = link.get("Target", "")
    return target if target[:1] in ("/", "\\") else posixpath.join("/", part, "..", target)


def _way(part: str, target: str) -> str:
    return posixpath.relpath(f"/{target}", posixpath.dirname(f"/{part}"))


def _links_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")
