"""Text whose columns are set apart by spaces, as a printed report has them, rewritten with tabs."""

import re
from statistics import median

import numpy as np

Span = tuple[int, int]

MAX_LINES = 200_000
_CELL = re.compile(r"\d+[-/]\w+[-/]\d+ \d\d?:\S+(?: [ap]\. ?m\.| [ap]m\b)?|\S+", re.I)  # a time stays whole
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+(?: [(\[]\S+)?")  # with its unit
_FIGURE = re.compile(r"[-+]?[.,]?\d|[A-Za-z]{3,4}\.?[-/]\d")  # or a month, as ene-12
_HEADER_LINES = 2  # the names, and their units


def with_tabs(lines: list[str]) -> list[str] | None:
    """Line for line. None if the figures form no columns."""
    if len(lines) > MAX_LINES:
        return None
    rows = _rows_of_figures(lines)
    if not rows:
        return None
    columns = _columns(rows)
    if columns is None and len({len(cells) for cells in rows.values()}) > 1:
        return None  # neither aligned nor complete, so a gap could be in any column
    above = [at for at in range(min(rows)) if re.search(r"\w", lines[at])][-_HEADER_LINES:]
    count = len(next(iter(rows.values())))
    tabbed = list(lines)
    for at in [*above, *range(min(rows), len(lines))]:
        line = lines[at]
        if columns:
            tabbed[at] = _by_position(line, rows.get(at) or _headings(line, columns), columns)
        else:
            tabbed[at] = "\t".join(_by_count(line, count))
    return tabbed


def _rows_of_figures(lines: list[str]) -> dict[int, list[Span]]:
    """The cells of each line that is mostly figures, and not much shorter than the others are."""
    rows = {}
    for at, line in enumerate(lines):
        cells = list(_CELL.finditer(line))
        if len(cells) > 1 and 2 * sum(1 for cell in cells if _FIGURE.match(cell[0])) > len(cells):
            rows[at] = [cell.span() for cell in cells]
    usual = median(map(len, rows.values())) if rows else 0
    first = next((at for at, cells in rows.items() if 2 * len(cells) >= usual), 0)
    return {at: cells for at, cells in rows.items() if at >= first}


def _columns(rows: dict[int, list[Span]]) -> list[Span] | None:
    """The runs of positions that some row fills. None if one of them takes two cells of a row."""
    filled = np.zeros(max(cells[-1][1] for cells in rows.values()) + 2, bool)
    for start, end in {span for cells in rows.values() for span in cells}:
        filled[start + 1 : end + 1] = True
    starts, ends = np.flatnonzero(np.diff(filled)).reshape(-1, 2).T
    for cells in set(map(tuple, rows.values())):
        if len(set(starts.searchsorted([start for start, _ in cells], "right"))) < len(cells):
            return None
    return list(zip(starts.tolist(), ends.tolist(), strict=True))


def _overlap(span: Span, column: Span) -> int:
    """Below zero, the distance between them."""
    return min(span[1], column[1]) - max(span[0], column[0])


def _headings(line: str, columns: list[Span]) -> list[Span]:
    """Words stay together, as "Caudal medio" does, unless they stand over several columns."""
    spans = []
    for phrase in _PHRASE.finditer(line):
        if sum(_overlap(phrase.span(), column) > 0 for column in columns) > 1:
            spans += [word.span() for word in _WORD.finditer(line, *phrase.span())]
        else:
            spans.append(phrase.span())
    return spans


def _by_position(line: str, spans: list[Span], columns: list[Span]) -> str:
    if len(spans) == len(columns):
        return "\t".join(line[start:end] for start, end in spans)
    cells: list[list[str]] = [[] for _ in columns]
    for span in spans:
        overlaps = [_overlap(span, column) for column in columns]
        cells[overlaps.index(max(overlaps))].append(line[span[0] : span[1]])
    return "\t".join(map(" ".join, cells))


def _by_count(line: str, count: int) -> list[str]:
    splits = (form.findall(line) for form in (_CELL, _PHRASE, _WORD))
    return next((cells for cells in splits if len(cells) == count), [line])
