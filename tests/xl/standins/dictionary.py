"""The terms of Excel's AppleScript dictionary, each as what it means in the model."""

from dataclasses import dataclass
from functools import reduce

from xlwings.constants import ChartType

from pcsched_xl.xlsx.address import Area
from tests.xl.standins.application import Workbook, Worksheet
from tests.xl.standins.charts import Chart, Frame
from tests.xl.standins.languages import shown
from tests.xl.standins.member import Collection, Refused
from tests.xl.standins.ranges import INSIDE_HORIZONTAL, Range

# Other terms are the model's name in snake case.
_NAMES = {
    **{"named_items": "Names", "references": "RefersTo", "reference_range": "RefersToRange"},
    **{"font_object": "Font", "font_size": "Size", "interior_object": "Interior"},
    **{"page_setup_object": "PageSetup", "page_orientation": "Orientation"},
    **{"range_object": "Range", "string_value": "Text", "xvalues": "XValues"},
    **{"chart_title_text": "Text", "axis_title_text": "Text", "legend_object": "Legend"},
    **{"line_format": "Border", "fore_color": "Color"},
    **{"autofilter_object": "AutoFilter", "autofiltermode": "FilterMode"},
    **{"show_all": "ShowAllData", "autofilter_range": "AutoFilter"},
    **{"show_autofilter": "ShowAutoFilter"},
    **{"activate_object": "Activate", "clear_range": "Clear", "autofit": "AutoFit"},
}
_CALCULATION = {"calculation_automatic": -4105, "calculation_manual": -4135}
_CONSTANTS = {
    **_CALCULATION,
    **{"portrait": 1, "landscape": 2, "page_break_manual": -4135, "sheet_hidden": False},
    **{"horizontal_align_left": -4131, "horizontal_align_right": -4152},
    **{"horizontal_align_center": -4108, "vertical_alignment_center": -4108},
    **{"vertical_alignment_top": -4160, "legend_position_bottom": -4107},
    **{"axis_crosses_maximum": 2, "axis_crosses_minimum": 4},
    "bar_clustered": ChartType.xlBarClustered,
    "bar_stacked": ChartType.xlBarStacked,
    "column_clustered": ChartType.xlColumnClustered,
    "column_stacked": ChartType.xlColumnStacked,
    "xy_scatter_lines": ChartType.xlXYScatterLines,
    "xy_scatter_lines_no_markers": ChartType.xlXYScatterLinesNoMarkers,
}


@dataclass
class Word:
    text: str


def _name(word):
    return _NAMES.get(word) or word.title().replace("_", "")


def pick(found, key):
    return found(key) if callable(found) else found.Item(key)


def term(found, word):
    if isinstance(found, Collection):
        return [term(member, word) for member in found.members]
    if isinstance(found, list):
        return [term(member, word) for member in found]
    match word:
        case "cells":
            return found.Range if isinstance(found, Worksheet) else found.each()
        case "rows":
            return [Range(found.sheet, Area(row, 1)) for row in found.area.row_numbers]
        case "before" | "after":
            return {word: found}
        case "chart_objects" | "series_collection":
            return getattr(found, _name(word))()
        case "axes" | "chart_groups":
            return getattr(found, _name(word))
        case "chart_format":
            return found
        case "calculation":
            return Word(next(w for w, n in _CALCULATION.items() if n == found.Calculation))
        case "properties" if isinstance(found, Range):
            return {"top": found.Top, "left_position": found.Left}
        case "properties" if isinstance(found, Workbook):
            return {"full_name": found.FullName}
        case "value":
            # A blank is empty text, and an error is a missing value.
            rows = found.Value
            if not isinstance(rows, tuple):
                return "" if rows is None else rows
            return tuple(tuple("" if v is None else v for v in row) for row in rows)
    return getattr(found, _name(word))


def assign(found, word, value):
    if word.endswith("color"):
        value = int.from_bytes(bytes(value), "little")
    elif word == "number_format":  # The Mac may give local formats, but takes English ones.
        value = shown(value, found.language)
    elif isinstance(value, str) and word not in ("value", "name", "formula"):
        value = _CONSTANTS.get(value, value)
    setattr(found, _name(word), value)


def obey(found, command, given):
    match command:
        case "get_address":
            return found.Address
        case "count":
            return getattr(found, f"{given['each'].title()}s").Count
        case "union":
            return reduce(found.Union, given.values())
        case "resize":
            return found.Resize(given["range"])
        case "merge":
            return found.Merge(given["across"])
        case "get_border":
            return found.Borders({"inside_horizontal": INSIDE_HORIZONTAL}[given["which_border"]])
        case "set_source_data":
            return found.SetSourceData(
                given["source"], {"by_columns": 2, "columns": 2}[given["plot_by"]]
            )
        case "get_axis":
            assert isinstance(found, Chart)
            number = 1 + ["category_axis", "value_axis"].index(given["axis_type"])
            found.Axes(number).number = number
            return found.Axes(number)
        case "add_data_validation":
            return found.Add({"validate_list": 3}[given["type"]], 1, 1, given["formula1"])
        case "open_workbook":
            return found.open_path(given["workbook_file_name"])
        case "make":
            return _make(given["new"], given["at"], given.get("with_properties", {}))
    return getattr(found, _name(command))(**given)


def _make(kind, at, settings):
    if kind == "worksheet":
        return next(iter(at.values())).book.add(**at)
    if kind == "named_item":
        name = at.Names.Add(settings["name"], settings["references"])
        if "visible" in settings:
            name.Visible = settings["visible"]
        return name
    if kind == "chart_object":
        return Frame.add(
            at, *(settings[key] for key in ("left_position", "top", "width", "height"))
        )
    if kind != "format_condition":
        raise Refused(f"Excel cannot make a {kind} here.")
    if settings["format_condition_type"] == "expression":
        return at.FormatConditions.Add(2, None, settings["formula_1"])
    assert settings["condition_operator"] == "operator_equal"
    return at.FormatConditions.Add(1, 3, settings["formula_1"])
