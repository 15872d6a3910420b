"""Finding the labels and the entries on one sheet, wherever the user has moved them."""

from collections import Counter
from datetime import MAXYEAR, datetime, timedelta
from functools import cache, lru_cache

from compliance.core.numbers import without_residue
from compliance.core.places import Place
from compliance.core.sheets import Cell, Sheet, cell_place
from compliance.core.text import check_size
from compliance.formats.workbook.layout import CORNER, NOTE, OWN, Form, Item, in_any_language
from compliance.formats.workbook.typed import says_nothing
from compliance.language import fold, tr
from compliance.problems import InputError, Problem, nearest

MAX_FILLED_CELLS = 200_000
MAX_TEXT_BYTES = 4 * 2**20
_MOST_UNKNOWN_LABELS = 20


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip(" \t\r\n\xa0\u200b\ufeff")


def _as_shown(cell: Cell) -> Cell:
    """Without the residue of a spreadsheet's arithmetic, which its user cannot see."""
    if isinstance(cell, datetime) and cell.year < MAXYEAR:
        return (cell + timedelta(seconds=30)).replace(second=0, microsecond=0)
    return type(cell)(without_residue(cell)) if isinstance(cell, float) else cell


@lru_cache(maxsize=1000)
def _as_label(cell: Cell) -> str:
    return fold(str(cell)[:200]).rstrip(" *:")


@cache
def _spellings(text: str) -> set[str]:
    return in_any_language(lambda: [tr(text)])


class FilledForm:
    """A sheet as lines, one a label, crossed by entries. Lines are rows, or columns in a form `in_rows`."""

    def __init__(self, form: Form, sheet: Sheet, file: str) -> None:
        self.form, self.sheet, self.file = form, sheet, file
        self.problems: list[Problem] = []
        self.cells = self._filled()
        self.lines: dict[Item, int] = {}
        self.notes: set[int] = set()
        self.has_unknown_labels = False
        known = Counter(
            at for cells in self.cells.values() for at, cell in cells.items() if self._is_label(cell)
        )
        self.labels_at = known.most_common(1)[0][0] if known else 0
        self.entries = self._sort_lines()

    def address(self, line: int, entry: int) -> tuple[int, int]:
        """Row and column, from 0."""
        return (entry, line) if self.form.in_rows else (line, entry)

    def place(self, item: Item | None, entry: int) -> str:
        """The item's cell; failing that, the entry's first."""
        if item is None or item not in self.lines:
            return self._place(next(iter(self.lines.values()), 0), entry)
        return self._place(self.lines[item], entry).labelled(self.label(item))

    def label(self, item: Item) -> str:
        """As it stands on the sheet, or would."""
        return (
            str(self.cells[self.lines[item]][self.labels_at]).strip(" *:")[:100]
            if item in self.lines
            else item.label
        )

    def cell(self, item: Item, entry: int) -> Cell | None:
        return self.cells[self.lines[item]].get(entry) if item in self.lines else None

    def is_mislabelled(self, item: Item) -> bool:
        """Whether its line may be one of those whose label was refused."""
        return self.has_unknown_labels and item not in self.lines

    @property
    def free_entry(self) -> int:
        """Where a first entry would go."""
        return self.labels_at + (2 if self.labels_at + 1 in self.notes else 1)

    def _place(self, line: int, entry: int) -> Place:
        return cell_place(self.file, self.sheet.name, *self.address(line, entry))

    def _is_label(self, cell: Cell) -> bool:
        return isinstance(cell, str) and _as_label(cell) in self.form.by_label

    def _filled(self) -> dict[int, dict[int, Cell]]:
        cells: dict[int, dict[int, Cell]] = {}
        count = size = 0
        name = f"{self.file}:{self.sheet.name}"
        for row, values in enumerate(self.sheet.rows):
            for column, cell in enumerate(values):
                if cell != "" and not is_blank(cell):
                    line, entry = self.address(row, column)
                    cells.setdefault(line, {})[entry] = _as_shown(cell)
                    count, size = count + 1, size + len(str(cell))
            check_size(size, name, MAX_TEXT_BYTES)
            if count > MAX_FILLED_CELLS:
                message = tr(
                    "It has over {limit} filled cells. Put each table on a sheet of its own.",
                    limit=MAX_FILLED_CELLS,
                )
                raise InputError.at(name, message)
        return dict(sorted(cells.items()))

    def _sort_lines(self) -> list[int]:
        """Match each line to its item, and give the entries that hold anything."""
        labels = {line: _as_label(cells.get(self.labels_at, "")) for line, cells in self.cells.items()}
        heading = next((line for line, label in labels.items() if label in _spellings(CORNER)), -1)
        headings = {at: _as_label(cell) for at, cell in self.cells.get(heading, {}).items()}
        self.notes = {at for at, label in headings.items() if label in _spellings(NOTE)}
        unread = (
            self.notes | {self.labels_at} | {at for at, label in headings.items() if label.startswith(OWN)}
        )
        entries: set[int] = set()
        for line, label in labels.items():
            filled = self.cells[line].keys() - unread
            item = self.form.by_label.get(label)
            if item and self.lines.setdefault(item, line) == line:
                entries |= {at for at in filled if not says_nothing(self.cells[line][at])}
                self._refuse_figures_among_notes(line)
            elif filled and line != heading and not label.startswith(OWN):
                self._refuse(line, min(filled), item)
        return sorted(entries)

    def _refuse_figures_among_notes(self, line: int) -> None:
        for at in sorted(self.notes & self.cells[line].keys())[:1]:
            if not isinstance(self.cells[line][at], str):
                message = tr(
                    "This value is among the notes, which are not read. Move it to a cell for values."
                )
                self.problems.append(Problem(self._place(line, at), message))

    def _refuse(self, line: int, entry: int, repeated: Item | None) -> None:
        if len(self.problems) >= _MOST_UNKNOWN_LABELS:
            return
        label = str(self.cells[line].get(self.labels_at, ""))[:60]
        place = self._place(line, self.labels_at if label else entry)
        if repeated:
            first = self.place(repeated, self.labels_at)
            message = tr("{key} is already given at {place}. Keep one.", key=label, place=first)
        elif label:
            message = tr("Unknown label {label}. If it is your own, start it with #.", label=label)
            self.has_unknown_labels = True
            message += " " + nearest(label, [item.label for item in self.form.fields])
        else:
            message = tr("This value has no label. Move it beside its label, or delete it.")
        self.problems.append(Problem(place, message))
