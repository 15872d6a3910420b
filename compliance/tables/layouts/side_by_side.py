import re
from dataclasses import replace
from itertools import pairwise

from compliance.language import later, listed, tr
from compliance.tables.header_row import NoTable
from compliance.tables.headers import Header, HeaderScore
from compliance.tables.kinds import KINDS
from compliance.tables.layouts import HeaderRow, Layout, Match, Turn


class SideBySide(Layout):
    """Blocks of columns, each with its own date or level. Blocks with the same headers continue one table. Of
    blocks that differ, in their headers or in labels above them, `select` or `column` picks one."""

    name, title = "side_by_side", later("blocks side by side")
    kinds = tuple(name for name, kind in KINDS.items() if not kind.has_labels)
    turn = Turn.SHAPE

    def match(self, header: HeaderRow) -> list[Match] | None:
        blocks = _blocks(header)
        matches = [match for block in blocks if (match := _matched(block, None))]
        are_tables = len(matches) == len(blocks) > 1 and len({m.is_named for m in matches}) == 1
        if header.wanted.column and (are_tables or _each_has_its_dates(blocks)):
            return [match for block in blocks if (match := _matched(block, header.wanted.column))] or None
        if not are_tables:
            return None
        if len(set(map(_wording, matches))) > 1:
            names = listed(match.main.label for match in matches)
            message = tr(
                "Any of {names} could be {column}.", names=names, column=header.wanted.kind.main.name
            )
            raise header.fault(f"{message} {tr('Set column to one of them.')}")
        return matches


def _blocks(header: HeaderRow) -> list[HeaderRow]:
    """A block starts wherever the column that orders the rows comes again."""
    kind, cells = header.wanted.kind, list(enumerate(header.cells))
    if kind.time:
        roles = {at: role for at, cell in cells if (role := cell.role(kind)) in ("time", "year", "month")}
        starts = [at for at, role in roles.items() if role == roles[min(roles)]]
    else:
        starts = [at for at, cell in cells if cell.score(kind.columns[0]) >= HeaderScore.NAME]
    if len(starts) < 2:
        return []
    lead = starts[0] - next(at for at, cell in cells if cell.text)
    spans = [range(*ends) for ends in pairwise([0, *(start - lead for start in starts[1:]), len(cells)])]
    return [
        replace(header, cells=[cell if at in span else Header("") for at, cell in cells], span=span)
        for span in spans
    ]


def _matched(block: HeaderRow, column: str | None) -> Match | None:
    try:
        return replace(block, wanted=replace(block.wanted, column=column)).by_words()
    except NoTable:
        return None


def _each_has_its_dates(blocks: list[HeaderRow]) -> bool:
    """As "Fecha, Río Alto, Fecha, Río Bajo" has, though no header says what the values are."""
    widths = {sum(1 for cell in block.cells if cell.text) for block in blocks}
    return len(widths) == 1 and min(widths) > 1 and bool(blocks[0].wanted.kind.time)


def _wording(match: Match) -> tuple[str, ...]:
    """Of the columns read, without pandas' "Cota.1" or the year over a block of a series."""
    aside = r"\.\d\d?$|\b(año )?(19|20)\d\d$" if match.header.wanted.kind.time else r"\.\d\d?$"
    cells = (match.header.cells[ats[0]] for ats in match.columns.values())
    return tuple(re.sub(aside, "", cell.label.lower()).strip() for cell in cells)
