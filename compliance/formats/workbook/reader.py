"""A submission kept as one workbook, into the same located document that YAML gives."""

from typing import Any

from compliance.core.files import Files
from compliance.core.sheets import Cell, Sheet, read_sheets
from compliance.formats.workbook.cells import text_of, value_of
from compliance.formats.workbook.entries import FilledForm
from compliance.formats.workbook.layout import INSTRUCTIONS, OWNER, Item, forms, in_any_language
from compliance.formats.workbook.references import References
from compliance.language import fold, tr
from compliance.model.base import Located
from compliance.problems import InputError, Problem, nearest


def read_workbook(files: Files) -> tuple[Located, list[Problem]]:
    """The document, and the faults that did not stop its reading."""
    book = Book(files.read(files.document), files.document)
    return book.document(), book.problems


class _Month(str):
    """A month's figure, which has a cell of its own."""

    place: str


class Book:
    def __init__(self, content: bytes, file: str) -> None:
        self.problems: list[Problem] = []
        self.grids: dict[str, FilledForm] = {}
        others: list[Sheet] = []
        by_name = {name: form for form in forms().values() for name in form.names()}
        instructions = in_any_language(lambda: [tr(INSTRUCTIONS)])
        for sheet in read_sheets(content, file):
            form = by_name.get(fold(sheet.name))
            if form and form.key in self.grids:
                first = self.grids[form.key].sheet.name
                message = tr("{key} is already given at {place}. Keep one.", key=sheet.name, place=first)
                self.problems.append(Problem(f"{file}:{sheet.name}!A1", message))
            elif form:
                self.grids[form.key] = FilledForm(form, sheet, file)
                self.problems += self.grids[form.key].problems
            elif fold(sheet.name) not in instructions:
                others.append(sheet)
        if "submission" not in self.grids:
            message = tr(
                "This workbook is not a submission: it has no sheet {name}. "
                "Start one with compliance init NAME.xlsx.",
                name=tr(forms()["submission"].title),
            )
            raise InputError.at(file, message)
        self.references = References(file, others)

    def document(self) -> Located:
        for entry in self._entries("tables"):
            self.problems += self.references.define(entry)
        general = self.grids["submission"]
        first, *extra = general.entries or [general.free_entry]
        document = self._entry(general, first)
        if extra:
            message = tr("This sheet takes one column of values. Move or delete this one.")
            self.problems.append(Problem(general.place(None, extra[0]), message))
        for key, form in forms().items():
            if key in self.grids and not form.owners and key not in ("submission", "tables"):
                grid = self.grids[key]
                document.put(key, self._entries(key), grid.place(None, grid.free_entry))
        for key, form in forms().items():
            if key in self.grids and form.owners:
                self._hand_to_owners(self.grids[key], document)
        self.problems += self.references.unused([tr(form.title) for form in forms().values()])
        return document

    def _entries(self, key: str) -> list[Located]:
        grid = self.grids.get(key)
        return [self._entry(grid, at) for at in grid.entries] if grid else []

    def _hand_to_owners(self, grid: FilledForm, document: Located) -> None:
        key = grid.form.key
        assets = [asset for block in grid.form.owners for asset in document.get(block, [])]
        owners = {text_of(asset["id"]): asset for asset in assets if asset["id"] is not None}
        for asset in assets:
            asset.put(key, [], grid.place(None, max([grid.free_entry - 1, *grid.entries]) + 1))
        for entry in self._entries(key):
            id, place = entry.pop(OWNER[0]), entry.places[OWNER[0]]
            if id is None:
                self.problems.append(Problem(place, tr("It is required. Add it.")))
            elif owner := owners.get(text_of(id)):
                owner[key].append(entry)
                owner.places[key] = owner[key][0].place
            else:
                titles = ", ".join(tr(forms()[block].title) for block in grid.form.owners)
                message = tr("There is no {id} on the sheet {sheets}.", id=text_of(id)[:60], sheets=titles)
                cure = nearest(text_of(id), owners) if len(self.problems) < 50 else ""
                self.problems.append(Problem(place, f"{message} {cure or tr('Add it there.')}"))

    def _entry(self, grid: FilledForm, at: int) -> Located:
        """Blank cells are kept, so that what is missing has a place too."""
        entry = Located(grid.place(None, at))
        for item in grid.form.fields:
            value, place = self._field(grid, item, at)
            node = entry
            for key in item.path[:-1]:
                if key not in node:
                    node.put(key, Located(place), place)
                node = node[key]
            node.put(item.path[-1], value, place)
        for key in {item.path[0] for item in grid.form.fields if item.optional_block}:
            if all(value is None for value in entry[key].values()):
                entry[key] = None
        return entry

    def _field(self, grid: FilledForm, item: Item, at: int) -> tuple[Any, str]:
        place, cell = grid.place(item, at), grid.cell(item, at)
        months = {month: grid.cell(month, at) for month in item.months}
        if all(figure is None for figure in months.values()):
            return self._value(item, cell, place), place
        if cell is not None:
            message = tr("Give one value for all months, or the twelve below it, not both.")
            self.problems.append(Problem(place, message))
        if blank := [month for month, figure in months.items() if figure is None]:
            message = tr(
                "{label} is blank. Give all twelve months, with 0 where there is none.", label=blank[0].label
            )
            self.problems.append(Problem(grid.place(blank[0], at), message))
        figures = []
        for month, figure in months.items():
            value = self._value(month, figure, grid.place(month, at))
            figures.append(_Month(0 if value is None else value))  # None has been reported
            figures[-1].place = grid.place(month, at)
        return figures, figures[0].place

    def _value(self, item: Item, cell: Cell | None, place: str) -> Any:
        if cell is None:
            return None
        try:
            value = value_of(item, cell)
            is_figure = item.monthly and not any(
                letter.isalpha() for letter in fold(str(cell)).replace("e", "")
            )
            return self.references.table(text_of(cell), place) if item.table and not is_figure else value
        except ValueError as error:
            self.problems.append(Problem(place, str(error)))
            return None
