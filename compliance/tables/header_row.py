"""A row tried as a table's header, and the match that a layout makes of it: which column holds what."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from compliance.language import listed, tr
from compliance.problems import InputError, Problem, nearest
from compliance.tables.grid import Grid, Objects
from compliance.tables.headers import Header, HeaderScore
from compliance.tables.kinds import Column, Wanted
from compliance.tables.log import shown
from compliance.tables.lookalikes import Lookalike, lookalike, not_metered
from compliance.tables.numbers import is_number
from compliance.tables.preamble import Preamble
from compliance.tables.times import minutes_of
from compliance.tables.units import words

_OF_TIME = ("time", "year", "month", "day", "hour")
_LIKELIER = {"time": "hora", "variable": "codigo|parametro|metric"}  # of two columns with one role


class Nearness(NamedTuple):
    """How near a row came to being the header. The nearest one's fault is reported."""

    is_the_table: bool = False
    columns_known: int = 0


class NoTable(InputError):
    def __init__(self, place: str, message: str, nearness: Nearness) -> None:
        super().__init__([Problem(place, message)])
        self.nearness = nearness

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:  # it may cross from one process to another
        return InputError, (self.problems,)


class OtherContents(NoTable):
    """The table is there, and says that it holds something else."""


@dataclass
class Match:
    """All that the later stages know of a layout. Columns are given by their position."""

    header: "HeaderRow"
    roles: dict[str, int]  # the time or its parts, the resource's code or name, and so on
    columns: dict[str, list[int]]  # each plain column's; many where hours or months run across
    across: Objects | None = None  # for each of those, its distance from the start of the row
    unit: str | None = None  # the publisher's, where the file gives none
    usual_unit: str | None = None  # the same, but only assumed
    assumed_up_to: float | None = None  # in place of the column's
    blanks: Literal["zero", "skip"] | None = None  # in place of the kind's
    no_data: tuple[float, ...] = ()  # codes that stand for a blank
    stand_in: int | None = None  # the column that fills the blanks
    variable: str | None = None  # what the whole file says that it measures
    accepts: str | None = None  # the words of the only variables that are read
    is_published: bool = False  # its publisher puts nothing but the wanted quantity in this layout
    monthly: bool = False  # so 01/02/2024 is February
    decimal: str | None = None
    date_order: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def main(self) -> Header:
        """That of the values, or of the first of them."""
        return self.header.cells[self.columns[self.header.wanted.kind.main.name][0]]

    @property
    def is_named(self) -> bool:
        """Whether more than "Valor" shows what the values are."""
        return self.across is not None or self.main.score(self.header.wanted.kind.main) > HeaderScore.FAINT


