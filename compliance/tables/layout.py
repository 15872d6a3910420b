"""Finding a table's header, and which column holds what."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import zip_longest

from compliance.language import listed, tr
from compliance.problems import InputError, Problem, nearest
from compliance.tables.grid import HEAD_ROWS, Grid
from compliance.tables.headers import Header
from compliance.tables.lookalikes import not_metered
from compliance.tables.numbers import is_number
from compliance.tables.schemas import TIMES, schema
from compliance.tables.times import minutes_of, month_number
from compliance.tables.units import words

MAX_COLUMNS = 1_000
_CELLS_SEARCHED = 5_000
_SURE = 10_000


@dataclass(frozen=True)
class Wanted:
    """A kind of table, and the settings that bear on finding it."""

    kind: str
    column: str | None = None
    date_order: str | None = None

    @property
    def time(self) -> str | None:
        return next((name for name in schema(self.kind).columns if name in TIMES), None)

    @property
    def values(self) -> list[str]:
        return [name for name in schema(self.kind).columns if name not in (*TIMES, "name")]

    @property
    def required(self) -> list[str]:
        return [name for name in self.values if schema(self.kind).columns[name].required]

    @property
    def main(self) -> str:
        """The values that the `column` setting points at."""
        return "rain_mm" if self.kind == "climate" else self.required[-1]


@dataclass
class Layout:
    name: str
    row: int  # the header's, in the grid
    first_row: int
    headers: list[Header]
    roles: dict[str, int]
    columns: dict[str, list[int]]  # each plain column's; many where hours or months run across
    across: list[int] = field(
        default_factory=list
    )  # for each of those, minutes or months from the row's start
    ends: bool = False  # whether hours across were named by their end

    @property
    def claims_hours(self) -> bool:
        """Whether it has the format's own columns for metering, which say that each row is one hour."""
        return {"timestamp", "energy_kwh"} <= {header.text for header in self.headers}


class NoTable(InputError):
    """`score` tells how near the best row came to being a header."""

    def __init__(self, place: str, message: str, score: int) -> None:
        super().__init__([Problem(place, message)])
        self.score = score

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:  # it may cross from one process to another
        return InputError, (self.problems,)

    @property
    def is_close(self) -> bool:
        """Whether it is surely the table, with a fault."""
        return self.score >= _SURE


def find_layout(grid: Grid, wanted: Wanted) -> Layout:
    names = [name for name in (wanted.time, *wanted.required) if name]
    message = tr(
        "No header row was found. Put {names} above the values, each in its own column.", names=listed(names)
    )
    best = NoTable(str(grid.origin), message, 0)
    found = None
    for layout, has_figures in _candidates(grid):
        if found and has_figures:
            break
        try:
            _Match(layout, wanted, grid).fill()
            found = layout  # a title may look like a header: the last one above the figures counts
        except NoTable as failure:
            best = failure if failure.score > best.score else best
    if found is None:
        raise best
    return found


def _candidates(grid: Grid) -> Iterator[tuple[Layout, bool]]:
    """Each row near the top, with any row of units below it, and whether it holds figures."""
    budget, index = _CELLS_SEARCHED, 0
    while index < min(HEAD_ROWS, len(grid.lines)) and budget > 0:
        cells = grid.row(index)[:MAX_COLUMNS]
        below = grid.row(index + 1)[:MAX_COLUMNS] if index + 1 < len(grid.lines) else []
        has_figures = any(re.match(r"[-+']?\d", cell) for cell in cells)
        filled = sum(map(bool, cells))
        budget -= filled
        if has_units := filled > 1 and _is_row_of_units(below):
            cells = list(_stacked(cells, below))
        headers = [Header(cell) for cell in cells] if filled > 1 else []
        yield Layout("plain", index, index + 1 + has_units, headers, {}, {}), has_figures
        index += 1 + has_units


