"""XM's tables of resources, as a workbook or CSV: the list, and the declared capacity day by day."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from compliance.core.sheets import is_workbook, read_sheets
from compliance.core.text import decode
from compliance.formats.xm.entries import MAX_PROBLEMS
from compliance.formats.xm.records import XmResource, name_key
from compliance.language import later, tr
from compliance.problems import InputError, Problem
from compliance.tables.grid import HEAD_ROWS, SEPARATORS, Grid, Objects, SheetGrid, TextGrid, split_lines
from compliance.tables.numbers import Undecided, parse_numbers
from compliance.tables.times import UndecidedOrder, parse_times

# Each column by its header, without spaces, stops or accents.
_HEADERS = {
    "day": "fecha",
    "name": "(nombre(del?)?)?recurso",
    "code": "codigo(sic|(del?)?recurso)",
    "agent": "agente(representante)?",
    "agent_code": "codigo(sic)?(del?)?agente",
    "kind": "tipo(de)?generacion",
    "fuel": "combustible(pordefecto)?",
    "state": "estado((del?)?recurso)?",
    "dispatch": "tipo(de)?despacho",
    "since": "fecha(de)?operacion",
    "capacity": "capacidadefectivaneta([km]w)?",
    "factor": "factor(de)?conversion(mwm3s)?",
}


@dataclass
class XmListing:
    """One table, narrowed to its rows of hydro resources."""

    grid: Grid
    header: int
    columns: dict[str, int]

    def __post_init__(self) -> None:
        self.width = len(self.grid.row(self.header))
        self.rows = np.arange(self.header + 1, len(self.grid.lines))
        if not self.has_kind and not self.is_daily:
            message = tr("The list has no column Tipo Generación. Download it again, whole.")
            raise InputError.at(self.grid.origin, message)
        self._refuse_ragged_rows()
        if self.has_kind:
            kinds = self.texts("kind" if "kind" in self.columns else "fuel")
            self.rows = self.rows[kinds.isin([k for k in kinds.unique() if _is_hydro(k)]).to_numpy()]

    @property
    def is_daily(self) -> bool:
        return "day" in self.columns

    @property
    def has_kind(self) -> bool:
        return "kind" in self.columns or "fuel" in self.columns

    def frame(self) -> pd.DataFrame:
        """A row for each of the table's, with a column for each field of an `XmResource`, and `day`."""
        frame = pd.DataFrame(
            {key: self.texts(key) for key in ("name", "code", "agent", "agent_code", "state", "dispatch")}
        )
        frame["name"] = frame["name"].where(frame["name"] != "", frame["code"])
        self._refuse(frame["name"].eq("").to_numpy(), "name", later("The resource has no name. Fill it in."))
        frame["capacity_mw"] = (self._numbers("capacity") * self._mw_per_unit()).round(9)
        frame["factor_mw_per_m3s"] = self._numbers("factor")
        frame["day"], frame["since"] = self._days("day"), self._days("since")
        frame["line"] = self.grid.lines[self.rows]
        return frame

    def resource(self, row: "pd.Series") -> XmResource:
        """From a row of `frame`."""
        values = row.drop(["day", "line", "since"]).dropna().to_dict()
        since: date | None = None if pd.isna(row["since"]) else row["since"].date()
        place = self.grid.origin.place(row["line"], self.columns.get("capacity", 0))
        return XmResource(place=place, since=since, **{str(key): value for key, value in values.items()})

    def texts(self, key: str) -> "pd.Series[str]":
        if key not in self.columns or not len(self.rows):
            return pd.Series([""] * len(self.rows), dtype=object)
        codes, texts = pd.factorize(self.grid.texts(self.rows, [self.columns[key]], self.width)[:, 0])
        return pd.Series(np.array([" ".join(text.split()) for text in texts], object)[codes], dtype=object)

    def _cells(self, key: str) -> Objects:
        return self.grid.block(self.rows, [self.columns[key]], self.width).cells

    def _numbers(self, key: str) -> np.ndarray:
        if key not in self.columns or not len(self.rows):
            return np.full(len(self.rows), np.nan)
        others = [other for other in ("capacity", "factor") if other != key and other in self.columns]
        doubt = later("'{text}' may have decimals or thousands. Use XM's workbook, or remove the separators.")
        try:
            numbers = parse_numbers(
                self._cells(key), None, self.grid.separator, lambda: map(self._cells, others)
            )
        except Undecided as error:
            raise self._fault(error.position, key, doubt) from error
        if numbers.assumed and self.is_daily:  # whole kilowatts, so 19.900 is no more 19.9 than 19900
            raise self._fault(int(self.texts(key).str.contains("[.,]").argmax()), key, doubt)
        self._refuse(
            numbers.bad[:, 0] | (numbers.values[:, 0] < 0),
            key,
            later("'{text}' is not a number of 0 or more. Correct it."),
        )
        return numbers.values[:, 0]

    def _days(self, key: str) -> np.ndarray:
        if key not in self.columns or not len(self.rows):
            return np.full(len(self.rows), np.datetime64("NaT", "s"))
        codes, texts = pd.factorize(self.texts(key).to_numpy())
        try:
            times = parse_times(texts, None, monthly=False, epoch_1904=self.grid.epoch_1904)
        except UndecidedOrder as error:
            message = later("In '{text}' the day or the month may come first. Write dates as YYYY-MM-DD.")
            raise self._fault(int((codes == error.position).argmax()), key, message) from error
        bad = (np.isnat(times.values) | ~times.has_day) & ((texts != "") | (key == "day"))
        self._refuse(bad[codes], key, later("'{text}' is not a date. Write it as YYYY-MM-DD."))
        return times.values.astype("datetime64[D]").astype("datetime64[s]")[codes]

    def _mw_per_unit(self) -> float:
        """The capacity column's unit, in MW. Early workbooks give the unit only in their title."""
        header = self.grid.row(self.header)[self.columns["capacity"]]
        titles = (" ".join(self.grid.row(at)) for at in range(self.header))
        units = (match[1] for text in (header, *titles) if (match := re.search(r"(?i)([km])w\b", text)))
        return 0.001 if next(units, "k" if self.is_daily else "m").lower() == "k" else 1.0

    def _refuse_ragged_rows(self) -> None:
        """A stray separator moves a resource's kind, and the resource would vanish."""
        if self.grid.separator and len(self.rows):
            block = self.grid.block(self.rows, [0], self.width)
            needed = max(self.columns.values())
            short = [at for at in block.short if 1 < len(self.grid.row(self.rows[at])) <= needed]
            ragged = np.isin(np.arange(len(self.rows)), block.long + short)
            self._refuse(ragged, "capacity", later("The row does not have the header's columns. Correct it."))

    def _refuse(self, bad: np.ndarray, key: str, message: str) -> None:
        if bad.any():
            raise InputError(self._problem(at, key, message) for at in np.flatnonzero(bad)[:MAX_PROBLEMS])

    def _fault(self, position: int, key: str, message: str) -> InputError:
        return InputError([self._problem(position, key, message)])

    def _problem(self, position: int, key: str, message: str) -> Problem:
        """`message` is in English, and may have a place for the cell's {text}."""
        row, column = self.rows[position], self.columns.get(key, 0)
        text = "".join(self.grid.row(row)[column : column + 1])[:60]
        return Problem(self.grid.origin.place(self.grid.lines[row], column), tr(message, text=text))