@dataclass
class HeaderRow:
    grid: Grid
    wanted: Wanted
    row: int  # in the grid
    first_row: int  # of the data
    cells: list[Header]
    span: range | None = None  # its columns, if other tables stand beside it

    @cached_property
    def preamble(self) -> Preamble:
        return Preamble(" ".join(filter(None, self.grid.row(index))) for index in range(self.row))

    @property
    def names(self) -> list[str]:
        """Those of the sheet and the file."""
        origin = self.grid.origin
        return [origin.sheet or "", origin.file.rpartition("/")[2].rsplit(".", 1)[0]]

    @property
    def claims_hours(self) -> bool:
        """Whether the format's own columns for metering, or a declaration, say that a row is one hour."""
        return bool(self.preamble.declared["hourly_metering"]) or {"timestamp", "energy_kwh"} <= {
            cell.text for cell in self.cells
        }

    def find(self, pattern: str) -> int | None:
        """The first column whose words, folded, are `pattern`, with its unit or without."""
        for at, cell in enumerate(self.cells):
            if re.fullmatch(pattern, cell.name) or re.fullmatch(pattern, " ".join(_words(cell.text))):
                return at
        return None

    @cached_property
    def free(self) -> dict[int, Header]:
        """The columns that have no role."""
        cells, kind = enumerate(self.cells), self.wanted.kind
        return {at: cell for at, cell in cells if cell.text and (at == self.chosen or not cell.role(kind))}

    @cached_property
    def roles(self) -> dict[str, int]:
        roles: dict[str, int] = {}
        for at, cell in enumerate(self.cells):
            if at in self.free or not (role := cell.text and cell.role(self.wanted.kind)):
                continue
            if role in _OF_TIME and role in roles and cell.name == self.cells[roles[role]].name:
                message = tr("The column {name} appears twice. Keep one table on each sheet.", name=cell.text)
                main = self.wanted.kind.main
                is_named = any(other.score(main) > HeaderScore.FAINT for other in self.cells)
                raise self.fault(message, None if is_named else len(roles) + 1)
            if role not in roles or re.search(_LIKELIER.get(role, "(?!)"), cell.name):
                roles[role] = at
        self._place_edges(roles)
        for part in ("hour", "day"):  # "Periodo" alone holds the whole date
            if part in roles and not {"time", "month"} & set(roles):
                roles["time"] = roles.pop(part)
        return roles

    def _place_edges(self, roles: dict[str, int]) -> None:
        """An interval's start, or else its end, gives the time or the hour that no other column does."""
        edges = [roles.pop("start")] if "start" in roles else []
        if "end" in roles:  # "Fecha fin" may stand beside "Hora fin"
            edges += [at for at, cell in enumerate(self.cells) if cell.role(self.wanted.kind) == "end"]
        below = self.grid.row(self.first_row) if edges and self.first_row < len(self.grid.lines) else []
        for at in edges:
            is_hour = minutes_of("".join(below[at : at + 1])) is not None
            if is_hour or "month" not in roles:
                roles.setdefault("hour" if is_hour else "time", at)
        if "end" in roles and roles["end"] in (roles.get("time"), roles.get("hour")):
            del roles["end"]

    @cached_property
    def chosen(self) -> int | None:
        """The column that the `column` setting names: by its header, or by some of its words."""
        if (column := self.wanted.column) is None:
            return None
        cells = {at: cell for at, cell in enumerate(self.cells) if cell.text}
        found = [at for at, cell in cells.items() if words(column) in (words(cell.text), words(cell.label))]
        found = found or [at for at, cell in cells.items() if cell.name == Header(column).name != ""]
        if not found and (wanted := set(_words(column))):
            named = (
                at for at, cell in cells.items() if cell.score(self.wanted.kind.main) >= HeaderScore.UNIT
            )
            found = [at for at in named if wanted.issubset(_words(cells[at].label))]
        if len(found) != 1:
            message = tr("There is no single column {name}.", name=column)
            known = sum(1 for cell in cells.values() if cell.role(self.wanted.kind) or cell.unit)
            raise self.fault(f"{message} {nearest(column, (c.label for c in cells.values()))}", known)
        return found[0]

    def by_words(self) -> Match:
        """A reading to a row, with each column known by its header's words."""
        kind, free = self.wanted.kind, dict(self.free)
        if any(is_number(cell.text) for cell in free.values()) and not self.roles:
            raise self.fault("", 0)
        found = {} if self.chosen is None else {kind.main.name: [self.chosen]}
        free.pop(-1 if self.chosen is None else self.chosen, None)
        for column in kind.columns:
            if column.name not in found and (rivals := self._rivals(column, free)):
                found[column.name] = rivals
                del free[rivals[0]]
        for column in kind.required:
            if column.name not in found:
                raise self.missing(column.name, len(found))
        for name, rivals in sorted(found.items(), key=lambda item: item[0] != kind.main.name):
            rivals[:] = self._beside_the_chosen(rivals)
            if rivals[1:]:
                names = listed(self.cells[at].label for at in rivals)
                cure = tr("Set column to one of them.") if name == kind.main.name else tr("Keep only one.")
                raise self.fault(
                    f"{tr('Any of {names} could be {column}.', names=names, column=name)} {cure}"
                )
        return self.match(
            {column.name: found[column.name] for column in kind.columns if column.name in found}
        )

    def match(self, columns: dict[str, list[int]], across: Objects | None = None, **roles: int) -> Match:
        """`roles` add to those that the headers' words give."""
        time = self.wanted.kind.time
        if time and not set(_OF_TIME) & set(roles) and not {"time", "month"} & set(self.roles):
            raise self.missing(time, len(columns))
        return Match(self, self.roles | roles, columns, across)

    def _rivals(self, column: Column, free: dict[int, Header]) -> list[int]:
        """The positions of the headers that could be `column`. Each step may narrow them, never to none."""
        kind = self.wanted.kind
        found = _best_scored(column, free, HeaderScore.FAINT if column is kind.main else HeaderScore.UNIT)
        if not found and kind.is_metering:  # it loads, to say what it holds
            return [at for at, cell in free.items() if not_metered([cell.text])][:1]
        if len(found) > 1 and column is kind.main:  # Qmed, beside Qmax and Qmin
            found = {at: cell for at, cell in found.items() if not lookalike(kind, [cell.text])} or found
        return list(_in_own_unit(column, _preferred(column, found)))

    def _beside_the_chosen(self, rivals: list[int]) -> list[int]:
        """Of several areas, the one of the same survey as the volume that `column` names."""
        if self.chosen is None:
            return rivals
        own = set(_words(self.cells[self.chosen].label))
        shared = {at: len(own.intersection(_words(self.cells[at].label))) for at in rivals}
        return [at for at in rivals if shared[at] == max(shared.values())]

    def missing(self, column: str, found: int = 0) -> NoTable:
        headers = listed((cell.text[:40] for cell in self.cells if cell.text), 8)
        message = tr(
            "No column here is {column}. The headers are: {headers}.", column=column, headers=headers
        )
        known, kind = len(self.roles) + found, self.wanted.kind
        if column != kind.main.name:
            return self.fault(f"{message} {tr('Rename the one that is, or add it.')}", known)
        others = {cell: lookalike(kind, [cell.text], self.preamble.titles) for cell in self._unclaimed()}
        if any(not other and not cell.is_anothers(kind.main) for cell, other in others.items()):
            cure = tr("Rename the one that is, or set column to its header.")
        else:
            cure = tr("Add it, or use the right table.")
        if other := next(filter(None, others.values()), None):
            message = f"{tr('It holds {what}.', what=other.what)} {message}"
        return self.fault(f"{message} {cure}", known)

    def _unclaimed(self) -> list[Header]:
        """The free columns, less those that are some other column of this kind, as a survey's level is."""
        kind = self.wanted.kind
        others = [column for column in kind.columns if column is not kind.main]
        return [cell for cell in self.free.values() if all(cell.score(c) < HeaderScore.UNIT for c in others)]

    def holds_another(self, holds: Lookalike, columns_known: int) -> NoTable:
        message = tr(
            'It holds {what} ("{text}"), not {column}. Use the right table.',
            what=holds.what,
            text=shown(holds.text, 60),
            column=self.wanted.kind.what,
        )
        return OtherContents(self.place(self._first_column), message, Nearness(False, columns_known))

    def fault(self, message: str, columns_known: int | None = None) -> NoTable:
        """The error for this row as a header. Leave out `columns_known` if the row is surely the header."""
        nearness = Nearness(columns_known is None, columns_known or 0)
        return NoTable(self.place(self._first_column), message, nearness)

    @property
    def _first_column(self) -> int:
        return next((at for at, cell in enumerate(self.cells) if cell.text), 0)

    def place(self, column: int) -> str:
        return self.grid.origin.place(self.grid.lines[self.row], column)


