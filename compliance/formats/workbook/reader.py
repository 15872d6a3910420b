"""A submission kept as one workbook, into the same located document that YAML gives."""

from collections.abc import Callable, Collection
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from compliance.core.files import Files
from compliance.core.sheets import Cell, Sheet, read_sheets
from compliance.formats.validation import problems_alone
from compliance.formats.workbook.cells import text_of, value_of
from compliance.formats.workbook.entries import FilledForm
from compliance.formats.workbook.layout import (
    INSTRUCTIONS,
    OWNER,
    Item,
    forms,
    in_any_language,
    lists_in,
    option_label,
)
from compliance.formats.workbook.references import References
from compliance.formats.workbook.tables import headings
from compliance.formats.workbook.typed import figure_of, says_nothing
from compliance.formats.workbook.unnamed import TableCell, use_unnamed_sheets
from compliance.language import fold, label_of, tr, with_labels
from compliance.model.base import Located
from compliance.model.submission import KINDS
from compliance.problems import InputError, Problem, nearest

_ENTRIES = {key: model for kind in KINDS for key, model in lists_in(kind).items()}  # intakes, units, outages


def read_workbook(files: Files) -> tuple[Located, list[Problem]]:
    """The document, and the faults that did not stop its reading."""
    book = Book(files.read(files.document), files.document, files.offer)
    with with_labels(labels := book.labels()):
        document = book.document()
    document.labels = labels
    return document, book.problems


def _meant(typed: str, ids: Collection[str]) -> str:
    """The id that a link means, if they differ only in letter case or accents."""
    same = [typed] if typed in ids else [id for id in ids if fold(id) == fold(typed)]
    return same[0] if len(same) == 1 else typed


class _Month(str):
    """A month's figure, which has a cell of its own."""

    place: str


def _half_filled(grid: FilledForm, block: Located, key: str) -> list[Problem]:
    """A problem for each blank field of an optional block in which another field is filled."""
    items = [item for item in grid.form.fields if item.path[0] == key]
    given = next(grid.label(item) for item in items if block[item.path[-1]] is not None)
    message = tr("It goes with “{other}”. Fill in both, or neither.", other=given)
    needed = (item.path[-1] for item in items if item.needed_in_block and item in grid.lines)
    return [Problem(block.places[name], message) for name in needed if block[name] is None]


def _not_a_submission(file: str) -> InputError:
    message = tr(
        "This workbook is not a submission: it has no sheet {name}. Start from a blank workbook of ours.",
        name=tr(forms()["submission"].title),
    )
    return InputError.at(file, message)


def _ids(grid: FilledForm) -> list[str]:
    cells = (grid.cell(item, at) for item in grid.form.fields if item.path == ("id",) for at in grid.entries)
    return [text_of(cell) for cell in cells if cell is not None]