def _stacked(cells: list[str], below: list[str]) -> Iterator[str]:
    """A header merged over several columns is stored in the first: "Volumen" over "Parcial", "Acumulado"."""
    merged = ""
    for cell, under in zip_longest(cells, below, fillvalue=""):
        merged = cell or (merged if Header(under).name else "")
        yield f"{merged} {under}".strip()


def _is_row_of_units(cells: list[str]) -> bool:
    filled = [Header(cell) for cell in cells if cell]
    return any(cell.unit and not cell.name.removeprefix("en") for cell in filled) and not any(
        re.match(r"[-+]?\d", cell.text) and not cell.unit for cell in filled
    )


class _Match:
    """Tries one row as the header."""

    def __init__(self, layout: Layout, wanted: Wanted, grid: Grid) -> None:
        self.layout, self.wanted, self.grid = layout, wanted, grid
        self.free = {at: header for at, header in enumerate(layout.headers) if header.text}

    def fill(self) -> None:
        layout, wanted = self.layout, self.wanted
        chosen = self._chosen()
        self._roles()
        if not (wanted.column is None and (self._hours_across() or self._months_across())):
            if any(is_number(header.text) for header in self.free.values()) and not layout.roles:
                raise self._failure("", 0)
            self._values(chosen)
        if wanted.time and not {"time", "month"} & set(layout.roles) and layout.name != "year_by_month":
            raise self._missing(wanted.time)
        if "variable" in layout.roles and wanted.kind == "metering":
            layout.name = "xm_simem"
        elif layout.name == "plain" and "name" in layout.roles and wanted.main == "flow_m3s":
            is_xm = layout.headers[layout.columns["flow_m3s"][0]].name.startswith("aportes")
            layout.name = "xm_inflows" if is_xm else "plain"

    def _chosen(self) -> int | None:
        if (column := self.wanted.column) is None:
            return None
        found = [at for at, header in self.free.items() if words(header.text) == words(column)]
        found = found or [at for at, header in self.free.items() if header.name == Header(column).name != ""]
        if len(found) != 1:
            message = tr("There is no single column {name}.", name=column)
            known = sum(bool(header.role(self.wanted.main) or header.unit) for header in self.free.values())
            raise self._failure(f"{message} {nearest(column, (h.text for h in self.free.values()))}", known)
        del self.free[found[0]]
        return found[0]

    def _roles(self) -> None:
        roles = self.layout.roles
        for at, header in list(self.free.items()):
            role = header.role(self.wanted.main, is_series=self.wanted.time is not None)
            if self.wanted.kind == "sites":
                is_label = re.fullmatch(r"sites?|sitios?|name|nombre.*|proyecto|project|id", header.name)
                role = "label" if is_label else None
            if role:
                if role in roles and header.name == self.layout.headers[roles[role]].name:
                    message = tr(
                        "The column {name} appears twice. Keep one table on each sheet.", name=header.text
                    )
                    raise self._failure(message, _SURE)
                if role not in roles or (role == "time" and "hora" in header.name):
                    roles[role] = at
                del self.free[at]
        if "hour" in roles and not {"time", "month"} & set(roles):
            roles["time"] = roles.pop("hour")  # "Periodo" alone holds the whole date
        if "day" in roles and not {"time", "month"} & set(roles):
            roles["time"] = roles.pop("day")

    def _hours_across(self) -> bool:
        hours = {at: m for at, header in self.free.items() if (m := _minutes(header)) is not None}
        if self.wanted.kind != "metering" or len(hours) < 12 or not self.layout.roles:
            return False
        minutes = list(hours.values())
        if minutes[-1] == 0 and minutes[:-1] == sorted(minutes[:-1]):
            minutes[-1] = 1440
        step = 1440 // len(minutes)
        ends = min(minutes) > 0
        starts = [minute - step * ends for minute in minutes]
        if not step or 60 % step or sorted(starts) != list(range(0, 1440, step)):
            raise self._failure(tr("The hours must run from 0 to 23, or from 1 to 24, each once."), _SURE)
        is_api = self.free[next(iter(hours))].name.startswith("values")
        self._across("xm_api" if is_api else "xm_download", list(hours), starts)
        self.layout.ends = ends
        return True

    def _months_across(self) -> bool:
        months = {at: number for at, header in self.free.items() if (number := month_number(header.name))}
        if (
            self.wanted.time is None
            or len(self.wanted.values) > 1
            or self.wanted.kind == "metering"
            or len(months) < 6
        ):
            return False
        if sorted(months.values()) != list(range(1, 13)):
            raise self._failure(tr("A table of years by months needs the twelve months, each once."), _SURE)
        roles, left = self.layout.roles, min(months) - 1
        if "year" not in roles and (left < 0 or self.layout.headers[left].name.startswith(("dia", "day"))):
            raise self._missing(tr("year"))
        roles.setdefault("year", left)
        first = next(iter(months.values()))
        rolls_over = list(months.values()) == [(first - 1 + step) % 12 + 1 for step in range(12)]
        offsets = [number - 1 + 12 * (rolls_over and number < first) for number in months.values()]
        self._across("year_by_month", list(months), offsets)
        return True

    def _across(self, name: str, columns: list[int], offsets: list[int]) -> None:
        self.layout.name, self.layout.across = name, offsets
        self.layout.columns[self.wanted.main] = columns

    def _values(self, chosen: int | None) -> None:
        wanted, missing, tied = self.wanted, [], []
        for column in wanted.values:
            if column == wanted.main and chosen is not None:
                self.layout.columns[column] = [chosen]
                continue
            claims = {at: header.claim(column) for at, header in self.free.items()}
            top = max([2 - (column == wanted.main), *claims.values()])
            # With a unit or without, two that bear the name are rivals.
            found = [at for at, claim in claims.items() if claim == top or (top == 5 and claim == 3)]
            found = self._likeliest(found, column)
            if not found and wanted.kind == "metering":  # it loads, to say what it holds
                found = [at for at, header in self.free.items() if not_metered(header.text)][:1]
            if found:
                self.layout.columns[column] = found[:1]
                tied += [(column, [self.free[at].text for at in found])] if found[1:] else []
                del self.free[found[0]]
            elif column in wanted.required:
                missing.append(column)
        if missing:
            raise self._missing(missing[0])
        for column, texts in tied:
            message = tr("Any of {names} could be {column}.", names=listed(texts), column=column)
            cure = tr("Set column to one of them.") if column == wanted.main else tr("Keep only one.")
            raise self._failure(f"{message} {cure}", _SURE)

    def _likeliest(self, found: list[int], column: str) -> list[int]:
        preferred = {"volume_hm3": "acumulado|total", "head_m": "net", "level_m": "^cota$"}
        better = [
            at for at in found if column in preferred and re.search(preferred[column], self.free[at].name)
        ]
        return better or found

    def _missing(self, column: str) -> NoTable:
        headers = listed((header.text[:40] for header in self.layout.headers if header.text), 8)
        message = tr(
            "No column here is {column}. The headers are: {headers}.", column=column, headers=headers
        )
        if column == self.wanted.main:
            cure = tr("Rename the one that is, or set column to its header.")
        else:
            cure = tr("Rename the one that is, or add it.")
        return self._failure(f"{message} {cure}", len(self.layout.roles) + len(self.layout.columns))

    def _failure(self, message: str, score: int) -> NoTable:
        first = next((at for at, header in enumerate(self.layout.headers) if header.text), 0)
        return NoTable(self.grid.origin.place(self.grid.lines[self.layout.row], first), message, score)


def _minutes(header: Header) -> int | None:
    minutes = minutes_of(header.text)
    return minutes_of(header.name) if minutes is None and header.unit else minutes
