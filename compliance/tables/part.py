"""The chosen rows of one source, as numbers in plain units, one reading to a row."""

from collections.abc import Iterable, Iterator
from copy import copy
from functools import cached_property
from typing import Any
from unicodedata import normalize

import numpy as np
import pandas as pd

from compliance.language import listed, tr
from compliance.model.table import Reading, Table
from compliance.problems import InputError
from compliance.tables.clock import DAILY, spread
from compliance.tables.grid import Block, Objects, Positions
from compliance.tables.kinds import Kind
from compliance.tables.log import MAX_PROBLEMS, first_few, shown
from compliance.tables.measure import unit_for
from compliance.tables.numbers import Numbers, Undecided, not_a_number, parse_numbers, undecided
from compliance.tables.source import Source
from compliance.tables.times import Instants
from compliance.tables.units import MeasureUnit

MAX_VALUES = 3_000_000  # of one table, once its resource is chosen
_UNREAD = pd.DataFrame()  # shared, as a part's frame is replaced and never changed
_NINES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999)
_CODES_FOR_NO_DATA = (-99.9, -99.99, -901, -902, -32768, *(-code for code in _NINES))


class Part:
    """`frame` has the plain value columns, `time`, `rank`, and each row's place: `part`, `line`, `cell`."""

    def __init__(self, source: Source, positions: Positions, number: int) -> None:
        self.source, self.positions, self.number = source, positions, number
        self.log = self.source.log.copy()
        self.rows = self.source.rows[self.positions]
        self.log.rows = len(self.rows)
        self.lines = self.source.grid.lines[self.rows]
        self.columns = [at for ats in self.source.match.columns.values() for at in ats]
        self.columns += [] if source.match.stand_in is None else [source.match.stand_in]
        self.units: dict[str, MeasureUnit] = {}
        self.mark = "."
        self.assumed = ""  # a cell whose mark the file did not settle
        self.frame = _UNREAD
        self.blank_times = np.array([], "datetime64[s]")

    def copy(self) -> "Part":
        """One whose frame may be replaced, and whose log written, apart from this one's."""
        twin = copy(self)
        twin.log = self.log.copy()
        return twin

    def read(self, table: Table) -> None:
        source, match = self.source, self.source.match
        if source.kind.is_metering and any(text[:2].upper() != "PT" for text in self._written("duration")):
            raise InputError.at(self.log.origin, tr(DAILY))
        if source.doubt:
            self.log.doubt(source.doubt)
        block = source.grid.block(self.rows, self.columns, self._width())
        numbers = self._numbers(block.cells, table.decimal or match.decimal or source.preamble.decimal)
        self.mark, self.assumed = numbers.mark, numbers.assumed
        numbers.values[np.isin(numbers.values, [*match.no_data, *source.preamble.no_data])] = np.nan
        if match.stand_in is not None:
            np.copyto(numbers.values[:, 0], numbers.values[:, -1], where=np.isnan(numbers.values[:, 0]))
        broken = self._report(block, numbers)
        found = self._in_plain_units(numbers, table.unit)
        frame = pd.DataFrame(found | self._times_and_places(), copy=False)
        if "time" in frame and (no_such_day := np.isnat(self.times)).any():
            filled = frame[no_such_day & (frame[source.kind.main.name] > 0)]
            for line, cell in filled[["line", "cell"]].to_numpy()[:MAX_PROBLEMS]:
                self.log.fault(line, cell, tr("The month has no such day. Check that no cell has shifted."))
            broken = broken | no_such_day
        frame = frame[~broken] if broken.any() else frame
        has_blanks = any(np.isnan(values).any() for values in found.values())
        self.frame = self._without_blanks(frame) if has_blanks else frame

    def _in_plain_units(self, numbers: Numbers, unit_setting: str | None) -> dict[str, np.ndarray]:
        """Each column that is required or has values, with one reading to an entry. It notes their units."""
        source, match = self.source, self.source.match
        found = {}
        for column in source.kind.columns:
            values = numbers.values[:, [self.columns.index(at) for at in match.columns.get(column.name, [])]]
            if column.required or not np.isnan(values).all():
                largest = float(np.nanmax(values, initial=0))
                unit = unit_for(source, column, largest, self._written("unit"), unit_setting, self.log)
                self.units[column.name] = unit
                if match.across is not None and column is not source.kind.main:  # the level of a grid's row
                    values = (values + match.across).round(9)
                values = _converted(values.reshape(-1), unit.size / column.unit.size)
                found[column.name] = values if source.kind.is_flows else _without_residue(values)
        return found

    @cached_property
    def times(self) -> Instants:
        """Of each reading, blank or not."""
        assert self.source.times is not None
        starts, across = self.source.times[self.positions].astype("datetime64[s]"), self.source.match.across
        return starts if across is None else spread(starts, across)

    @property
    def monthly(self) -> bool:
        across = self.source.match.across
        return self.source.monthly and (across is None or across.dtype == "timedelta64[M]")

    def fault_in_time(self, lines: Iterable[int], message: str) -> None:
        """At the column that gives the hour, or else the date."""
        roles = self.source.match.roles
        column = next(roles[role] for role in ("hour", "time", "day", "month", "year") if role in roles)
        for line in first_few(lines):
            self.log.fault(line, column, message)

    def _times_and_places(self) -> dict[str, Any]:
        """When and where each reading is."""
        source, match = self.source, self.source.match
        cells = match.columns[source.kind.main.name]
        columns = {
            "rank": source.ranks[self.positions].repeat(len(cells)),
            "part": np.full(len(self.rows) * len(cells), self.number, np.int32),
            "line": self.lines.astype(np.int32).repeat(len(cells)),
            "cell": np.tile(np.array(cells, np.int32), len(self.rows)),
        }
        if source.kind.time:
            return columns | {"time": self.times}
        if "label" in match.roles:
            labels = source.grid.texts(self.rows, [match.roles["label"]], source.width)[:, 0]
            names = [" ".join(normalize("NFC", text).split()) for text in labels]
            return columns | {"name": pd.array(names, "str")}
        return columns

    def reading(self, selected: str | None) -> Reading:
        grid = self.source.grid
        return Reading(
            file=grid.origin.file,
            sheet=grid.origin.sheet,
            layout=self.source.layout.name,
            encoding=grid.encoding,
            separator=grid.separator,
            header_row=int(grid.lines[self.source.header.row]) + 1,
            decimal=self.mark,
            units={column: unit.name for column, unit in self.units.items()},
            selected=selected if self.source.resources else None,
            rows_used=len(self.rows),
            notes=tuple(self.log.notes),
            assumptions=tuple(self.log.assumptions),
        )

    def _width(self) -> int:
        """How many cells a row may fill.

        Between commas that is only up to the last header, since a further cell may be the decimals of a
        number.
        """
        named = [at for at, header in enumerate(self.source.header.cells) if header.text]
        return (
            named[-1] + 1
            if self.source.grid.separator == "," and not self.source.header.span
            else self.source.width
        )

    def _written(self, role: str) -> list[str]:
        """The distinct texts in the column of this role, if there is one."""
        if (at := self.source.match.roles.get(role)) is None:
            return []
        texts = self.source.grid.texts(self.rows, [at], self.source.width)[:, 0]
        return sorted({text.strip() for text in set(texts)} - {""})

    def _numbers(self, cells: Objects, mark: str | None) -> Numbers:
        grid = self.source.grid

        def elsewhere() -> Iterator[Objects]:
            for start in range(self.source.header.first_row, len(grid.lines), 5000):
                rows = np.arange(start, min(start + 5000, len(grid.lines)))
                yield grid.block(rows, self.columns, self.source.width).cells

        try:
            numbers = parse_numbers(cells, mark, grid.separator, elsewhere)
        except Undecided as doubt:
            row, column = divmod(doubt.position, len(self.columns))
            message = undecided(cells[row, column])
            raise InputError.at(grid.origin.place(self.lines[row], self.columns[column]), message) from None
        if numbers.assumed:
            self.log.assume(
                tr(
                    'The mark in "{text}" was taken for decimals. If it is not, set decimal.',
                    text=numbers.assumed,
                )
            )
        return numbers

    def _report(self, block: Block, numbers: Numbers) -> np.ndarray:
        """Log each bad cell and row, and tell which readings they spoil."""
        coded = _codes_for_no_data(numbers.values, self.source.kind)
        spoilt = numbers.bad | coded
        for position in first_few(np.flatnonzero(spoilt)):
            row, at = divmod(position, len(self.columns))
            text = str(block.cells[row, at])
            message = not_a_number(text, numbers.mark)
            if coded[row, at]:
                message = tr(
                    '"{text}" looks like a code for no data. Leave the cell blank, '
                    'or write "no data: {text}" above the header.',
                    text=shown(text).removesuffix(".0"),
                )
            column = self.columns[at]
            self.log.fault(self.lines[row], column, message, self.source.header.cells[column].text)
        for row in first_few(block.long):
            message = tr(
                "The row has more cells than the header. Name every column, and put decimal commas in quotes."
            )
            self.log.fault(self.lines[row], 0, message)
        spoilt[block.long] = True
        across = self.source.match.across is not None
        is_last = len(self.rows) > 1 and self.rows[-1] == len(self.source.grid.lines) - 1
        if self.source.kind.is_metering and across and is_last and block.short == [len(self.rows) - 1]:
            self.log.fault(
                self.lines[-1], 0, tr("The file is damaged or cut short. Save or download it again.")
            )
        each = len(self.source.match.columns[self.source.kind.main.name])
        if across:  # a grid's values come last, after any level
            return np.asarray(spoilt[:, -each:] | spoilt[:, :-each].any(axis=1, keepdims=True)).reshape(-1)
        return np.asarray(spoilt.any(axis=1))

    def _without_blanks(self, frame: pd.DataFrame) -> pd.DataFrame:
        kind, match = self.source.kind, self.source.match
        needed = [
            column.name for column in kind.columns if column.name in self.units and not column.may_be_blank
        ]
        for column in needed:
            blank = frame[column].isna().to_numpy()
            if not blank.any() or (match.blanks == "skip" and column == kind.main.name):
                continue
            if match.blanks == "zero":
                self.log.note(tr("Blank hours taken as zero: {count}.", count=int(blank.sum())))
                return frame.fillna({column: 0.0})
            if kind.has_gaps or (kind.time and match.across is not None):
                self.blank_times = frame["time"].to_numpy()[blank]
                step = "m" if kind.is_metering else "M" if self.monthly else "D"
                times = np.datetime_as_string(self.blank_times[:4].astype(f"datetime64[{step}]"))
                first = listed(time.replace("T", " ") for time in times)
                self.log.note(
                    tr(
                        "Cells with no value, left as gaps: {count}, starting with {first}.",
                        count=int(blank.sum()),
                        first=first,
                    )
                )
            else:
                for line in first_few(frame["line"][blank]):
                    self.log.fault(
                        line,
                        match.columns[column][0],
                        tr("{column} has no value here. Fill it in.", column=column),
                    )
        return frame.dropna(subset=needed)