def _best_scored(column: Column, cells: dict[int, Header], least: HeaderScore) -> dict[int, Header]:
    """Those with the best score. With a unit or without, two that bear the name are rivals."""
    scores = {at: cell.score(column) for at, cell in cells.items()}
    best = max([least, *scores.values()])
    equal = {best, HeaderScore.NAME} if best == HeaderScore.NAME_AND_UNIT else {best}
    return {at: cells[at] for at, score in scores.items() if score in equal}


def _preferred(column: Column, cells: dict[int, Header]) -> dict[int, Header]:
    """Narrowed by each of the column's preferred patterns in turn, where any header has it."""
    for pattern in column.preferred:
        matching = {
            at: cell
            for at, cell in cells.items()
            if re.search(pattern, f"{cell.name}\n{words(cell.text)}", re.M)
        }
        cells = matching or cells
    return cells


def _in_own_unit(column: Column, cells: dict[int, Header]) -> dict[int, Header]:
    """Of one quantity in several units, as "Vol Acu (m3)" and "Vol Acum (hm3)", the one in the column's."""
    names, units = sorted(cell.name for cell in cells.values()), {cell.unit for cell in cells.values()}
    each_has_its_unit = None not in units and len(units) == len(cells)
    same_word_count = len({len(name.split()) for name in names}) == 1
    if each_has_its_unit and same_word_count and all(name.startswith(names[0]) for name in names):
        return {at: cell for at, cell in cells.items() if cell.unit == column.unit} or cells
    return cells


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", words(text))
