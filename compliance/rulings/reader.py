"""Rulings read from a workbook or a CSV file, in either language, whatever the order of rows and columns."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from compliance.core.places import Place
from compliance.core.sheets import BadCell, Cell, cell_place, is_workbook, read_sheets
from compliance.core.text import decode, read_bytes
from compliance.engine.report import Decision, Ruling
from compliance.language import LANGUAGES, fold, listed, tr, using_language
from compliance.problems import InputError, Problem
from compliance.rulings.columns import COLUMNS, TO_FILL

MAX_BYTES = 20 * 2**20
_HEAD_ROWS = 30
_NEEDED = ("claim", *TO_FILL)
_UNDECIDED = r"pending|pendiente|"
_DECISIONS: dict[str, Decision | None] = {
    r"accept(ed)?|(se )?acept(ad[ao]|ar|[ao])": "accepted",
    r"reject(ed)?|(se )?rechaz(ad[ao]|ar|[ao])": "rejected",
    _UNDECIDED: None,
}
_FILLER = re.compile(r"[\W_]*(n\W?[ad]|x+|no aplica|none|ningun[ao]|pending|pendiente)?[\W_]*")
_ID = re.compile(r"[0-9a-f]{24}")
Placer = Callable[[int, int], str]  # from a row and a column, counted from 0


@dataclass(frozen=True)
class RulingRow:
    cells: dict[str, Cell]  # by the keys of COLUMNS
    places: dict[str, str]

    def text(self, key: str) -> str:
        cell = self.cells.get(key, "")
        if isinstance(cell, BadCell):
            raise InputError.at(self.places[key], cell.message)
        return " ".join(str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).split())

    @property
    def claim(self) -> str:
        return fold(self.text("claim")).lstrip("'")

    @property
    def is_decided(self) -> bool:
        return not re.fullmatch(_UNDECIDED, self.decision_words)

    @property
    def decision_words(self) -> str:
        return fold(self.text("decision")).strip(" .-–—")


def read_rulings(sources: Iterable[Path | Ruling]) -> tuple[Ruling, ...]:
    """One for each claim that was decided. Raises InputError with every problem found."""
    found: dict[str, tuple[str, Ruling]] = {}
    problems: list[Problem] = []
    for source in sources:
        for place, ruling in _rulings_in(source, problems):
            first_place, first = found.setdefault(ruling.claim, (place, ruling))
            if first.decision != ruling.decision:
                message = tr(
                    "This ruling disagrees with the one at {place}, on the same claim. Keep one of them.",
                    place=first_place,
                )
                problems.append(Problem(place, message))
    if problems:
        raise InputError(problems)
    return tuple(ruling for _, ruling in found.values())


def read_rows(path: Path) -> list[RulingRow]:
    """The rows under the headers, on every sheet that has them."""
    rows: list[RulingRow] = []
    has_header = False
    for cells, place in _grids(read_bytes(path, limit_bytes=MAX_BYTES), str(path)):
        if header := _header(cells, place):
            has_header, (top, columns) = True, header
            rows += [
                RulingRow(
                    {key: row[at] for key, at in columns.items() if at < len(row)},
                    {key: place(line, at) for key, at in columns.items()},
                )
                for line, row in enumerate(cells)
                if line > top and any(row) and len(_named(row)) < len(_NEEDED)  # pasted lists repeat it
            ]
    if not has_header:
        message = tr(
            "No row has the headers {names}. Give the rulings.xlsx that audit or check wrote, filled in.",
            names=_titles(_NEEDED),
        )
        raise InputError.at(path, message)
    return rows


def _rulings_in(source: Path | Ruling, problems: list[Problem]) -> Iterator[tuple[str, Ruling]]:
    if isinstance(source, Ruling):
        rows = [
            RulingRow(
                dict(source), dict.fromkeys(COLUMNS, source.place or f"{source.subject} ({source.claim})")
            )
        ]
    else:
        rows = read_rows(source)
    for row in rows:
        try:
            if ruling := _ruling(row):
                yield row.places["decision"], ruling
        except InputError as error:
            problems += error.problems


def _ruling(row: RulingRow) -> Ruling | None:
    typed = row.text("decision")
    words = row.decision_words
    if not (meant := [decision for pattern, decision in _DECISIONS.items() if re.fullmatch(pattern, words)]):
        message = tr("“{text}” is not a decision. Write accepted or rejected, or leave it blank.", text=typed)
        raise InputError.at(row.places["decision"], message)
    if (decision := meant[0]) is None:
        return None
    wanting = {
        "reason": tr("A decision needs its reason. Write it here, or clear the decision."),
        "name": tr("A decision needs the name of who made it. Write it here, or clear the decision."),
    }
    problems = [
        Problem(row.places[key], message)
        for key, message in wanting.items()
        if _FILLER.fullmatch(fold(row.text(key)))
    ]
    if not _ID.fullmatch(row.claim):
        message = tr("The claim's id is missing or was changed. Copy it from a new rulings.xlsx.")
        problems.append(Problem(row.places["claim"], message))
    if problems:
        raise InputError(problems)
    year = re.sub(r"[.,]0+$|[., ]", "", row.text("year"))
    return Ruling(
        claim=row.claim,
        decision=decision,
        year=int(year) if re.fullmatch(r"\d{4}", year) else 0,
        **{key: row.text(key) for key in ("reason", "name", "agent", "subject", "kind", "item")},
    ).written_at(row.places["claim"])


def _grids(content: bytes, name: str) -> Iterator[tuple[Sequence[Sequence[Cell]], Placer]]:
    if is_workbook(content):
        for sheet in read_sheets(content, name):
            yield sheet.rows, partial(cell_place, name, sheet.name)
        return
    text = decode(content, name)[0].rstrip("\x1a")
    head = text.splitlines()[:_HEAD_ROWS]
    separator = max(";,\t|", key=lambda mark: max((len(_named(h.split(mark))) for h in head), default=0))
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error as error:
        message = tr("A quotation mark opens here and does not close. Remove it.")
        raise InputError.at(Place.of(name, lines[-1]), message) from error
    for row, line in zip(rows, lines, strict=False):
        if any("\n" in cell and _ID.search(cell) for cell in row):  # it swallowed other rulings
            message = tr("A quotation mark opens here and does not close. Remove it.")
            raise InputError.at(Place.of(name, line), message)
    yield rows, lambda row, _: Place.of(name, lines[row])


def _header(cells: Sequence[Sequence[Cell]], place: Placer) -> tuple[int, dict[str, int]] | None:
    for line, row in enumerate(cells[:_HEAD_ROWS]):
        named = _named(row)
        columns = {key: at for at, key in named.items()}
        if len(columns.keys() & _NEEDED) < len(_NEEDED) - 1:
            continue
        if missing := [key for key in _NEEDED if key not in columns]:
            message = tr("The column {name} is missing. Put it back.", name=_titles(missing))
            raise InputError.at(place(line, 0), message)
        if twice := [key for at, key in named.items() if key in _NEEDED and columns[key] != at]:
            message = tr("Two columns stand for {name}. Rename one.", name=_titles(twice[:1]))
            raise InputError.at(place(line, columns[twice[0]]), message)
        return line, columns
    return None


def _named(row: Sequence[Cell]) -> dict[int, str]:
    """The cells that are headers of ours, by their position."""
    keys = (_headers().get(fold(str(cell)[:60].replace("_", " ")).strip(' ":*')) for cell in row)
    return {at: key for at, key in enumerate(keys) if key}


@cache
def _headers() -> dict[str, str]:
    headers = {other: key for key, column in COLUMNS.items() for other in column.also}
    for language in LANGUAGES:
        with using_language(language):
            headers |= {fold(tr(column.title)): key for key, column in COLUMNS.items()}
    return headers


def _titles(keys: Iterable[str]) -> str:
    return listed(tr(COLUMNS[key].title) for key in keys)
