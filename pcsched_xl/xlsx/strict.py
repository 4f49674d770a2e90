"""Strict Open XML, which Excel offers under Save As: the same parts under other namespaces."""

import re

from pcsched_xl.xlsx.markup import MAIN, tag
from pcsched_xl.xlsx.package import Package

_NAMESPACE = re.compile(rb"""(?<=["'])http://purl\.oclc\.org/ooxml/(\w+)/([\w/]+)""")
_RENAMED = {
    b"extendedProperties": b"extended-properties",
    b"customProperties": b"custom-properties",
}


def translate(package: Package, workbook_part: str) -> bool:
    """Turn a Strict package into an ordinary one, in memory, and say whether it was Strict."""
    if package.tree(workbook_part).tag == tag("workbook"):
        return False
    for part in package.parts:
        if part.lower().endswith((".xml", ".rels")):
            package.write(part, _NAMESPACE.sub(_ordinary, package.read(part)))
    root = package.edit(workbook_part)
    root.attrib.pop("conformance", None)
    with package.reading():
        if root.tag != tag("workbook"):
            raise ValueError(f"the workbook is not in {MAIN}")
    return True


def _ordinary(match: re.Match[bytes]) -> bytes:
    rest = b"/".join(_RENAMED.get(word, word) for word in match[2].split(b"/"))
    return b"http://schemas.openxmlformats.org/%s/2006/%s" % (match[1], rest)
