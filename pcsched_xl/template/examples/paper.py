"""The case of Dao and Marian's paper."""

from pcsched import paper_case
from pcsched.model.fields import CELLS
from pcsched_xl.template.contents import Contents


def paper() -> Contents:
    products = paper_case.products()
    return Contents(
        about="The figures are an example: the 50 products of Dao and Marian's 2011 paper. "
        "Type over them.",
        money="K$",
        cells={name: cell.paper for name, cell in CELLS.items()},
        tables={"Products": products},
        shop=False,
        sample=[products["Product"][row - 1] for row in paper_case.TABLE_2],
        sample_about="the chromosome in Table 2 of the paper",
    )
