"""What a cell that names a table refers to: an entry of the Tables sheet, a sheet, or files."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from difflib import get_close_matches
from functools import cache

from compliance.core.sheets import Sheet
from compliance.formats.workbook.cells import split, text_of
from compliance.formats.workbook.entries import is_blank
from compliance.formats.workbook.layout import OWN, Item, forms, in_any_language
from compliance.language import fold, tr
from compliance.model.base import Located
from compliance.problems import Problem, nearest

_FILE = re.compile(r".*(\.[A-Za-z]{3,4}|\*)", re.DOTALL)
_WORD = re.compile(r"^\W*[^\W\d]")


class References:
    def __init__(self, file: str, sheets: Sequence[Sheet], offer_files: Callable[[str], str]) -> None:
        """`sheets` are those that may hold a table. `offer_files` words what files a wrong name may mean."""
        self.file, self.offer_files = file, offer_files
        self.sheets = {sheet.name: sheet for sheet in sheets}
        self.entries: dict[str, Located] = {}
        self.used_sheets: set[str] = set()
        self.used_entries: set[str] = set()
        self.lost: list[tuple[str, Item]] = []  # names that lead nowhere, each with its field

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

    def table(self, name: str, item: Item, place: str) -> Located:
        """Raises ValueError if the name leads nowhere."""
        table = Located(place)
        if entry := self.entries.get(fold(name)):
            self.used_entries.add(fold(name))
            table.update(entry)
            table.places = entry.places
        elif not self._named(name) and (files := split(name)) and all(map(_FILE.fullmatch, files)):
            table["file"] = files
        if table.get("file") in (None, [self.file]):
            table.update(file=[self.file], sheet=self._sheet(text_of(table.get("sheet") or name), item))
        return table

    def is_plain(self, sheet: str) -> bool:
        """Whether this name leads to the sheet itself, and to no other sheet or file."""
        entry = self.entries.get(fold(sheet), Located())
        return entry.get("file") is None and entry.get("sheet") in (None, sheet)

    def _named(self, name: str) -> list[str]:
        return (
            [name] if name in self.sheets else [other for other in self.sheets if fold(other) == fold(name)]
        )

    def _sheet(self, name: str, item: Item) -> str:
        found = self._named(name)
        if len(found) != 1:
            self.lost.append((name, item))
            message = tr(
                "There is no sheet {name} with a table. Name a sheet, or a file with its ending.",
                name=name[:60],
            )
            cures = (nearest(name, self.sheets), self.offer_files(name))
            raise ValueError(" ".join(filter(None, (message, *cures))))
        self.used_sheets.add(found[0])
        return found[0]

    @property
    def spare_sheets(self) -> list[Sheet]:
        """Those that hold data which nothing has named so far."""
        unnamed = (sheet for name, sheet in self.sheets.items() if name not in self.used_sheets)
        return [sheet for sheet in unnamed if not sheet.name.lstrip().startswith(OWN) and _has_values(sheet)]

    def unused(self, misnamed: Collection[str]) -> Iterator[Problem]:
        """What was filled in and would go unread. The `misnamed` sheets are forms, and no table."""
        entries = {name: entry for name, entry in self.entries.items() if name not in self.used_entries}
        sheets = self.spare_sheets
        names = [*entries, *(fold(sheet.name) for sheet in sheets if sheet.name not in misnamed)]
        told = set(map(fold, misnamed)) | self._not_meant(names, entries)
        for name, entry in entries.items():
            if name in told:
                message = tr("No asset uses this table. Write its name in the asset's cell, or delete it.")
                yield Problem(entry.place, message)
        for sheet in sheets:
            if fold(sheet.name) in told:
                yield Problem(f"{self.file}:{sheet.name}!A1", _unused_sheet(sheet))

    def _not_meant(self, names: list[str], entries: dict[str, Located]) -> set[str]:
        """Those of `names` that are left once each mistyped table name is matched to the likeliest."""
        left = set(names)
        for lost, item in self.lost:
            possible = sorted(left - (_usual_names() - usual_names(item)))
            for meant in get_close_matches(fold(lost[:200]), possible, 1, cutoff=0):
                its_sheet = entries[meant].get("sheet") if meant in entries else None
                left -= {meant, fold(text_of(its_sheet or meant))}
        return left


@cache
def usual_names(item: Item) -> set[str]:
    """What a blank workbook, in either language, calls the sheet of this field's table. They are folded."""
    return in_any_language(item.names)


@cache
def _usual_names() -> set[str]:
    items = (item for form in forms().values() for item in form.fields if item.table)
    return {name for item in items for name in usual_names(item)}


def _unused_sheet(sheet: Sheet) -> str:
    message = tr(
        "No asset uses this sheet. If it holds a table, write its name in the asset's cell. "
        "If it is your own, start its name with #."
    )
    if sheet.hidden:
        message += " " + tr("It is hidden: right-click a tab to show it.")
    titles = [tr(form.title) for form in forms().values()]
    if get_close_matches(fold(sheet.name), list(map(fold, titles)), cutoff=0.8):
        message += " " + nearest(sheet.name, titles)
    return message


def _has_values(sheet: Sheet) -> bool:
    """Anything but the headings of an empty table, or lines of prose, which no table or asset could be."""
    rows = filter(None, ([cell for cell in row if not is_blank(cell)] for row in sheet.rows))
    return any(
        (at > 0 and len(cells) > 1) or not all(isinstance(cell, str) and _WORD.search(cell) for cell in cells)
        for at, cells in enumerate(rows)
    )
