"""The charts on a sheet, as xlwings sees them. They can be listed and deleted."""

from pcsched_xl.xlsx.drawing import Drawing
from pcsched_xl.xlsx.markup import Element


class Chart:
    def __init__(self, drawing: Drawing, anchor: Element) -> None:
        self.api, self._anchor = drawing, anchor

    @property
    def name(self) -> str:
        return self.api.name(self._anchor)

    def delete(self) -> None:
        self.api.delete(self._anchor)
