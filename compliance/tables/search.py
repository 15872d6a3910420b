"""Finding a table in each of several files, and telling of all that fail at once."""

from collections.abc import Callable

from compliance.core.progress import progress
from compliance.language import tr
from compliance.problems import InputError, Problem
from compliance.tables.document import Document
from compliance.tables.header_row import NoTable
from compliance.tables.kinds import Wanted
from compliance.tables.source import Source


def find_sources(
    names: list[str],
    document: Callable[[str], Document],
    wanted: Wanted,
    sheet: str | None,
    place: str,
    select: str | None = None,
) -> list[Source]:
    sources: list[Source] = []
    problems: list[Problem] = []
    with progress(tr("Reading {name}", name=names[0]), len(names) if names[1:] else None) as advance:
        for name in names:
            try:
                sources += _find(document(name), wanted, sheet, place, select)
            except InputError as error:
                problems += error.problems
            advance()
    if problems:
        raise InputError(problems + [problem for source in sources for problem in source.log.problems])
    return sources


def _find(
    document: Document, wanted: Wanted, sheet: str | None, place: str, select: str | None
) -> list[Source]:
    """Where each series has a column of its own, `select` names the column."""
    try:
        return document.sources(wanted, sheet, place)
    except NoTable as failure:
        if not select or wanted.column:
            raise
        try:
            return document.sources(Wanted(wanted.name, select, wanted.date_order), sheet, place)
        except NoTable:
            raise failure from None
