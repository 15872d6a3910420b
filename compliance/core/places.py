"""Where a value stands in a user's files."""

from typing import Self


class Place(str):
    """Reads as "file:12" or "file:Sheet!B7", and keeps its parts so that nobody parses that again."""

    file: str
    line: int
    label: str = ""  # what a workbook's form calls the cell

    @classmethod
    def of(cls, file: str, line: int = 0, cell: str = "") -> Self:
        """`line` counts from 1. `cell` is an address with its sheet."""
        place = cls(f"{file}:{cell or line}" if cell or line else file)
        place.file, place.line = file, 0 if cell else line
        return place

    def labelled(self, label: str) -> Self:
        place = type(self)(self)
        place.file, place.line, place.label = self.file, self.line, label
        return place
