"""A file that cannot be used gets one clear line, and a save that fails harms nothing."""

import errno
import os
import subprocess
import sys
import tracemalloc
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcsched_xl import engine
from pcsched_xl.notices import Refusal
from pcsched_xl.xlsx import limits
from tests.xl.books import small_book
from tests.xl.engine.rich_book import parts, replace_in, rewrite

SHEET = "xl/worksheets/sheet1.xml"
COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


@pytest.fixture
def path(tmp_path):
    return small_book(tmp_path / "book.xlsx")


def edit(path, target=None):
    with engine.open_book(path) as book:
        assert book.sheets[0].used_range.value
        book.sheets[0]["A1"].value = "changed"
        book.save(target)


def assert_refused(path, words, target=None):
    before = {file: file.read_bytes() for file in path.parent.iterdir() if file.is_file()}
    with pytest.raises(Refusal, match=words) as refusal:
        edit(path, target)
    assert "\n" not in str(refusal.value)
    assert {file: file.read_bytes() for file in path.parent.iterdir() if file.is_file()} == before


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"Product,Cost\n", "not an Excel workbook"),
        (COMPOUND + "EncryptedPackage".encode("utf-16-le"), "encrypted with a password"),
        (COMPOUND + "Workbook".encode("utf-16-le"), "old Office format"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_the_wrong_kind_of_file(path, data, words):
    path.write_bytes(data)
    assert_refused(path, words)


def test_the_wrong_kind_of_zip(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    assert_refused(path, "OpenDocument")


@pytest.mark.parametrize(
    ("part", "old", "new", "words"),
    [
        ("_rels/.rels", b"workbook.xml", b"workbook.bin", r"\.xlsb"),
        ("_rels/.rels", b"xl/workbook.xml", b"docProps/app.xml", "not an Excel workbook"),
        ("xl/workbook.xml", b"schemas.openxmlformats.org/spread", b"purl.oclc.org/", "damaged"),
        ("xl/_rels/workbook.xml.rels", b"sheet1.xml", b"gone.xml", "damaged"),
        (SHEET, b"</sheetData>", b"", "damaged"),
        (SHEET, b"<v>10</v>", b"<v>ten</v>", "damaged"),
        (SHEET, b't="s"><v>0</v>', b't="s"><v>999</v>', "damaged"),
        (SHEET, b"</sheetData>", b'</sheetData><sheetProtection sheet="1"/>', "Unprotect"),
    ],
)
def test_a_workbook_that_is_wrong_inside(path, part, old, new, words):
    assert_refused(replace_in(path, part, old, new), words)


def test_a_missing_file_and_a_folder(tmp_path):
    assert_refused(tmp_path / "none.xlsx", "There is no file")
    (tmp_path / "folder").mkdir()
    assert_refused(tmp_path / "folder", "is a folder")


@settings(max_examples=60)
@given(st.floats(0, 0.999), st.binary(min_size=1, max_size=4))
def test_damage_anywhere_is_refused_or_harmless(tmp_path_factory, place, noise):
    path = small_book(tmp_path_factory.mktemp("noise") / "book.xlsx")
    data = path.read_bytes()
    at = int(place * len(data))
    path.write_bytes(data[:at] + noise + data[at + len(noise) :])
    try:
        with engine.open_book(path) as book:
            row = book.sheets[0]["A2:C2"].value
            book.save()
    except Refusal:
        return
    assert row == ["A", 10, 100]


def test_a_file_that_unpacks_too_large_is_refused_without_unpacking(path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 20 * limits.MEGABYTE)
    rewrite(path, lambda contents: contents.update({SHEET: bytes(21 * limits.MEGABYTE)}))
    tracemalloc.start()
    try:
        assert_refused(path, "20 MB when unpacked")
        assert tracemalloc.get_traced_memory()[1] < 2 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("limit", ["FILE_BYTES", "PARTS", "CELLS", "TEXTS", "TREE_TAGS"])
def test_each_limit_is_kept(path, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 8)
    assert_refused(path, "too large: the limit is")


def test_a_read_only_file(path):
    path.chmod(0o444)
    assert_refused(path, "read-only")


@pytest.mark.parametrize("lock", ["~$book.xlsx", ".~lock.book.xlsx#"])
def test_a_file_that_is_open_elsewhere_can_be_read_but_not_replaced(path, lock):
    path.with_name(lock).touch()
    assert_refused(path, "is open in")
    edit(path, path.with_name("other.xlsx"))
    assert b"changed" in parts(path.with_name("other.xlsx"))[SHEET]


@pytest.mark.parametrize(("name", "words"), [("no/b.xlsx", "no folder"), ("b.csv", "must end in")])
def test_a_place_that_cannot_hold_a_workbook(path, name, words):
    assert_refused(path, words, path.parent / name)


def test_macros_are_not_dropped_by_a_change_of_name(path):
    link = b'<Relationship Id="v" Type="x/vbaProject" Target="vbaProject.bin"/></Relationships>'
    replace_in(path, "xl/_rels/workbook.xml.rels", b"</Relationships>", link)
    assert_refused(path, "has macros")
    edit(path, path.with_suffix(".xlsm"))
    assert b"macroEnabled" in parts(path.with_suffix(".xlsm"))["[Content_Types].xml"]


def test_a_full_disk(path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert_refused(path, "the disk is full")


def test_dying_in_the_middle_of_a_save_leaves_the_original(path):
    before = path.read_bytes()
    script = (
        "import os, sys; from pcsched_xl import engine; os.fsync = lambda _: os._exit(9)\n"
        "with engine.open_book(sys.argv[1]) as book: book.sheets[0].clear(); book.save()"
    )
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == 9
    assert path.read_bytes() == before


def test_someone_elses_save_is_not_overwritten(path):
    with engine.open_book(path) as book:
        path.write_bytes(b"newer work")
        with pytest.raises(Refusal, match="changed by someone else"):
            book.save()
    assert path.read_bytes() == b"newer work"


@pytest.mark.skipif(sys.platform == "win32", reason="links and modes are those of Unix")
def test_a_save_goes_through_a_link_and_keeps_the_permissions(path):
    path.chmod(0o640)
    link = path.with_name("link.xlsx")
    link.symlink_to(path)
    edit(link)
    assert link.is_symlink()
    assert b"changed" in parts(path)[SHEET]
    assert path.stat().st_mode & 0o777 == 0o640
