"""What a cell that names a table refers to: an entry of the Tables sheet, a sheet, or files."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches

from compliance.core.sheets import Sheet
from compliance.formats.workbook.cells import split, text_of
from compliance.formats.workbook.entries import is_blank
from compliance.formats.workbook.layout import OWN
from compliance.language import fold, tr
from compliance.model.base import Located
from compliance.problems import Problem, nearest

_FILE = re.compile(r".*(\.[A-Za-z]{3,4}|\*)", re.DOTALL)
_WORD = re.compile(r"^\W*[^\W\d]")


class References:
    def __init__(self, file: str, sheets: Sequence[Sheet]) -> None:
        """`sheets` are those that may hold a table."""
        self.file = file
        self.sheets = {sheet.name: sheet for sheet in sheets}
        self.entries: dict[str, Located] = {}
        self.used_sheets: set[str] = set()
        self.used_entries: set[str] = set()
        self.any_lost = False  # a name that leads nowhere may have meant any table

    def define(self, entry: Located) -> Iterator[Problem]:
        """Take in a row of the Tables sheet."""
        name = text_of(entry.pop("name") or "")
        entry.place = entry.places["name"]
        if not name:
            yield Problem(entry.place, tr("It is required. Add it."))
        elif (first := self.entries.setdefault(fold(name), entry)) is not entry:
            yield Problem(
                entry.place, tr("{key} is already given at {place}. Keep one.", key=name, place=first.place)
            )

    def table(self, name: str, place: str) -> Located:
        """Raises ValueError if the name leads nowhere."""
        table = Located(place)
        if entry := self.entries.get(fold(name)):
            self.used_entries.add(fold(name))
            table.update(entry)
            table.places = entry.places
        elif not self._named(name) and (files := split(name)) and all(map(_FILE.fullmatch, files)):
            table["file"] = files
        if table.get("file") in (None, [self.file]):
            table.update(file=[self.file], sheet=self._sheet(text_of(table.get("sheet") or name)))
        return table

    def _named(self, name: str) -> list[str]:
        return (
            [name] if name in self.sheets else [other for other in self.sheets if fold(other) == fold(name)]
        )

    def _sheet(self, name: str) -> str:
        found = self._named(name)
        if len(found) != 1:
            self.any_lost = True
            message = tr(
                "There is no sheet {name} with a table. Name a sheet, or a file with its ending.",
                name=name[:60],
            )
            raise ValueError(f"{message} {nearest(name, self.sheets)}".strip())
        self.used_sheets.add(found[0])
        return found[0]

    def unused(self, titles: Sequence[str]) -> Iterator[Problem]:
        """What was filled in and would go unread. `titles` are names that a sheet may have meant."""
        if self.any_lost:
            return
        for name, entry in self.entries.items():
            if name not in self.used_entries:
                yield Problem(
                    entry.place,
                    tr("No asset uses this table. Write its name in the asset's cell, or delete it."),
                )
        for name, sheet in self.sheets.items():
            if name not in self.used_sheets and not name.lstrip().startswith(OWN) and _has_values(sheet):
                message = tr(
                    "No asset uses this sheet. If it holds a table, write its name in the asset's cell. "
                    "If it is your own, start its name with #."
                )
                if sheet.hidden:
                    message += " " + tr("It is hidden: right-click a tab to show it.")
                if get_close_matches(fold(name), list(map(fold, titles)), cutoff=0.8):
                    message += " " + nearest(name, titles)
                yield Problem(f"{self.file}:{name}!A1", message)


def _has_values(sheet: Sheet) -> bool:
    """Anything but the headings of an empty table, or lines of prose, which no table or asset could be."""
    rows = filter(None, ([cell for cell in row if not is_blank(cell)] for row in sheet.rows))
    return any(
        (at > 0 and len(cells) > 1) or not all(isinstance(cell, str) and _WORD.search(cell) for cell in cells)
        for at, cells in enumerate(rows)
    )
