"""A file's bytes, opened as text, JSON or a workbook, and searched for tables."""

import re
from collections.abc import Iterator
from copy import copy
from fnmatch import fnmatchcase

from compliance.core.sheets import Sheet, is_workbook, read_sheets
from compliance.core.text import decode
from compliance.language import fold, listed, tr
from compliance.problems import InputError, nearest
from compliance.tables.fixed_width import with_tabs
from compliance.tables.grid import SEPARATORS, Grid, SheetGrid, TextGrid, split_lines
from compliance.tables.header_row import Nearness, NoTable, OtherContents
from compliance.tables.json_grid import JsonGrid
from compliance.tables.kinds import Wanted
from compliance.tables.layouts import Layout, Match, find_table
from compliance.tables.log import Log
from compliance.tables.source import Source
from compliance.tables.transposed import MAX_ROWS_TRANSPOSED, TransposedGrid

MAX_HELD_ROWS = 5_000_000
MAX_HELD_CELLS = 60_000_000


class SizeBudget:
    """The rows and cells that one reader holds in memory, over all its files. Too many are refused."""

    def __init__(self) -> None:
        self.rows = self.cells = 0

    def spend(self, name: str, rows: int = 0, cells: int = 0) -> None:
        self.rows, self.cells = self.rows + rows, self.cells + cells
        if self.rows > MAX_HELD_ROWS or self.cells > MAX_HELD_CELLS:
            message = tr(
                "With this file the tables pass {rows} million rows or {cells} million cells. "
                "Leave out what is not needed.",
                rows=MAX_HELD_ROWS // 10**6,
                cells=MAX_HELD_CELLS // 10**6,
            )
            raise InputError.at(name, message)


