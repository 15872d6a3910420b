"""A submission kept as one workbook, into the same located document that YAML gives."""

from collections.abc import Collection
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from compliance.core.files import Files
from compliance.core.sheets import Cell, Sheet, read_sheets
from compliance.formats.validation import one_for_each_mistake
from compliance.formats.workbook.cells import text_of, value_of
from compliance.formats.workbook.entries import FilledForm
from compliance.formats.workbook.layout import INSTRUCTIONS, OWNER, Item, forms, in_any_language, option_label
from compliance.formats.workbook.references import References
from compliance.formats.workbook.tables import headings
from compliance.formats.workbook.typed import figure_of, says_nothing
from compliance.language import fold, label_of, tr, with_labels
from compliance.model.base import Located
from compliance.problems import InputError, Problem, nearest


def read_workbook(files: Files) -> tuple[Located, list[Problem]]:
    """The document, and the faults that did not stop its reading."""
    book = Book(files.read(files.document), files.document)
    with with_labels(labels := book.labels()):
        document = book.document()
    document.labels = labels
    # What a misnamed sheet or label hides would otherwise be reported as missing, many times over.
    if book.hides_something and book.problems:
        raise InputError(one_for_each_mistake(book.problems))
    return document, book.problems


def _meant(typed: str, ids: Collection[str]) -> str:
    """The id that a link means, if they differ only in letter case or accents."""
    same = [typed] if typed in ids else [id for id in ids if fold(id) == fold(typed)]
    return same[0] if len(same) == 1 else typed


class _Month(str):
    """A month's figure, which has a cell of its own."""

    place: str


def _half_filled(grid: FilledForm, block: Located, key: str) -> list[Problem]:
    """Fields with no * that only go together. Each blank one says which filled one calls for it."""
    items = [item for item in grid.form.fields if item.path[0] == key]
    given = next(grid.label(item) for item in items if block[item.path[-1]] is not None)
    message = tr("It goes with “{other}”. Fill in both, or neither.", other=given)
    needed = (item.path[-1] for item in items if item.needed_in_block and item in grid.lines)
    return [Problem(block.places[name], message) for name in needed if block[name] is None]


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
        self.ids = {
            text_of(id): key
            for key, grid in self.grids.items()
            if not grid.form.owners
            for item in grid.form.fields
            if item.path == ("id",)
            for at in grid.entries
            if (id := grid.cell(item, at)) is not None
        }
        absent = [name for form in forms().values() if form.key not in self.grids for name in form.names()]
        self.hides_something = any(
            get_close_matches(fold(sheet.name), absent, 1, 0.85) for sheet in others
        ) or any(
            grid.has_unknown_labels
            and any(item.required and item not in grid.lines for item in grid.form.fields)
            for grid in self.grids.values()
        )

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
        unknown: set[str] = set()
        for entry in self._entries(key):
            id, place = entry.pop(OWNER[0]), entry.places[OWNER[0]]
            self.hides_something |= (
                key == "units" and text_of(id or "") not in owners and len(owners) == len(assets)
            )
            if id is None:
                self.problems.append(Problem(place, tr("It is required. Add it.")))
            elif owner := owners.get(text_of(id)):
                owner[key].append(entry)
                owner.places[key] = owner[key][0].place
            elif len(owners) == len(assets) and text_of(id) not in unknown:  # a blank id may be the one meant
                unknown.add(text_of(id))
                titles = ", ".join(label_of(block) or block for block in grid.form.owners)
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
            if item.link:
                return (
                    [_meant(id, self.ids) for id in value]
                    if item.several
                    else _meant(text_of(value), self.ids)
                )
            if item.path == ("units",):
                return [_meant(id, self._unit_names) for id in value]
            if not item.table:
                return value
            figure = figure_of(cell, item.unit) if item.monthly and isinstance(cell, str) else cell
            is_figure = item.monthly and not any(
                letter.isalpha() for letter in fold(str(figure)).replace("e", "")
            )
            return figure if is_figure else self.references.table(text_of(cell), place)
        except ValueError as error:
            self.problems.append(Problem(place, str(error)))
            return None
