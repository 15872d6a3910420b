"""One reader behind every table.

A `Document` is a file. In it, `find_table` finds a header that a layout matches, and a `Source`
indexes the rows below. A `Part` reads the values of one resource's rows, and `assemble` joins the parts.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from compliance.core.files import Files
from compliance.core.progress import progress
from compliance.core.text import read_bytes
from compliance.language import fold, tr
from compliance.model.table import Table, TableData, TableKind
from compliance.problems import InputError, Problem, nearest
from compliance.tables.assembly import assemble
from compliance.tables.cache import keep_readings, open_document
from compliance.tables.document import Document, SizeBudget
from compliance.tables.kinds import Wanted
from compliance.tables.measure import check_setting
from compliance.tables.part import Part
from compliance.tables.record import FlowsRecord, MeteringRecord
from compliance.tables.search import find_sources
from compliance.tables.selection import Choice, Directory
from compliance.tables.source import Source
from compliance.tables.units import units_in

__all__ = [
    "FlowsRecord",
    "MeteringRecord",
    "StudyKind",
    "TableReader",
    "keep_readings",
    "read_standalone",
]

StudyKind = Literal["flows_as_given", "climate", "sites"]


class TableReader:
    """Reads a submission's tables, parsing each file once however many tables share it."""

    def __init__(self, files: Files) -> None:
        self.files = files
        self._documents: dict[str, Document | InputError] = {}
        self._budget = SizeBudget()

    def read(self, table: Table, kind: TableKind, place: str, meter_code: str | None = None) -> TableData:
        """`place` is where the submission names the table. Raises InputError with every problem found."""
        names: list[str] = []
        problems: list[Problem] = []
        for pattern in table.file:
            try:
                names += self.files.match(pattern, place)
            except InputError as error:
                problems += error.problems
        try:
            code = meter_code if kind == "metering" else None
            data = _read(list(dict.fromkeys(names)), self._open, table, kind, place, code) if names else None
        except InputError as error:
            problems += error.problems
        if problems or data is None:
            raise InputError(problems)
        return data

    def _open(self, name: str) -> Document:
        if name not in self._documents:
            try:
                self._documents[name] = open_document(self.files.read(name), name, self._budget)
            except InputError as error:
                self._documents[name] = error
        if isinstance(document := self._documents[name], InputError):
            raise document
        return document


def read_standalone(
    path: Path,
    kind: TableKind | StudyKind,
    *,
    select: str | None = None,
    sheet: str | None = None,
    column: str | None = None,
    unit: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    stamps: str | None = None,
) -> TableData:
    """A table that belongs to no submission. The settings are those of a `Table`."""
    settings: dict[str, Any] = {"select": select, "sheet": sheet, "column": column, "unit": unit}
    settings |= {"decimal": decimal, "date_order": date_order, "stamps": stamps}
    for name, valid in {
        "decimal": (".", ","),
        "date_order": ("dmy", "mdy"),
        "stamps": ("start", "end"),
    }.items():
        if settings[name] and settings[name] not in valid:
            raise InputError.at(name, tr("Choose from: {names}.", names=" ".join(valid)))
    table = Table.model_construct(file=(path.name,), **settings)
    return _read(
        [path.name], lambda name: Document(read_bytes(path), name, SizeBudget()), table, kind, path.name, None
    )


def _read(
    names: list[str],
    document: Callable[[str], Document],
    table: Table,
    kind: str,
    place: str,
    code: str | None,
) -> TableData:
    if kind == "climate" and any(unit.measures == "flow" for unit in units_in(table.unit or "")):
        kind = "climate_with_flows"
    wanted = Wanted(kind, table.column, table.date_order)
    check_setting(table.unit, wanted.kind, place)
    sources = find_sources(names, document, wanted, table.sheet, place, table.select)
    directory = Directory(sources)
    if directory.names:
        choice = _choose_series(directory, table.select or code, kind, place)
    else:
        _refuse_idle_select(sources, table.select, place)
        choice = Choice()
    if kind == "metering" and directory.names and not choice.resources:
        # Not found means no rows at all.
        sources = [source for source in sources if source.resources or not len(source.rows)]
    parts = [
        Part(source, choice.positions(source) if source.resources else np.arange(len(source.rows)), at)
        for at, source in enumerate(sources)
    ]
    with progress(tr("Reading {name}", name=names[0]), None):
        return assemble(parts, wanted, table, place, choice, directory.names)


def _choose_series(directory: Directory, select: str | None, kind: str, place: str) -> Choice:
    """A meter that is not found is no error here: the rules say what follows from it."""
    if not select:
        return directory.only(place, kind == "metering")
    choice = directory.choose(select, place)
    if not choice.resources and kind != "metering":
        message = tr("The table has no series {name}.", name=select)
        raise InputError.at(place, f"{message} {nearest(select, directory.names)}")
    return choice


def _refuse_idle_select(sources: Sequence[Source], select: str | None, place: str) -> None:
    """In a table of one unnamed series, `select` is accepted only where a title or a header has it."""
    if select and not all(source.lookalikes or _mentions(source, select) for source in sources):
        raise InputError.at(
            place, tr("The table names no series to choose from. Remove select, or set column.")
        )


def _mentions(source: Source, name: str) -> bool:
    return fold(name) in fold(
        " ".join([*source.titles, source.match.main.label, source.grid.origin.sheet or ""])
    )
