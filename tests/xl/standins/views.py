"""How a sheet shows and prints."""

from pcsched_xl.xlsx.address import quote_sheet
from tests.xl.standins.member import Part


class Window(Part):
    """Its settings are those of whichever sheet it shows."""

    def __init__(self, book):
        vars(self)["book"] = book

    def __getattr__(self, name):
        return getattr(self.book.sheet(self.book.file.active).view, name)

    def __setattr__(self, name, value):
        setattr(self.book.sheet(self.book.file.active).view, name, value)


class View(Part):
    settings = {  # noqa: RUF012
        **{"DisplayGridlines": True, "FreezePanes": False},
        **{"SplitRow": 0, "SplitColumn": 0, "ScrollRow": 1, "ScrollColumn": 1},
    }

    def __init__(self, file):
        self.file = file

    def changed(self):
        if not self.DisplayGridlines:
            self.file.layout.view().set("showGridLines", "0")
        self.file.layout.freeze(
            *((self.SplitRow, self.SplitColumn) if self.FreezePanes else (0, 0))
        )


class PageSetup(Part):
    settings = {  # noqa: RUF012
        **{"Zoom": 100, "Orientation": 1, "FitToPagesWide": 1, "FitToPagesTall": 1},
        **dict.fromkeys(("PrintArea", "PrintTitleRows", "PrintTitleColumns"), ""),
    }

    def __init__(self, file, names):
        self.file, self.names = file, names

    def changed(self):
        titles = self.PrintTitleRows or self.PrintTitleColumns
        for name, address in (("Print_Area", self.PrintArea), ("Print_Titles", titles)):
            if address:
                self.names.define(name, f"{quote_sheet(self.file.name)}!{address}", self.file)
            elif name == "Print_Area" and (old := self.names.find(name, self.file)) is not None:
                self.names.delete(old)
        if not self.Zoom or self.file.root.find(".//{*}pageSetUpPr") is not None:
            pages = {"pages_wide": int(self.FitToPagesWide), "pages_tall": int(self.FitToPagesTall)}
            self.file.layout.set_page(landscape=self.Orientation == 2, footer="", **pages)
