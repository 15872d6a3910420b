"""What went wrong, and what was assumed or set aside, while one file was read."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from compliance.core.places import Place
from compliance.core.sheets import BadCell, cell_place
from compliance.language import tr
from compliance.problems import Problem

MAX_PROBLEMS = 100  # of one file; past that they are all the same mistake
MAX_NOTES = 40


@dataclass(frozen=True)
class Origin:
    file: str
    sheet: str | None = None

    def __str__(self) -> str:
        return self.file if self.sheet is None else f"{self.file}:{self.sheet}"

    def place(self, line: int, column: int) -> Place:
        """Both count from 0."""
        if self.sheet is None:
            return Place.of(self.file, line + 1)
        return cell_place(self.file, self.sheet, int(line), int(column))


class CellFault(NamedTuple):
    problem: Problem
    line: int
    column: int
    of_rows: int  # how many were being read

    @property
    def shape(self) -> str:
        """Its message, without what differs from row to row."""
        return re.sub(r'".*"|\S*\d\S*', "", self.problem.message)


@dataclass
class Log:
    origin: Origin
    headers: Sequence[str] = ()
    rows: int = 0  # being read
    faults: list[CellFault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def copy(self) -> "Log":
        lists = (list(self.faults), list(self.notes), list(self.assumptions), list(self.doubts))
        return Log(self.origin, self.headers, self.rows, *lists)

    @property
    def full(self) -> bool:
        return len(self.faults) > MAX_PROBLEMS

    def fault(self, line: int, column: int, message: str, header: str = "") -> None:
        if not self.full:
            place = self.origin.place(line, column)
            problem = Problem(place.labelled(shown(header)) if self.origin.sheet else place, message)
            self.faults.append(CellFault(problem, int(line), int(column), self.rows))

    @property
    def problems(self) -> list[Problem]:
        """A fault that repeats on nearly every row is one problem, at the first."""
        alike: dict[str, list[CellFault]] = defaultdict(list)
        for fault in self.faults:
            alike[fault.shape].append(fault)
        problems, told = [], set()
        for fault in self.faults:
            if not self._is_everywhere(same := alike[fault.shape]):
                problems.append(fault.problem)
            elif (key := (fault.shape, _column_at_fault(fault, same))) not in told:
                told.add(key)
                problems.append(self._for_all_rows(fault.problem, key[1]))
        if len(problems) > MAX_PROBLEMS:
            message = tr("There are more problems. These are the first {count}.", count=MAX_PROBLEMS)
            problems[MAX_PROBLEMS:] = [Problem(str(self.origin), message)]
        return problems

    def _is_everywhere(self, alike: list[CellFault]) -> bool:
        lines = {fault.line for fault in alike}
        if self.full and len(alike) > MAX_PROBLEMS / 4:  # the rest was not read: do they lie close?
            return max(lines) - min(lines) < 2 * len(lines)
        return len(lines) >= max(3, 0.9 * alike[0].of_rows)

    def _for_all_rows(self, first: Problem, column: int | None) -> Problem:
        if column is not None and (header := "".join(self.headers[column : column + 1])):
            more = tr('The same happens all down the column "{name}".', name=shown(header))
        else:
            more = tr("The same happens in the rows below.")
        return replace(first, message=f"{first.message} {more}")

    def note(self, text: str) -> None:
        if text not in self.notes and len(self.notes) < MAX_NOTES:
            self.notes.append(text)

    def assume(self, text: str) -> None:
        """A note that could change a verdict. No other crowds it out."""
        if text not in self.notes:
            self.notes.append(text)
            self.assumptions.append(text)

    def doubt(self, text: str) -> None:
        """An assumption about what the rows are, or whose. It earns a caveat."""
        if text not in self.notes:
            self.assume(text)
            self.doubts.append(text)


def _column_at_fault(fault: CellFault, alike: list[CellFault]) -> int | None:
    """None where the fault runs across a grid."""
    return fault.column if len({each.column for each in alike}) <= 3 else None


def first_few(positions: Iterable[int]) -> list[int]:
    """As many as it takes to fill a log."""
    return [int(position) for position in islice(positions, MAX_PROBLEMS + 1)]


def shown(text: str, most: int = 40) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 3] + "..."


def spreadsheet_fault(text: str) -> str | None:
    """The message for a cell such as #DIV/0!, which a CSV file keeps too."""
    text = text.strip()
    if text == str(BadCell()):
        return BadCell().message
    is_error = text.startswith("#") and text.endswith(("!", "?", "N/A", "N/D", "##")) and " " not in text
    return BadCell(shown(text)).message if is_error else None