def _codes_for_no_data(values: np.ndarray, kind: Kind) -> np.ndarray:
    if kind.is_metering:
        return np.zeros(values.shape, bool)
    coded = np.isin(values, _CODES_FOR_NO_DATA)
    if set(values[values < 0][:1000].tolist()) == {-99}:  # among other negative inflows it may be a true one
        coded |= values == -99
    nines = np.isin(values, _NINES)
    if kind.time and (most := np.nanmax(values[~nines], initial=0)):
        coded |= nines & (values > 5 * most)
    return coded


def _converted(values: np.ndarray, factor: float) -> np.ndarray:
    """With no binary noise: 74.3 MWh is exactly 74300 kWh, and so reaches a declared 74.3 MW."""
    if factor == 1:
        return values
    with np.errstate(all="ignore"):
        values = values * factor
        scale = 10.0 ** np.clip(13 - np.floor(np.log10(np.abs(values))), 0, 22)
        return np.asarray(np.rint(values * scale) / scale)


def _without_residue(values: np.ndarray) -> np.ndarray:
    """1307.5 for the 1307.49999999971 that a spreadsheet's sums leave. Other figures keep every digit."""
    with np.errstate(all="ignore"):
        short = values.round(5) + 0.0  # never -0.0
        residue = np.abs(values - short)  # no sum leaves under 1e-30, so such a figure was typed
        is_residue = (residue > 1e-30) & (residue <= 1e-11 * np.maximum(np.abs(values), 10))
        return np.where(is_residue, short, values + 0.0)
