"""Which of a table's rows hold the variable that is wanted, by what the file says of itself."""

import re

import numpy as np
import pandas as pd

from compliance.language import listed, tr
from compliance.tables.grid import Positions
from compliance.tables.header_row import Match
from compliance.tables.log import Log, shown
from compliance.tables.lookalikes import Holds, is_certain, lookalike, not_metered
from compliance.tables.units import words

_EVENT = re.compile(r"\d ?[km]w|\b(fue|hubo|segun|sigui\w+|cumpli\w+|super\w+|difiere|was|follow\w+)\b")


def rows_of_the_variable(match: Match, width: int, log: Log) -> tuple[Positions, Holds | None]:
    """Metering that holds something else has no rows, and says what it holds. Other tables are refused."""
    header, kind = match.header, match.header.wanted.kind
    rows = np.arange(header.first_row, len(header.grid.lines))
    codes, variables = np.zeros(len(rows), np.intp), [match.variable or ""]
    if (at := match.roles.get("variable")) is not None:
        codes, written = pd.factorize(header.grid.texts(rows, [at], width)[:, 0])
        variables = ["" if text == header.cells[at].text else text.strip() for text in written]
    others = {code: other for code, text in enumerate(variables) if text and (other := _other(match, text))}
    read = [text for code, text in enumerate(variables) if text and code not in others]
    stated = next(iter(others.values())) if others and not read else None
    if holds := stated or _by_labels(match, read):
        if kind.is_metering:
            return rows[:0], holds
        message = tr(
            'It holds {what} ("{text}"), not {column}. Use the right table.',
            what=holds.what,
            text=shown(holds.text, 60),
            column=tr("mean flows") if kind.is_flows else kind.main.name,
        )
        cure = "" if stated else tr("If this is it, head its values Mean flow.")
        raise header.fault(f"{message} {cure}".strip(), len(header.cells))
    if others:
        names = listed(shown(other.text) for other in others.values())
        log.note(tr("Rows of other variables set aside: {names}.", names=names))
        rows = rows[~np.isin(codes, list(others))]
    return rows, None


def by_remarks(match: Match, remarks: list[str]) -> Holds | None:
    """Footnotes and spare columns speak of many things, so only a lookalike in full counts, and not in a
    sentence about what happened."""
    if match.accepts or not match.header.wanted.kind.is_metering:
        return None
    found = (not_metered([match.main.text], [text]) for text in remarks if not _EVENT.search(words(text)))
    return next((holds for holds in found if holds and is_certain(*holds)), None)


def _other(match: Match, variable: str) -> Holds | None:
    is_foreign = match.accepts and not re.fullmatch(match.accepts, words(variable))
    return lookalike(match.header.wanted.kind, [variable]) or (
        Holds("other", variable) if is_foreign else None
    )


def _by_labels(match: Match, variables: list[str]) -> Holds | None:
    """The header, the titles and the names count unless a publisher's variable or the user has settled it."""
    header, wanted = match.header, match.header.wanted
    is_chosen = wanted.column and not wanted.kind.is_metering and not match.main.is_any_value
    if is_chosen or (match.accepts and variables) or header.preamble.declared["hourly_metering"]:
        return None
    names = ([name] for name in header.names)
    return lookalike(wanted.kind, [match.main.text, *variables], header.preamble.titles, *names)
