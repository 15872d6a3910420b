import re
from dataclasses import replace

from compliance.core.numbers import FIRST_YEAR, LAST_YEAR
from compliance.language import later
from compliance.tables.grid import Grid
from compliance.tables.header_row import NoTable
from compliance.tables.headers import Header
from compliance.tables.layouts import HeaderRow, Layout, Match
from compliance.tables.layouts._year_blocks import whole
from compliance.tables.numbers import is_number

_COLUMNS = re.compile(r"\$columns\s*=\s*", re.I)
_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
_NO_DATA_LINE = ("#", ";", "$")


class Weap(Layout):
    """`$Columns = Year,Month,Caudal[CMS]`, or `Date` first, or no header at all, with -9999 for a gap. A
    comment may name the columns. `$DecimalSymbol` and `$DateFormat` are obeyed."""

    name, title = "weap", later("WEAP data file")
    kinds = ("flows", "flows_as_given", "recorded_levels", "energy", "daily_volumes", "climate")
    notes_unused_columns = True

    def match(self, header: HeaderRow) -> Match | None:
        texts = header.grid.row(header.row)  # a first row with a gap has too few cells to be a header
        if texts and (lead := _COLUMNS.match(texts[0])):
            names = [texts[0][lead.end() :], *(cell.text for cell in header.cells[1:])]
            if names[1:2] == [""] and Header(names[0]).role(header.wanted.kind) == "year":
                names[1] = "Month"
        elif times := _times_of_a_first_row(header, texts):
            header = replace(header, first_row=header.row)
            last = max(at for at, text in enumerate(texts) if text)  # a separator may close each line
            values = range(1, max(last + 1 - len(times), 1) + 1)
            names = times + (["Value"] if len(values) == 1 else [f"Value {number}" for number in values])
        else:
            return None
        match = _by_names(header, names)
        match.no_data = (-9999,)
        return match


def _times_of_a_first_row(header: HeaderRow, texts: list[str]) -> list[str] | None:
    """The columns that give the time, if this row of figures has only comments and directives above it."""
    if len(texts) < 2 or header.grid.separator is None:
        return None
    if texts[1] and not is_number(texts[1]) and not _is_dated_figure(header.grid, header.row + 1):
        return None
    if not all(title.startswith(_NO_DATA_LINE) for title in header.preamble.titles):
        return None
    if _DATE.fullmatch(texts[0]):
        return ["Date"]
    is_monthly = texts[2:] and whole(texts[0], FIRST_YEAR, LAST_YEAR) and whole(texts[1], 1, 12)
    return ["Year", "Month"] if is_monthly else None


def _is_dated_figure(grid: Grid, row: int) -> bool:
    """Whether the row is a date and then a number. If so, a date with "n/a" in the row above is data too."""
    texts = grid.row(row) if row < len(grid.lines) else []
    return len(texts) > 1 and bool(_DATE.fullmatch(texts[0])) and is_number(texts[1])


def _by_names(header: HeaderRow, names: list[str]) -> Match:
    """Failing these names, by those of a comment with as many cells, such as ";Year,Month,Río Uno"."""
    try:
        return replace(header, cells=list(map(Header, names))).by_words()
    except NoTable:
        comments = (header.grid.row(row) for row in reversed(range(header.row)))
        full = (cells for cells in comments if len(cells) == len(names) and all(cells[1:]))
        if not (comment := next(full, None)):
            raise
    times = sum(1 for name in names[:2] if Header(name).role(header.wanted.kind))
    return replace(header, cells=list(map(Header, names[:times] + comment[times:]))).by_words()
