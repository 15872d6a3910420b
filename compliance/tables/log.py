"""What went wrong, and what was assumed or set aside, while one file was read."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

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


@dataclass
class Log:
    origin: Origin
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def copy(self) -> "Log":
        return Log(
            self.origin, list(self.problems), list(self.notes), list(self.assumptions), list(self.doubts)
        )

    @property
    def full(self) -> bool:
        return len(self.problems) > MAX_PROBLEMS

    def fault(self, line: int, column: int, message: str, header: str = "") -> None:
        if len(self.problems) < MAX_PROBLEMS:
            place = self.origin.place(line, column)
            self.problems.append(
                Problem(place.labelled(shown(header)) if self.origin.sheet else place, message)
            )
        elif not self.full:
            message = tr("There are more problems. These are the first {count}.", count=MAX_PROBLEMS)
            self.problems.append(Problem(str(self.origin), message))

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
