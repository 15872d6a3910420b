"""One sheet or text file, indexed by time and resource. Values are read later, for the rows wanted."""

import re
from contextlib import suppress
from functools import cached_property

import numpy as np
import pandas as pd

from compliance.language import listed, tr
from compliance.problems import InputError
from compliance.tables.clock import Clock
from compliance.tables.grid import Objects, Positions
from compliance.tables.headers import AGGREGATE, SUMMARY
from compliance.tables.kinds import Kind
from compliance.tables.layouts import Layout, Match
from compliance.tables.log import Log, first_few, shown, spreadsheet_fault
from compliance.tables.numbers import is_number
from compliance.tables.stamps import Stamps
from compliance.tables.times import Instants, UndecidedOrder, parse_times
from compliance.tables.units import words
from compliance.tables.variables import by_remarks, doubt_about, rows_of_the_variable

Resource = tuple[str, str]  # its code and its name; a file may give only one
MAX_ROWS_ASIDE = 20_000
_FOOT_ROWS = 20
_ABOVE_ZERO = re.compile(r"[0.,]*[1-9]")
PER_VERSION = 10**10  # in a rank, which below this counts the minutes to the row's publication
_VERSIONS = {"": 0, "TX1": 1, "TX2": 2, "TXR": 3, "TXF": 4}


