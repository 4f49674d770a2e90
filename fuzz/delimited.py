"""Decoding, CSV and TSV, and the tables that are read from them."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from pcsched_xl import file_tables
from pcsched_xl.reading import read_tables

FILE_TABLES = list(file_tables.FILE_TABLES)
_FOLDER = TemporaryDirectory()
_PATH = Path(_FOLDER.name) / "table.csv"
_TEXTS = (
    (
        "Products",
        "Product,Cost,Price,Labour,Deadline,Material,After\nA,1,£2,1:30,3,4,\nB,1,2,3,,4,A",
    ),
    ("Products", 'sep=;\r\nSKU;Family;Cycle time (s);On hand\r\n="007";Crème;4,5;1.200\r\n'),
    ("Orders", "Title\n\nOrder\tItem\tQty\tDue\tFirm\n1\tA\t1020\t25/03/2027\tY\nTotal\t\t1020"),
    (
        "Orders",
        "Order,Product,Quantity,Hours,Deadline,Done,After\n1,A,5,2,20270301,1,\n2,A,10,4,,,1",
    ),
    ("Lines", "Machine|Speed|Set up for|Free from\nPress 1|0.8|A|1 Mar 2027 6:00\n"),
    ("Routes", "Product,Step,Line,Pieces/hour\nA,10,Saw,12\nA,20,Żuraw,3\n"),
    ("Orders", "Job,Machine,Setup (min),Cycle time (s),Qty left,Hold\n1,M1,30,4,20,\n2,,,9,5,x\n"),
    ("Routes", "Job,Seq,Work centre,Status,Hours,Wait\n1,10,Saw,C,2,\n1,20,,O,,24\n"),
    ("Shifts", "Day,From,To\nMon-Fri,6:00,14:00\n"),
    ("Holidays", "From,To\n2027-03-02,2027-03-05\n"),
    ("Changeovers", "From,To,Minutes\nA,B,30\nStart,A,1 h\n"),
    ("Changeovers", ",A,B\nA,,1\nB,2,\n"),
)


def seeds() -> Iterator[bytes]:
    """The first byte says which table the rest is."""
    for name, text in _TEXTS:
        for encoding in ("utf-8", "utf-16", "cp1250"):
            yield bytes([FILE_TABLES.index(name)]) + text.encode(encoding, "replace")


def run(data: bytes) -> None:
    name = FILE_TABLES[sum(data[:1]) % len(FILE_TABLES)]
    _PATH.write_bytes(data[1:])
    read_tables({name: _PATH})
