"""What a file says of itself: which of its rows hold what is wanted, and whether it says so at all."""

import re

import numpy as np
import pandas as pd

from compliance.language import listed, tr
from compliance.tables.grid import Positions
from compliance.tables.header_row import Match
from compliance.tables.headers import HeaderScore
from compliance.tables.kinds import Kind
from compliance.tables.log import Log, shown
from compliance.tables.lookalikes import (
    Lookalike,
    is_certain,
    lookalike,
    names_the_values,
    not_mean,
    says_metering,
    useful_only,
    wanted_metric,
)
from compliance.tables.quantities import by_word, plain
from compliance.tables.units import words

_EVENT = re.compile(r"\d ?[km]w|\b(fue|hubo|segun|sigui\w+|cumpli\w+|super\w+|difiere|was|follow\w+)\b")
_NOT_NET = re.compile(
    r"\b(generacion|energia|potencia)( activa| horaria)? "
    r"(bruta|en bornes|acumulada|recibida|consumida|importada)"
    r"|\b(gross|cumulative) (gen|energy|power)|^(consumos?|(energia|potencia) (reactiva|aparente))\b(?! y )"
)


def rows_of_the_variable(match: Match, width: int, log: Log) -> tuple[Positions, list[str], Lookalike | None]:
    """The rows, the variables that they name, and what else the table holds, if it is not what is wanted.

    Metering that holds something else has no rows. Other tables are refused.
    """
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
            return rows[:0], read, holds
        raise header.holds_another(holds, len(header.cells))
    if others:
        names = listed(shown(other.text) for other in others.values())
        log.note(tr("Rows of other variables set aside: {names}.", names=names))
        rows = rows[~np.isin(codes, list(others))]
    return rows, read, None


def by_remarks(match: Match, remarks: list[str]) -> Lookalike | None:
    """A lookalike that a footnote or a spare column names.

    These speak of many things, so only a full name counts, and not in a sentence about what happened.
    """
    kind = match.header.wanted.kind
    if match.accepts or not kind.is_metering:
        return None
    found = (lookalike(kind, [match.main.text], [text]) for text in remarks if not _EVENT.search(words(text)))
    return next((holds for holds in found if holds and is_certain(*holds)), None)


def _other(match: Match, variable: str) -> Lookalike | None:
    is_foreign = match.accepts and not re.fullmatch(match.accepts, words(variable))
    return lookalike(match.header.wanted.kind, [variable]) or (
        Lookalike("other", variable) if is_foreign else None
    )


def _by_labels(match: Match, variables: list[str]) -> Lookalike | None:
    """A lookalike that the header, a title or the file's name shows, unless a variable decides."""
    header = match.header
    if (match.accepts and variables) or header.preamble.declared["hourly_metering"]:
        return None
    own = _own(match, variables)
    holds = lookalike(header.wanted.kind, own, _titles(match), *([name] for name in header.names))
    if holds and header.chosen is not None and holds == not_mean([own]):
        return None  # flows all the same, so `column` may overrule it
    return None if holds and holds.text not in own and _has_its_own_column(match, holds) else holds


def _own(match: Match, variables: list[str]) -> list[str]:
    """The labels of the values themselves. In a grid, their headers are months or hours."""
    is_bare = match.across is not None and len(match.main.text) < 2  # M is March
    return variables if is_bare else [match.main.label, *variables]


def _titles(match: Match) -> list[str]:
    """With the corner of a grid, where it does not head the years or the days below it."""
    corner = [cell.text for at, cell in match.header.free.items() if at in match.roles.values()]
    return match.header.preamble.titles + (corner if match.across is not None else [])


def _has_its_own_column(match: Match, holds: Lookalike) -> bool:
    """Whether what a title names is in a column beside the one that was read."""
    kind = match.header.wanted.kind
    beside = (lookalike(kind, [cell.label]) for cell in match.header.free.values())
    return kind.is_survey and any(other and other.key == holds.key for other in beside)


def doubt_about(match: Match, variables: list[str], remarks: list[str]) -> str | None:
    """A sentence for the report, unless the file says that its values are what was asked for."""
    kind, titles = match.header.wanted.kind, _titles(match)
    if against := _overruled(match, titles):
        return tr(
            'The values were taken for {what}, though the file says "{text}".',
            what=kind.what,
            text=shown(against, 120),
        )
    if _is_said(match, variables, titles, remarks):
        return None
    silence = tr("Nothing in the file says that its values are {what}.", what=kind.what)
    if title := next((title for title in titles if not title.startswith("$")), None):
        return silence + " " + tr('Its title is "{text}".', text=shown(title, 120))
    return f"{silence} {tr('It has no title.')}"


def _overruled(match: Match, titles: list[str]) -> str | None:
    """A label that names the right quantity, but not quite: gross energy, the highest flow."""
    header, kind, main = match.header, match.header.wanted.kind, match.main
    if header.chosen is not None and (main.is_anothers(kind.main) or not_mean([[main.label]])):
        return main.label
    if kind.is_metering and not any(re.search(r"\bneta?\b", plain(text)) for text in (main.text, *titles)):
        return next((title for title in titles if _NOT_NET.search(plain(title))), None)
    if kind.is_survey and main.text != kind.main.name:  # a file may be named after the annex that it serves
        holds = useful_only([[main.label], titles, header.names])
        return holds.text if holds and not _has_its_own_column(match, holds) else None
    return None


def _is_said(match: Match, variables: list[str], titles: list[str], remarks: list[str]) -> bool:
    """Whether the file says that its values are the wanted quantity.

    The name of the file or sheet counts only where there is no title, since anyone may rename a file.
    """
    header, kind = match.header, match.header.wanted.kind
    if match.is_published or (match.accepts and variables):
        return True
    if match.across is None and match.main.score(kind.main) >= HeaderScore.UNIT:
        return True
    if any(wanted_metric(kind, name) for name in header.names):
        return True
    own, others = _own(match, variables), (titles or header.names) + remarks
    if match.across is not None:  # as "Total (m3/s)" does
        others += [cell.text for cell in header.free.values() if cell.unit]
    return _texts_name_the_values(kind, own, others)


def _texts_name_the_values(kind: Kind, own: list[str], others: list[str]) -> bool:
    """`own` are the labels of the values themselves. `others` are the titles and remarks around them."""
    if kind.main.name == "useful_volume_hm3":
        return any(useful_only([[text]]) for text in own + others)
    if kind.is_metering and any(map(says_metering, own + others)):
        return True
    is_in_own = any(names_the_values(kind, text, is_header=True) for text in own)
    if kind.is_metering:  # sales, demand and much else are in kWh too, so a title's unit does not tell
        return is_in_own or any("generation" in by_word(text) or wanted_metric(kind, text) for text in others)
    return is_in_own or any(names_the_values(kind, text) for text in others)