class Source:
    def __init__(self, layout: Layout, match: Match) -> None:
        self.layout, self.match, self.header = layout, match, match.header
        self.grid, self.wanted = self.header.grid, self.header.wanted
        headers = [cell.text for cell in self.header.cells]
        self.log = Log(self.grid.origin, headers, rows=len(self.grid.lines) - self.header.first_row)
        self.width = max(len(self.grid.row(self.header.row)), len(self.header.cells))
        self.preamble = self.header.preamble
        self.titles = list(self.preamble.titles)
        for title in self.titles[:12]:
            self.log.note(tr("Title: {text}", text=shown(title, 200)))
        self.rows, variables, self.holds = rows_of_the_variable(match, self.width, self.log)
        self.times: Instants | None = None
        self.monthly, self.stamps = False, Stamps.SETTLED
        unused = self._note_unused()
        for note in match.notes:
            self.log.note(note)
        roles = {role: at for role, at in match.roles.items() if role not in ("unit", "duration", "variable")}
        keys = dict(zip(roles, self.grid.keys(self.rows, list(roles.values()), self.width).T, strict=True))
        keep = self._data_rows(keys)
        remarks = self.titles[len(self.preamble.titles) :] + self._constants(unused, self.rows[keep])
        if holds := by_remarks(match, remarks):
            self.holds, keep = holds, np.zeros_like(keep)
        if self.holds:
            message = tr(
                'Taken for {what}, as it says "{text}".',
                what=self.holds.what,
                text=shown(self.holds.text, 80),
            )
            self.log.note(message)
        # Said only of the files that give rows to a table.
        self.doubt = doubt_about(
            match, variables, remarks + self._constants(self._unit_column, self.rows[keep])
        )
        self.rows = self.rows[keep]
        self.times = None if self.times is None else self.times[keep]
        keys = {role: texts[keep] for role, texts in keys.items()}
        self.ranks = self._ranks(keys.get("version")) * np.int64(PER_VERSION) + self._published(
            keys.get("published")
        )
        self.resources: dict[Resource, Positions] = self._resources(keys)  # positions in `rows`
        for resource in self.preamble.resources:
            self.resources.setdefault(resource, self.rows[:0])

    @cached_property
    def days(self) -> Instants:
        assert self.times is not None
        days = pd.unique(self.times.astype("datetime64[D]").astype(np.int64)).astype("datetime64[D]")
        return np.union1d(days, self.preamble.days)

    @property
    def lookalikes(self) -> list[tuple[str, str]]:
        """The files, this one or those it was exported from, that hold no metering, and what they hold."""
        earlier = [item.partition(" ")[::2] for item in self.preamble.declared["not_metering"]]
        return [(file, key) for key, file in earlier] + (
            [(str(self.grid.origin), self.holds.key)] if self.holds else []
        )

    @property
    def kind(self) -> Kind:
        return self.wanted.kind

    @property
    def _unit_column(self) -> list[int]:
        return [self.match.roles["unit"]] if "unit" in self.match.roles else []

    def _cells(self, row: int) -> list[str]:
        """Without those of any table beside this one."""
        cells, span = self.grid.row(row), self.header.span
        return [cell if at in span else "" for at, cell in enumerate(cells)] if span else cells

    def _values(self, cells: list[str]) -> list[str]:
        return [cells[at] for ats in self.match.columns.values() for at in ats if at < len(cells)]

    def _constants(self, columns: list[int], rows: Positions) -> list[str]:
        """What these columns say in the first row and again in the last."""
        first, last = (self._cells(rows[0]), self._cells(rows[-1])) if len(rows) else ([], [])
        return [first[at] for at in columns if at < min(len(first), len(last)) and first[at] == last[at]]

    def _note_unused(self) -> list[int]:
        used = {*self.match.roles.values(), *(at for ats in self.match.columns.values() for at in ats)}
        cells = enumerate(self.header.cells)
        unused = {at: shown(cell.text) for at, cell in cells if cell.text and at not in used}
        if unused and self.layout.notes_unused_columns:
            self.log.note(tr("Columns not used: {names}.", names=listed(unused.values())))
        return list(unused)

    def _texts(self, columns: list[int]) -> Objects:
        return self.grid.texts(self.rows, columns, self.width)

    def _fault(self, position: int, column: int, message: str) -> None:
        self.log.fault(self.grid.lines[self.rows[position]], column, message, self.header.cells[column].text)

    def _data_rows(self, keys: dict[str, Objects]) -> np.ndarray:
        """Which rows hold data. The rest are set aside with a note, or are faults."""
        if self.kind.time:
            clock = self.layout.clock(keys, self.match, self.grid.lines[self.rows], self.log)
            self.times, self.monthly, self.stamps = clock.values, clock.monthly, clock.stamps
            keep, texts, column = ~np.isnat(clock.values), clock.texts, clock.column
        else:
            column = self.match.columns[self.kind.columns[0].name][0]
            texts = self._texts([column])[:, 0]
            keep = np.array([is_number(text) for text in texts], bool)
            for position, label in enumerate(keys.get("label", ())):
                keep[position] &= not SUMMARY.fullmatch(words(label))
        keep[self._disguised_summaries(np.flatnonzero(keep))] = False
        last = np.flatnonzero(keep).max(initial=-1)
        summaries: dict[str, None] = {}
        for count, position in enumerate(np.flatnonzero(~keep).tolist()):
            if count == MAX_ROWS_ASIDE:
                message = tr("Over {limit} rows hold no data. Remove them.", limit=MAX_ROWS_ASIDE)
                raise InputError.at(self.grid.origin, message)
            cells = self._cells(self.rows[position])
            if (
                self.kind.time
                and clock.no_such_day[position]
                and not any(map(_ABOVE_ZERO.match, self._values(cells)))
            ):
                continue  # a month of 31 rows
            if label := self._summary_label(cells, column):
                summaries[shown(label)] = None
            elif self._is_remark(cells, texts[position], column, position > last >= 0):
                if remark := " ".join(filter(None, cells)).strip("-=_ "):
                    self.titles += [remark] if position > last and len(self.titles) < 200 else []
                    self.log.note(tr("Text set aside: {text}", text=shown(remark, 200)))
            elif self.kind.time:
                self._fault(position, column, _not_a_date(texts[position], clock))
            else:
                keep[position] = True  # reading its values will say what is wrong
            if self.log.full:
                break
        if summaries:
            self.log.note(tr("Summary rows set aside: {names}.", names=listed(summaries)))
        return keep

    def _disguised_summaries(self, positions: Positions) -> list[int]:
        """Totals at the foot that fill every column, and so would pass for data."""
        owners = [self.match.roles.get(role) for role in ("code", "name")]

        def is_marked(position: int) -> bool:
            cells = enumerate(self._cells(self.rows[position]))
            at, label = next(((at, cell) for at, cell in cells if cell), (0, ""))
            return at not in owners and bool(AGGREGATE.fullmatch(words(label)))

        if not len(positions) or is_marked(positions[0]):  # a column may say "Media" on every row
            return []
        return list(filter(is_marked, positions[-_FOOT_ROWS:].tolist()))

    def _summary_label(self, cells: list[str], column: int) -> str:
        """The label that marks this row as a total or a mean, or "" for a row of data.

        "Máximo físico" beside a faulty level or date names a row of data.
        """
        label = next(filter(None, cells), "")
        key = "".join(cells[column : column + 1]).strip("- ")
        if any(form.fullmatch(words(label)) for form in (SUMMARY, AGGREGATE)):
            return label
        parts = [self.match.roles.get(role) for role in ("year", "month", "day", "hour")]
        texts = [key or label, *(cell for at, cell in enumerate(cells) if at in parts)]
        return next((text for text in texts if SUMMARY.match(words(text))), "")

    def _is_remark(self, cells: list[str], key: str, column: int, at_the_end: bool) -> bool:
        """A footnote, a comment, or the title and header again. Other text might start a different table."""
        filled = [cell for cell in cells if cell]
        if not "".join(filled).strip("-=_ ") or list(map(words, filled)) == self._header_cells:
            return True
        values = self._values(cells)
        if any(map(spreadsheet_fault, [key, *values])):
            return False
        if filled[0].startswith("#") or re.sub(r"\d", "", words(" ".join(filled))) in self._title_patterns:
            return True
        if self.grid.separator is None and not key.strip(" -") and not any(values):
            return True  # something beside the table
        return at_the_end and not re.match(r"\s*[-+]?\d", key) and not any(map(is_number, values))

    @cached_property
    def _header_cells(self) -> list[str]:
        return [words(cell) for cell in self._cells(self.header.row) if cell]

    @cached_property
    def _title_patterns(self) -> set[str]:
        return {re.sub(r"\d", "", words(title)) for title in self.titles}

    def _ranks(self, versions: Objects | None) -> np.ndarray:
        """Later settlement versions rank higher. 0 is for none."""
        if versions is None or not self.kind.time:
            return np.zeros(len(self.rows), np.int16)
        codes, names = pd.factorize(versions)
        ranks = np.array([_rank(name.strip().upper()) for name in names], np.int16)[codes]
        for position in first_few(np.flatnonzero(ranks < 0)):
            message = tr(
                '"{text}" is not a settlement version. Write TX1, TX2, TXR, TXF, TX3 or a later one.',
                text=shown(versions[position]),
            )
            self._fault(position, self.match.roles["version"], message)
        return ranks

    def _published(self, dates: Objects | None) -> np.ndarray:
        """Each row's time of publication in minutes, or 0. SIMEM keeps the earlier row of a corrected day."""
        with suppress(UndecidedOrder):
            if dates is not None and len(dates):
                times = parse_times(dates, self.wanted.date_order, monthly=False).values
                return np.maximum(times.astype("datetime64[m]").astype(np.int64), 0)
        return np.zeros(len(self.rows), np.int64)

    def _resources(self, keys: dict[str, Objects]) -> dict[Resource, Positions]:
        roles = [role for role in ("code", "name") if role in keys]
        if not roles:
            return {}
        table = pd.DataFrame({role: keys.get(role, "") for role in ("code", "name")}, dtype=object)
        found: dict[Resource, Positions] = {}
        for (code, name), positions in table.groupby(["code", "name"], sort=False).indices.items():  # type: ignore[misc]
            resource = (str(code).strip(), str(name).strip().removesuffix(f" [{code}]"))  # type: ignore[has-type]
            found[resource] = (
                np.union1d(found[resource], positions) if resource in found else np.asarray(positions)
            )
        if list(found) == [("", "")]:
            return {}
        for resource in list(found):
            message = spreadsheet_fault(resource[0]) or spreadsheet_fault(resource[1])
            if message or not any(resource):
                for position in first_few(found.pop(resource)):
                    column = self.match.roles[roles[0]]
                    self._fault(
                        position, column, message or tr("The row does not say whose it is. Fill in the name.")
                    )
        return found


def _rank(version: str) -> int:
    later = re.fullmatch(r"TX([1-9][0-9]{0,2})", version)
    return _VERSIONS.get(version, int(later[1]) + 2 if later else -1)


def _not_a_date(text: str, clock: Clock) -> str:
    if not text.strip() or text.startswith("-"):  # or a month, with its year's cell blank
        return tr("The row has no date. Fill it in, or delete the row.")
    return spreadsheet_fault(text) or clock.complaint(text)
