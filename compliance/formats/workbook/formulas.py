"""Which formulas of a workbook depend on some cells. Nothing is calculated: in doubt, one depends."""

import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import iterparse

import numpy as np
from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter, range_boundaries

from compliance.core.sheets.xlsx import Package

Address = tuple[int, int, int]  # the sheet's position from 0, then the row and the column from 1
Area = tuple[Address, Address]  # its first and last corners
_FAR = 2**30
_EVERYWHERE: Area = (0, 1, 1), (_FAR, _FAR, _FAR)
_RANGE = re.compile(r"[a-z]{1,3}\d{1,7}(:[a-z]{1,3}\d{1,7})?|[a-z]{1,3}:[a-z]{1,3}|\d{1,7}:\d{1,7}")
_RELATIVE = re.compile(r"[!:](\$?[A-Z]+\d|[A-Z]+[$:]|\d)")  # in a name, it moves with the cell that uses it
_STRETCHING = re.compile(r"\b(offset|sumif|averageif|lookup)\(")  # they may read past the ranges written


@dataclass
class _Formula:
    reads: set[Area]
    fills: Area  # one cell, or those of an array formula


def dependents(package: Package, changed: Iterable[Address]) -> list[Area]:
    """The cells of each formula that reads those, directly or through other formulas."""
    references = _References(package)
    formulas = [found for at in range(len(package.sheets)) for found in _formulas(package, at, references)]
    readers: dict[Area, list[int]] = defaultdict(list)
    for at, formula in enumerate(formulas):
        for area in formula.reads:
            readers[area].append(at)
    ranges = [area for area in readers if area[0] != area[1]]
    first, last = np.array(ranges, int).reshape(-1, 2, 3).transpose(1, 2, 0)
    unreached = np.ones(len(ranges), bool)
    waiting, stale = [(cell, cell) for cell in changed], set[int]()
    while waiting:
        start, end = area = waiting.pop()
        hit = unreached & ((first <= np.array(end)[:, None]) & (last >= np.array(start)[:, None])).all(axis=0)
        unreached &= ~hit
        cells = (
            [area] if start == end else [one for one in readers if one[0] == one[1] and holds(area, one[0])]
        )
        for read in [*cells, *(ranges[at] for at in np.flatnonzero(hit))]:
            found = set(readers.pop(read, ())) - stale
            stale |= found
            waiting += [formulas[at].fills for at in found]
    return [formulas[at].fills for at in sorted(stale)]


def holds(area: Area, cell: Address) -> bool:
    return all(low <= at <= high for low, at, high in zip(area[0], cell, area[1], strict=True))


def _formulas(package: Package, sheet: int, references: "_References") -> Iterator[_Formula]:
    xml = package.read(package.sheets[sheet][1])
    if not re.search(rb"[<:]f[\s>/]", xml):
        return
    dragged: dict[str | None, Translator] = {}  # such a formula is stored once, in its first cell
    row = column = 0
    for event, element in iterparse(io.BytesIO(xml), ("start", "end")):
        tag, address = element.tag.rpartition("}")[2], element.get("r")
        if (event, tag) == ("start", "row"):
            row, column = int(address or row + 1), 0
        elif (event, tag) == ("start", "c"):
            row, column = coordinate_to_tuple(address) if address else (row, column + 1)
        elif (event, tag) == ("end", "row"):
            element.clear()
        elif (event, tag) == ("end", "sheetData"):
            return
        elif (event, tag) == ("end", "f"):
            kind, text, here = element.get("t"), element.text, f"{get_column_letter(column)}{row}"
            try:
                if kind == "shared" and text:
                    dragged[element.get("si")] = Translator(f"={text}", here)
                elif kind == "shared":
                    text = dragged[element.get("si")].translate_formula(here)[1:]
                reads = {_EVERYWHERE} if kind == "dataTable" else references.read_by(text or "", sheet)
            except (TokenizerError, TranslatorError, LookupError, ValueError, RecursionError):
                reads = {_EVERYWHERE}
            fills = element.get("ref", here) if kind in ("array", "dataTable") else here
            yield _Formula(reads, _area(sheet, fills))


class _References:
    """What the references in a formula lead to: cells, defined names and Excel's tables."""

    def __init__(self, package: Package) -> None:
        self.sheets = {name.lower(): at for at, (name, _) in enumerate(package.sheets)}
        self.names: dict[str, list[str]] = defaultdict(list)  # each sheet may define a name its own way
        self.areas: dict[tuple[str, int], set[Area]] = {}
        self.tables: dict[str, Area] = {}
        for _, element in iterparse(io.BytesIO(package.read("xl/workbook.xml"))):
            if element.tag.endswith("}definedName"):
                self.names[element.get("name", "").lower()].append(element.text or "")
        for at, (_, part) in enumerate(package.sheets):
            folder, file = posixpath.split(part)
            for _, link in package.elements(f"{folder}/_rels/{file}.rels"):
                if link.get("Type", "").endswith("/table"):
                    target = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))
                    for _, table in package.elements(target.lstrip("/").lower())[:1]:
                        self.tables[table.get("displayName", "").lower()] = _area(at, table["ref"])

    def read_by(self, formula: str, sheet: int) -> set[Area]:
        """Raises LookupError or ValueError where it cannot tell."""
        areas: set[Area] = set()
        for token in Tokenizer(f"={formula}").items if formula else ():
            text = token.value.lower()
            if token.type == Token.FUNC and (":" in text or text == "indirect(" or text[:-1] in self.names):
                raise LookupError(text)
            if (token.type, token.subtype) == (Token.OPERAND, Token.RANGE):
                areas |= self._areas(text, sheet)
        if _STRETCHING.search(formula.lower()):
            return {((first[0], 1, 1), (last[0], _FAR, _FAR)) for first, last in areas}
        return areas

    def _areas(self, reference: str, sheet: int) -> set[Area]:
        if re.match(r"'?\[\d+\]|_xlpm\.|.*#ref!", reference):  # another workbook, a variable, or nothing
            return set()
        if "[" in reference or reference in self.tables:
            return {self.tables[reference.partition("[")[0]]}
        title, _, cells = reference.rpartition("!")
        sheet = self.sheets[title.strip("'").replace("''", "'")] if title else sheet
        if cells in self.names:
            if (cells, sheet) not in self.areas:
                self.areas[cells, sheet] = {_EVERYWHERE}  # meanwhile, as it may refer to itself
                if not any(map(_RELATIVE.search, self.names[cells])):
                    self.areas[cells, sheet] = set().union(
                        *(self.read_by(t, sheet) for t in self.names[cells])
                    )
            return self.areas[cells, sheet]
        if not _RANGE.fullmatch(cells := cells.replace("$", "")):
            raise LookupError(reference)
        return {_area(sheet, cells)}


def _area(sheet: int, cells: str) -> Area:
    left, top, right, bottom = range_boundaries(cells.upper())
    rows, columns = sorted([top or 1, bottom or _FAR]), sorted([left or 1, right or _FAR])
    return (sheet, rows[0], columns[0]), (sheet, rows[1], columns[1])
