"""Which columns could be each of ours. A header may mean one thing alone, another in company."""

import re
from collections.abc import Callable, Sequence

from pcsched_xl.reading.headers import spellings
from pcsched_xl.reading.headers.rules import TOLD
from pcsched_xl.reading.headers.shapes import Shape
from pcsched_xl.reading.headers.words import header_key

#: For each of our columns, the (rank, position) of each header that could be it.
Claims = dict[str, list[tuple[int, int]]]

#: The rank of a Quantity that is only what is still open.
NET = 1
FOR_A_PIECE = re.compile(r"cycle|\bct\b|\bper\b|/|each|unit|piece|\bpc|smv", re.IGNORECASE)
_ONE_IS_FIRST = re.compile(r"\b[01]\W*(is )?(the )?(high|most|top|urgent|first)", re.IGNORECASE)
_STILL_TO_MAKE = re.compile("remain|left|togo")
_CENTRE = re.compile("workcent|wc$")
_BY_COMPANY = 2  # the rank of a column that was found here


def settle(
    claims: Claims, shape: Shape, titles: Sequence[object], cells: Callable[[int], list[object]]
) -> None:
    """Move the guesses that the other headers, or a column's filled `cells`, show to be wrong."""

    def move(source: str, target: str | None, test: Callable[[int, int], object]) -> None:
        moved = [pair for pair in claims.get(source, ()) if pair[0] != TOLD and test(*pair)]
        for rank, at in moved:
            claims[source].remove((rank, at))
            if target:
                claims.setdefault(target, []).append((rank + _BY_COMPANY, at))
        if moved and not claims[source]:
            del claims[source]

    def key(at: int) -> str:
        return header_key(titles[at])

    if shape.name == "Products" and shape.is_per_piece and "Product" not in claims:
        # Some systems call a product a material.
        claims |= {"Product": claims.pop("Material")} if "Material" in claims else {}
    if shape.exact:
        return
    is_by_order = any(cells(at) for _, at in claims.get("Order", ()))
    if is_by_order and "Total hours" in shape.fields and "Total hours" not in claims:
        # An order's time is for all of it, unless the header says otherwise.
        move("Labour", "Total hours", lambda r, at: r and not FOR_A_PIECE.search(str(titles[at])))
    if shape.name == "Lines" and not all(
        _CENTRE.match(key(at)) for _, at in claims.get("Line", ())
    ):
        move("Line", "Group", lambda _, at: _CENTRE.match(key(at)))
    move(
        "Crew needed",
        "Crew",
        lambda _, at: (
            re.fullmatch(spellings.WHO_OR_HOW_MANY, key(at))
            and any(str(cell).strip()[0].isalpha() for cell in cells(at))
            and not any(str(cell).strip()[0].isdigit() for cell in cells(at))
        ),
    )
    if shape.name == "Components":
        # Item is the component beside Parent, and Material is the product beside Component.
        for one, other in (("Product", "Component"), ("Component", "Product")):
            if other not in claims and len({rank for rank, _ in claims.get(one, ())}) > 1:
                loosest = max(claims[one])
                claims[one].remove(loosest)
                claims[other] = [loosest]
    if shape.name == "Deliveries" and any(r == NET for r, _ in claims.get("Quantity", ())):
        move("Quantity", None, lambda rank, _: rank != NET)
        move("Received", None, lambda rank, at: min(claims["Quantity"])[0] == NET)
    if shape.name == "Orders":
        move("Priority", "Rank", lambda _, at: _ONE_IS_FIRST.search(str(titles[at])))
        # The lines of a sales order are numbered too.
        move("Lines", None, lambda _, at: key(at) == "line" and all(map(_is_whole, cells(at))))
        ranks = [rank for rank, _ in claims.get("Quantity", ())]
        # What is open cannot stand in for a whole Quantity that is named so, or has its own hours.
        is_whole = len(ranks) > 1 and (0 in ranks or "Total hours" in claims)
        is_in_progress = ("Done" in claims or is_whole) and "Step" not in claims
        if "Done" in claims or len(ranks) > 1:
            move(
                "Quantity",
                "Remaining",
                lambda rank, at: rank == NET and (is_in_progress or _STILL_TO_MAKE.search(key(at))),
            )


def _is_whole(value: object) -> bool:
    return isinstance(value, int | float) or str(value).strip().isdigit()
