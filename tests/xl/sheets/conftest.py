import pytest

from tests.xl.books import make_book, plant_book, small_book


@pytest.fixture
def paper(open_book, tmp_path):
    return open_book(make_book(tmp_path / "paper.xlsx"))


@pytest.fixture
def small(open_book, tmp_path):
    """Opens a workbook made by `small_book` from these arguments."""
    return lambda *args, **options: open_book(small_book(tmp_path / "small.xlsx", *args, **options))


@pytest.fixture
def plant(open_book, tmp_path):
    """Opens a workbook made by `plant_book` from these arguments."""
    return lambda *args, **options: open_book(plant_book(tmp_path / "plant.xlsx", *args, **options))