class Document:
    """Whatever the file's name ends in, its content tells what it is."""

    def __init__(self, content: bytes, name: str, budget: SizeBudget) -> None:
        budget.spend(name)
        self.name, self.budget = name, budget
        self.sheets: list[Sheet] | None = None
        self._grids: dict[str, Grid] = {}
        self._sources: dict[tuple[str, Wanted, bool], list[Source] | InputError] = {}
        if is_workbook(content):
            self.sheets = read_sheets(content, name)
            return
        if content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"<", b"{\\rtf", b"%PDF")):
            raise InputError.at(
                name, tr("This is a web page or a document, not a table. Save it as .xlsx or CSV.")
            )
        text, self.encoding = decode(content, name)
        if re.match(r'\s*(\[\s*)?\{\s*["}]', text):
            self._grids["json"] = grid = JsonGrid(name, text, self.encoding)
            budget.spend(name, len(grid.lines), len(grid.lines) * len(grid.names))
            return
        self.lines = split_lines(text, name)
        budget.spend(name, rows=len(self.lines))

    def sources(self, wanted: Wanted, sheet: str | None, place: str) -> list[Source]:
        """The table on the sheet named, on each that a pattern matches, or on the only one that has it.

        One that runs across a row is looked for only if none runs down, as it may be a summary of that one.
        """
        try:
            return self._sources_on(wanted, sheet, place, is_turned=False)
        except NoTable as failure:
            if failure.nearness.is_the_table or isinstance(failure, OtherContents):
                raise
            try:
                return self._sources_on(wanted, sheet, place, is_turned=True)
            except NoTable as transposed:
                is_nearer = failure.nearness.columns_known < 2 and transposed.nearness > failure.nearness
                raise (transposed if is_nearer else failure) from None

    def _sources_on(self, wanted: Wanted, sheet: str | None, place: str, is_turned: bool) -> list[Source]:
        if self.sheets is None:
            return self._tables("", wanted, is_turned)
        names = self._sheet_names(self.sheets, sheet, place)
        found = self._tables_on(names, wanted, is_turned)
        chosen = _best_sheets(found, is_set=sheet is not None)
        if len(chosen) > 1 and sheet is None:
            message = tr(
                'Several sheets of {file} hold such a table: {names}. Set sheet to one, or to "*" for all.',
                file=self.name,
                names=listed(chosen),
            )
            raise InputError.at(place, message)
        first, *rest = (source for name in chosen for source in found[name])
        first = copy(first)  # the notes depend on `sheet`, and other tables share the source
        first.log = first.log.copy()
        _note_sheets_left_out(first.log, names, found, chosen)
        return [first, *rest]

    def _sheet_names(self, sheets: list[Sheet], sheet: str | None, place: str) -> list[str]:
        """Those that the `sheet` setting means. A hidden sheet counts only by its own name."""
        visible = [each.name for each in sheets if not each.hidden]
        if sheet is None:
            return visible
        exact = [each.name for each in sheets if fold(each.name) == fold(sheet)]
        if sheet in exact:
            return [sheet]
        if names := exact or [name for name in visible if fnmatchcase(fold(name), fold(sheet))]:
            return names
        message = tr("{file} has no sheet {sheet}.", file=self.name, sheet=sheet)
        raise InputError.at(place, f"{message} {nearest(sheet, (each.name for each in sheets))}")

    def _tables_on(self, names: list[str], wanted: Wanted, is_turned: bool) -> dict[str, list[Source]]:
        """By sheet. A sheet with no such table is passed over, but not one whose table is faulty."""
        found, failures = {}, []
        for name in names:
            try:
                found[name] = self._tables(name, wanted, is_turned)
            except NoTable as failure:
                failures.append(failure)
        best = max(failures, key=lambda failure: failure.nearness, default=None)
        if best and (not found or best.nearness.is_the_table):
            raise best
        if not found:
            raise InputError.at(self.name, tr("The table has no values. Fill it in, or leave it out."))
        return found

    def _tables(self, sheet: str, wanted: Wanted, is_turned: bool) -> list[Source]:
        if (key := (sheet, wanted, is_turned)) not in self._sources:
            try:
                layout, matches = self._find(sheet, wanted, is_turned)
                self._sources[key] = [Source(layout, match) for match in matches]
            except InputError as error:
                self._sources[key] = error
        if isinstance(sources := self._sources[key], InputError):
            raise sources
        return sources

    def _find(self, sheet: str, wanted: Wanted, is_turned: bool) -> tuple[Layout, list[Match]]:
        if is_turned:
            return find_table(self._turned_grid(sheet), wanted)
        if self.sheets is not None:
            return find_table(self._sheet_grid(sheet), wanted)
        if "json" in self._grids:
            return find_table(self._grids["json"], wanted)
        return self._find_in_text(wanted)

    def _turned_grid(self, sheet: str) -> Grid:
        grid = self._short_text() if self.sheets is None else self._sheet_grid(sheet)
        if not (transposed := grid and TransposedGrid.of(grid)):
            raise NoTable(self.name, "", Nearness())
        return transposed

    def _short_text(self) -> Grid | None:
        """Under the first separator that two of its lines have twice."""
        if "json" in self._grids or len(self.lines) > 2 * MAX_ROWS_TRANSPOSED:
            return None
        marks = (mark for mark in SEPARATORS if sum(line.count(mark) > 1 for line in self.lines) > 1)
        mark = next(marks, None)
        return TextGrid(self.name, self.lines, mark, self.encoding, whole=False) if mark else None

    def _sheet_grid(self, name: str) -> Grid:
        if name not in self._grids:
            sheet = next(sheet for sheet in self.sheets or () if sheet.name == name)
            grid = self._grids[name] = SheetGrid.of(self.name, sheet)
            self.budget.spend(self.name, grid.height, grid.height * grid.width)
        return self._grids[name]

    def _find_in_text(self, wanted: Wanted) -> tuple[Layout, list[Match]]:
        """The separator is the one under which a header appears."""
        failures = []
        for name, lines, separator in self._ways_to_split():
            head = TextGrid(self.name, lines, separator, self.encoding, whole=False)
            try:
                layout, matches = find_table(head, wanted)
            except NoTable as failure:
                failures.append(failure)
                continue
            if name not in self._grids:
                self.budget.spend(self.name, cells=len(lines) * len(matches[0].header.cells))
                self._grids[name] = (
                    head if head.is_whole else TextGrid(self.name, lines, separator, self.encoding)
                )
            return (layout, matches) if self._grids[name] is head else find_table(self._grids[name], wanted)
        raise max(failures, key=lambda failure: failure.nearness)

    def _ways_to_split(self) -> Iterator[tuple[str, list[str], str]]:
        """A name for each, with the lines and their separator. Columns of spaces come last."""
        head = "".join(self.lines[:1000])
        for separator in [mark for mark in SEPARATORS if mark in head] or [","]:
            yield separator, self.lines, separator
        if "\t" not in head and (tabbed := with_tabs(self.lines)):
            yield "spaces", tabbed, "\t"


def _is_filled(sources: list[Source]) -> bool:
    return any(len(source.rows) or source.log.problems for source in sources)


def _best_sheets(found: dict[str, list[Source]], is_set: bool) -> list[str]:
    """A sheet of a lookalike, or an empty one, counts only if there is no other. Unless `sheet` is set,
    nor does one whose values are headed "Dato"."""
    filled = [name for name in found if _is_filled(found[name])]
    lookalikes = [name for name in found if found[name][0].holds]
    best = filled or lookalikes[:1] or list(found)[:1]
    if is_set:
        return best
    return [name for name in best if found[name][0].match.is_named] or best


def _note_sheets_left_out(
    log: Log, names: list[str], found: dict[str, list[Source]], chosen: list[str]
) -> None:
    others = {name: sources for name, sources in found.items() if name not in chosen}
    if vague := [name for name in others if _is_filled(others[name])]:
        message = tr(
            "Not read, as no header names the values: {names}. To read one, set sheet.", names=listed(vague)
        )
        log.assume(message)
    if len(found) < len(names) or any(sources[0].holds for sources in others.values()):
        skipped = [name for name in names if name not in chosen + vague]
        log.note(tr("Sheets with no such table: {names}.", names=listed(skipped)))