def read_listings(content: bytes, name: str) -> list[XmListing]:
    """One for each sheet that has either table."""
    if is_workbook(content):
        grids = (SheetGrid.of(name, sheet) for sheet in read_sheets(content, name) if not sheet.hidden)
        return [XmListing(grid, *found) for grid in grids if (found := _header(grid))]
    text, encoding = decode(content, name)
    lines = split_lines(text, name)
    for separator in SEPARATORS:
        if found := _header(TextGrid(name, lines, separator, encoding, whole=False)):
            return [XmListing(TextGrid(name, lines, separator, encoding), *found)]
    return []


def _header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    for at in range(min(HEAD_ROWS, len(grid.lines))):
        cells = grid.row(at)
        columns = dict(reversed(list(_columns(cells))))
        if {"name", "code"} & set(columns) and "capacity" in columns and {"day", "agent"} & set(columns):
            if "state" in columns and "agent" in columns:  # a list with the day of its download
                columns.pop("day", None)
            return at, columns
    return None


def _columns(cells: list[str]) -> Iterator[tuple[str, int]]:
    for at, cell in enumerate(cells[:100]):
        word = name_key(cell[:100]).replace("_", "")
        yield from ((key, at) for key, pattern in _HEADERS.items() if re.fullmatch(pattern, word))


def _is_hydro(kind: str) -> bool:
    return name_key(kind).startswith(("hidr", "agua"))
