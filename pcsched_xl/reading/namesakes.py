"""Telling a plant's ranges from an older workbook's own ranges of the same names."""

from pcsched.model.fields import PLANT_COLUMNS
from pcsched.wording import listed
from pcsched_xl.notices import Place
from pcsched_xl.reading.findings import Findings
from pcsched_xl.reading.headers import shapes
from pcsched_xl.reading.headers.layout import Layout
from pcsched_xl.reading.headers.shapes import Shape, meaning
from pcsched_xl.reading.origins import Origins

#: The ranges that came after format 1. An older workbook may use their names for its own ends.
NEW_SHAPES = (
    *(shapes.ORDERS, shapes.LINES, shapes.ROUTES, shapes.EXCEPTIONS, shapes.PINS),
    *shapes.STRICT,
)

OF_A_PLANT = {"Orders", "Lines", "Routes"}
_PAPERS_MONEY = {"Cost", "Price", "Material"}


def ranges_that_count(origins: Origins) -> list[Shape]:
    """The workbook's newer ranges that have their headers. The others get a warning.

    Other spellings of the headers do too, unless the workbook is whole without any such range.
    """
    names, findings = origins.names, origins.findings
    layouts: list[Layout] = []
    for shape in NEW_SHAPES:
        if names is None or shape.name in origins.files or shape.name not in names.targets:
            continue
        area, products = names.area(shape.name), names.area("Products")
        layout = origins.layout(shape)
        if area and products and area.meets(products):
            _pass_over(shape, area.place, "it is the product table", findings)
        elif layout is None:
            _pass_over(shape, Place(), "it is not a block of cells", findings)
        elif shape is shapes.PINS and "Orders" not in {*names.targets, *origins.files}:
            _pass_over(shape, layout.place(), "there is no Orders table", findings)
        elif shape.name in ("Stock", "Deliveries") and not _has_components(layouts, origins):
            _pass_over(shape, layout.place(), "there is no Components table", findings)
        elif layout.grid.rows and (missing := _lacking(layout, origins)):
            lacks = f"it lacks the header{'s' * (len(missing) > 1)} {listed(missing)}"
            _pass_over(shape, layout.place(), lacks, findings)
        elif layout.grid.rows:
            layouts.append(layout)
    loose = [layout for layout in layouts if not layout.shape.strict]
    is_sure = origins.files.keys() & OF_A_PLANT or any(map(_has_own_headers, loose))
    if loose and not is_sure and not is_item_list(origins):
        for layout in loose:
            why = f"its headers are not {listed(layout.shape.needed)}"
            _pass_over(layout.shape, layout.place(), why, findings)
            layouts.remove(layout)
    return [shape for shape in NEW_SHAPES if shape.name in {each.shape.name for each in layouts}]


def _has_components(layouts: list[Layout], origins: Origins) -> bool:
    return "Components" in {*origins.files, *(layout.shape.name for layout in layouts)}


def _lacking(layout: Layout, origins: Origins) -> list[str]:
    """An older workbook's own range may lack a usual column. Ours has one in its place."""
    shape, missing = layout.shape, [group[0] for group in layout.missing]
    unusual = [name for name in shape.needed if name not in layout.found]
    is_ours = layout.found.keys() & {"Total hours", "Remaining"} or layout.key != shape.key
    return missing or ([] if not unusual or is_ours or is_item_list(origins) else unusual)


def _pass_over(shape: Shape, place: Place, why: str, findings: Findings) -> None:
    findings.pass_over(
        place.notice(
            f"The range {shape.name} is not used, because {why}. "
            "If it is something of your own, give it another name."
        )
    )


def _has_own_headers(layout: Layout) -> bool:
    shape, columns = layout.shape, layout.columns
    needed = [name for name in (layout.key, *shape.needed) if name in columns]
    return all(meaning(layout.title(columns[name]), shape) == (name, 0) for name in needed)


def is_item_list(origins: Origins, has_lines: bool = False) -> bool:
    """Whether the product table could not be planned without orders, and was not meant to be."""
    layout = origins.layout(shapes.products_shape(True, True))
    if layout is None or layout.missing:
        return origins.names is not None and not origins.has("Products")
    found = {name for name, at in layout.columns.items() if layout.is_filled(at)}
    is_whole = found >= _PAPERS_MONEY and (has_lines or "Labour" in found)
    has_plant_column = any(column.name in found for column in PLANT_COLUMNS)
    return not is_whole and (has_plant_column or "Deadline" not in found)
