"""The regulator's own records of metering and of flows, each read once for any number of submissions."""

import hashlib
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from compliance.core.files import InputFile
from compliance.core.text import read_bytes
from compliance.model.table import Table, TableData
from compliance.problems import InputError, Problem, blaming
from compliance.tables.assembly import assemble
from compliance.tables.cache import open_document
from compliance.tables.document import Document, SizeBudget
from compliance.tables.grid import Positions
from compliance.tables.header_row import NoTable
from compliance.tables.headers import Header
from compliance.tables.kinds import Wanted
from compliance.tables.part import Part
from compliance.tables.search import find_sources
from compliance.tables.selection import Choice, Directory
from compliance.tables.source import Source

_WORD_FOR_FLOW = re.compile(r"^(caudal(es)?|aportes?|flows?|q) ")


class _Record:
    """The files of one option, and the resources that they name."""

    option: str
    kind: str

    def __init__(self, paths: Sequence[Path]) -> None:
        named = _short_names(paths)
        hashes: dict[str, str] = {}
        budget = SizeBudget()

        def document(name: str) -> Document:
            content = read_bytes(named[name], str(named[name]))
            hashes[name] = hashlib.sha256(content).hexdigest()
            return open_document(content, name, budget)

        sources = self._find(list(named), document)
        if problems := [problem for source in sources for problem in source.log.problems]:
            raise InputError(problems)
        self.files = tuple(InputFile(path=name, sha256=sha256) for name, sha256 in hashes.items())
        self._sources = [source for source in sources if source.resources or source.lookalikes]
        self._directory = Directory(self._sources)

    def _find(self, names: list[str], document: Callable[[str], Document]) -> list[Source]:
        return find_sources(names, document, Wanted(self.kind), "*", self.option)

    def _assemble(self, rows: Sequence[tuple[Source, Positions]], choice: Choice) -> TableData:
        parts = [Part(source, positions, at) for at, (source, positions) in enumerate(rows)]
        table = Table(file=tuple(file.path for file in self.files))
        return assemble(parts, Wanted(self.kind), table, self.option, choice, self._directory.names)


class MeteringRecord(_Record):
    option, kind = "--metering", "metering"

    def for_meter(self, meter_code: str | None) -> TableData:
        """No rows unless the files name this very resource."""
        choice = self._directory.choose(meter_code or "", self.option)
        return self._assemble([(source, choice.positions(source)) for source in self._sources], choice)


@dataclass(frozen=True)
class _UnnamedRows:
    """A sheet or a file whose rows do not say whose they are. It has one river, or one in each column."""

    document: Document
    sheet: str | None
    whole: list[Source]  # none where no single column is the flow

    def of_river(self, name: str) -> list[Source]:
        """The column that is headed with this name, or else a table that bears it."""
        with suppress(NoTable):
            columns = self.document.sources(Wanted("flows", name), self.sheet, FlowsRecord.option)
            if all(_is_called(name, source.match.main.label) for source in columns):
                return columns
        return [source for source in self.whole if any(_is_called(name, text) for text in _names_of(source))]


class FlowsRecord(_Record):
    option, kind = "--flows", "flows"

    def __init__(self, paths: Sequence[Path]) -> None:
        self._unnamed: list[_UnnamedRows] = []
        with blaming(self.option):  # its files may be named like the agent's own
            super().__init__(paths)

    @property
    def rivers(self) -> tuple[str, ...]:
        """The codes and names that its rows give."""
        return self._directory.names

    def for_river(self, name: str) -> TableData | None:
        """None unless the files name this very river: in its rows, or by its column, title, sheet or file."""
        with blaming(self.option):
            choice = self._directory.choose(name, name)
            rows = [(source, choice.positions(source)) for source in self._sources]
            for unnamed in self._unnamed:
                rows += [(source, np.arange(len(source.rows))) for source in unnamed.of_river(name)]
            if not (rows := [(source, positions) for source, positions in rows if len(positions)]):
                return None
            return replace(self._assemble(rows, choice), matched=choice.matched or (name,))

    def _find(self, names: list[str], document: Callable[[str], Document]) -> list[Source]:
        sources: list[Source] = []
        problems: list[Problem] = []
        for name in names:
            try:
                sources += self._find_in(document(name))
            except InputError as error:
                problems += error.problems
        if problems:
            raise InputError(problems)
        return sources

    def _find_in(self, document: Document) -> list[Source]:
        """A sheet with dates and no single column of flows may have a column for each river."""
        sheets: list[str | None] = [sheet.name for sheet in document.sheets or () if not sheet.hidden]
        sources: list[Source] = []
        failures: list[NoTable] = []
        for sheet in sheets or [None]:
            try:
                found = document.sources(Wanted(self.kind), sheet, document.name)
            except NoTable as failure:
                found = []
                failures.append(failure)
            sources += found
            if not any(source.resources for source in found):
                self._unnamed.append(_UnnamedRows(document, sheet, found))
        if not sources and not any(any(failure.nearness) for failure in failures):
            raise failures[0]
        return sources


def _names_of(source: Source) -> Iterator[str]:
    """Those of its sheet and its file, and each part of a title such as "Río: Cauca"."""
    yield from source.header.names
    for title in source.titles:
        yield from re.split(r"[:;,]| - ", title)


def _is_called(name: str, text: str) -> bool:
    """In its very words, apart from a unit and a leading "Caudal"."""
    wanted, written = Header(name).name, Header(text).name
    return bool(wanted) and wanted in (written, _WORD_FOR_FLOW.sub("", written))


def _short_names(paths: Sequence[Path]) -> dict[str, Path]:
    """Names that tell nothing of the regulator's folders, and still tell the files apart."""
    named: dict[str, Path] = {}
    for path in {path.absolute(): path for path in paths}.values():
        name, copies = path.name, 1
        while name in named:
            name = f"{path.name} ({(copies := copies + 1)})"
        named[name] = path
    return named