class Book:
    def __init__(self, content: bytes, file: str, offer_files: Callable[[str], str] = lambda _: "") -> None:
        self.problems: list[Problem] = []
        self.grids: dict[str, FilledForm] = {}
        others = self._take_forms(read_sheets(content, file), file)
        if "submission" not in self.grids:
            raise _not_a_submission(file)
        self.references = References(file, others, offer_files)
        self.ids = {id for grid in self.grids.values() if not grid.form.owners for id in _ids(grid)}

    def _take_forms(self, sheets: list[Sheet], file: str) -> list[Sheet]:
        """Fills `grids`, and gives the other sheets."""
        others = []
        by_name = {name: form for form in forms().values() for name in form.names()}
        instructions = in_any_language(lambda: [tr(INSTRUCTIONS)])
        for sheet in sheets:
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
        return others

    def _misnamed(self) -> dict[str, str]:
        """Each form that is absent, to an unused sheet whose name is nearly its own."""
        absent = {
            name: key for key, form in forms().items() if key not in self.grids for name in form.names()
        }
        return {
            absent[name]: sheet.name
            for sheet in self.references.spare_sheets
            for name in get_close_matches(fold(sheet.name), absent, 1, 0.85)
        }

    def labels(self) -> dict[str, str]:
        """Each key, bare or dotted, to what its user sees: a label, or a sheet's name."""
        found: dict[str, str] = {}
        for key, form in sorted(forms().items(), key=lambda pair: bool(pair[1].owners)):  # assets' keys win
            grid = self.grids.get(key)
            found.setdefault(key, grid.sheet.name if grid else tr(form.title))
            for item in form.fields:
                label = grid.label(item) if grid else item.label
                for path in (item.path, item.path[-1:], item.path[:1], (key, *item.path)):
                    found.setdefault(".".join(path), label)
                found |= {
                    option: option_label(option)
                    for option in item.options
                    if "_" in option and option not in found
                }
        del found["declared"], found["tables.name"]
        return headings() | found | {f"tables.{column}": label for column, label in headings().items()}

    @cached_property
    def _unit_names(self) -> set[str]:
        """What an intake or an outage may call a unit."""
        if not (grid := self.grids.get("units")):
            return set()
        items = [item for item in grid.form.fields if item.path in (OWNER, ("id",))]
        pairs = [[text_of(grid.cell(item, at) or "") for item in items] for at in grid.entries]
        pairs = [[_meant(plant, self.ids), unit] for plant, unit in pairs]
        return {name for pair in pairs for name in (*pair, ".".join(pair))}

    def _cell(self, grid: FilledForm, item: Item, at: int) -> Cell | None:
        """None for "N/A" and its like, unless that is an asset's very id."""
        cell = grid.cell(item, at)
        is_text = item.path == ("id",) or (item.link and text_of(cell or "") in self.ids)
        return None if cell is None or (says_nothing(cell) and not is_text) else cell

    def document(self) -> Located:
        for entry in self._entries("tables"):
            self.problems += self.references.define(entry)
        general = self.grids["submission"]
        first, *extra = general.entries or [general.free_entry]
        document = self._entry(general, first)
        if extra:
            message = tr("This sheet takes one column of values. Move or delete this one.")
            self.problems.append(Problem(general.place(None, extra[0]), message))
        grids = [self.grids[key] for key in forms() if key in self.grids]
        for grid in grids:
            if not grid.form.owners and grid.form.key not in ("submission", "tables"):
                document.put(grid.form.key, self._entries(grid.form.key), grid.place(None, grid.free_entry))
        use_unnamed_sheets(self.references, self._table_cells(document))
        # What a misnamed sheet hides would otherwise be reported as missing, many times over.
        misnamed = self._misnamed()
        document.unread |= misnamed.keys()
        for plant in document.get("plants", ()):
            plant.unread |= misnamed.keys() & {"units"}
        for grid in grids:
            if grid.form.owners:
                self._hand_to_owners(grid, document)
        self.problems += self.references.unused(misnamed.values())
        return document

    def _table_cells(self, document: Located) -> list[TableCell]:
        return [
            TableCell(asset, item, grid.cell(item, at) is None)
            for key, grid in self.grids.items()
            if key in document
            for at, asset in zip(grid.entries, document[key], strict=True)
            for item in grid.form.fields
            if item.table
        ]

    def _entries(self, key: str) -> list[Located]:
        grid = self.grids.get(key)
        return [self._entry(grid, at) for at in grid.entries] if grid else []

    def _hand_to_owners(self, grid: FilledForm, document: Located) -> None:
        key = grid.form.key
        assets = [asset for block in grid.form.owners for asset in document.get(block, [])]
        owners = {text_of(asset["id"]): asset for asset in assets if asset["id"] is not None}
        for asset in assets:
            asset.put(key, [], grid.place(None, max([grid.free_entry - 1, *grid.entries]) + 1))
        # A blank id, or a misnamed sheet, may hide the owner that is meant.
        are_all_known = len(owners) == len(assets) and not document.unread.intersection(grid.form.owners)
        unknown: dict[str, str] = {}  # each id, to where it is first
        for entry in self._entries(key):
            id, place = entry.pop(OWNER[0]), entry.places[OWNER[0]]
            if id is not None and (owner := owners.get(text_of(id))):
                owner[key].append(entry)
                owner.places[key] = owner[key][0].place
                continue
            for asset in assets:  # it may be anyone's
                asset.unread.add(key)
            self.problems += problems_alone(_ENTRIES[key], entry)
            if id is not None:
                unknown.setdefault(text_of(id), place)
            elif OWNER[0] not in entry.unread:
                self.problems.append(Problem(place, tr("It is required. Add it.")))
        for id, place in unknown.items() if are_all_known else ():
            self.problems.append(Problem(place, self._no_such_owner(id, grid, owners)))

    def _no_such_owner(self, id: str, grid: FilledForm, owners: Collection[str]) -> str:
        titles = ", ".join(label_of(block) or block for block in grid.form.owners)
        message = tr("There is no {id} on the sheet {sheets}.", id=id[:60], sheets=titles)
        cure = nearest(id, owners) if len(self.problems) < 50 else ""
        return f"{message} {cure or tr('Add it there.')}"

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
            if item.required and grid.is_mislabelled(item):
                node.unread.add(item.path[-1])
        for key in {item.path[0] for item in grid.form.fields if item.optional_block}:
            if all(value is None for value in entry[key].values()):
                entry[key] = None
            else:
                self.problems += _half_filled(grid, entry[key], key)
        return entry

    def _field(self, grid: FilledForm, item: Item, at: int) -> tuple[Any, str]:
        place, cell = grid.place(item, at), self._cell(grid, item, at)
        months = {month: self._cell(grid, month, at) for month in item.months}
        if all(figure is None for figure in months.values()):
            return self._value(item, cell, place), place
        if cell is not None:
            message = tr("Give one value for all months, or the twelve below it, not both.")
            self.problems.append(Problem(place, message))
        elif blank := [month for month, figure in months.items() if figure is None]:
            message = tr("It is blank. Give all twelve months, with 0 where there is none.")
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
            return self._figure_or_table(item, cell, place) if item.table else self._with_ids(item, value)
        except ValueError as error:
            self.problems.append(Problem(place, str(error)))
            return None

    def _with_ids(self, item: Item, value: Any) -> Any:
        """With each link spelt as the id that it means."""
        if not item.link and item.path != ("units",):
            return value
        ids = self.ids if item.link else self._unit_names
        return [_meant(id, ids) for id in value] if item.several else _meant(text_of(value), ids)

    def _figure_or_table(self, item: Item, cell: Cell, place: str) -> Any:
        """An energy target may be either."""
        if item.monthly:
            figure = figure_of(cell, item.unit) if isinstance(cell, str) else cell
            if not any(letter.isalpha() for letter in fold(str(figure)).replace("e", "")):
                return figure
        return self.references.table(text_of(cell), item, place)
