"""What the Windows and Mac engines hand over in place of an error."""

from types import SimpleNamespace

from pcsched_xl.reading import cells


def live_range(values, shown=None):
    def options(ndim, err_to_str=False):
        assert not (err_to_str and shown), "the Mac engine cannot do this for a 2-D range"
        return SimpleNamespace(value=values)

    api = SimpleNamespace(string_value=SimpleNamespace(get=lambda: shown))
    sheet = SimpleNamespace(book=SimpleNamespace(impl=None))
    return SimpleNamespace(options=options, api=api, sheet=sheet)


def test_newer_errors_on_windows_are_not_taken_for_numbers(monkeypatch):
    monkeypatch.setattr(cells.sys, "platform", "win32")
    block = live_range([[-2146826243, -2146826240, "#N/A", 5.0]])
    assert cells.read_block(block) == [["#SPILL!", "#UNKNOWN!", "#N/A", 5.0]]


def test_errors_on_mac_are_not_taken_for_blanks(monkeypatch):
    monkeypatch.setattr(cells.sys, "platform", "darwin")
    block = live_range([[1.0, None], [None, "a"]], [["1", "#N/A"], ["", "a"]])
    assert cells.read_block(block) == [[1.0, "#N/A"], [None, "a"]]
    assert cells.read_block(live_range([[None]], "#REF!")) == [["#REF!"]]
