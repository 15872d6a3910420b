"""Changing cells inside an .xlsx's own XML.

A library that loads and saves the workbook would drop the saved value of every formula, and much else.
"""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from xml.dom import minidom

from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter

from compliance.core.sheets import guarded, read_sheets
from compliance.core.sheets.xlsx import BOOK, LINKS, STYLES, Package
from compliance.core.text import check_size
from compliance.formats.workbook.formulas import Area, dependents, holds
from compliance.formats.workbook.marks import MarkedStyles, children
from compliance.formats.yaml.text import figure

Cells = dict[tuple[int, int], float | str | None]  # by row and column, from 0; None empties the cell
Edit = Callable[["_EditedSheet"], None]
MAX_SHEET_BYTES = 24 * 2**20
_TYPES = "[content_types].xml"


def with_cells(content: bytes, name: str, sheets: Mapping[str, Cells]) -> bytes:
    """The workbook with these cells, by sheet name, set and marked. It must have been read without a problem.

    Formulas that depend on them lose their saved results, so a spreadsheet calculates them on opening.
    """
    copy = _patched(
        content, name, {title: partial(_EditedSheet.put_all, cells=sheets[title]) for title in sheets}
    )
    edits: dict[str, Edit] = {}
    # A cell that is formatted as a date or a percentage would give the number another meaning.
    for sheet in read_sheets(copy, name):
        if disguised := [
            (row + 1, column + 1)
            for (row, column), value in sheets.get(sheet.name, {}).items()
            if isinstance(value, int | float) and type(sheet.rows[row][column]) not in (int, float)
        ]:
            edits[sheet.name] = partial(_EditedSheet.drop_styles, cells=disguised)
    copy = _patched(copy, name, edits) if edits else copy
    copy = _marked(copy, name, _differing(content, name, sheets))
    return _without_stale_results(copy, name, sheets)


def _differing(content: bytes, name: str, sheets: Mapping[str, Cells]) -> dict[str, list[tuple[int, int]]]:
    """The cells, from 1, that hold something else now. Of twelve months, only some may."""
    found = {}
    for sheet in read_sheets(content, name):
        if cells := sheets.get(sheet.name):
            old = {(row, at): cell for row, line in enumerate(sheet.rows) for at, cell in enumerate(line)}
            found[sheet.name] = [(at[0] + 1, at[1] + 1) for at in cells if old.get(at) != cells[at]]
    return found


def _marked(content: bytes, name: str, sheets: Mapping[str, list[tuple[int, int]]]) -> bytes:
    styles = MarkedStyles(Package(content, name).read(STYLES))
    if not styles.can_mark:
        return content
    edits = {title: partial(_EditedSheet.mark, cells=cells, styles=styles) for title, cells in sheets.items()}
    return _patched(content, name, edits, styles)


def _without_stale_results(content: bytes, name: str, sheets: Mapping[str, Cells]) -> bytes:
    package = Package(content, name)
    titles = [title for title, _ in package.sheets]
    changed = [
        (titles.index(title), row + 1, column + 1) for title in sheets for row, column in sheets[title]
    ]
    stale: dict[str, list[Area]] = defaultdict(list)
    with guarded(name):  # a sheet of the user's own has not been read before
        for area in dependents(package, changed):
            stale[titles[area[0][0]]].append(area)
        edits = {title: partial(_EditedSheet.drop_results, areas=areas) for title, areas in stale.items()}
        return _patched(content, name, edits) if edits else content


def _patched(
    content: bytes, name: str, edits: Mapping[str, Edit], styles: MarkedStyles | None = None
) -> bytes:
    package = Package(content, name)
    parts = {part: package.read(part) for part in package.parts}
    for title, part in package.sheets:
        if title in edits:
            check_size(len(parts[part]), name, MAX_SHEET_BYTES)
            edits[title](sheet := _EditedSheet(parts[part]))
            parts[part] = sheet.xml()
    if styles:
        parts[STYLES] = styles.document.toxml("UTF-8")
    # Excel rebuilds its list of formulas, but calls the file damaged if one on the list is gone.
    parts.pop("xl/calcchain.xml", None)
    for part in parts.keys() & {LINKS, _TYPES}:
        parts[part] = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", parts[part])
    # Without the version that last calculated it, a spreadsheet works out the user's formulas on opening.
    parts[BOOK] = re.sub(rb'\bcalcId="\d+"', b'calcId="0"', parts[BOOK])
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for key, part_content in parts.items():
            copy.writestr(zipfile.ZipInfo(package.parts[key].filename), part_content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


class _EditedSheet:
    """A sheet's XML, with its rows and cells by their numbers from 1."""

    def __init__(self, xml: bytes) -> None:
        self.document = minidom.parseString(xml)  # it keeps the prefixes, which Excel relies on
        self.data = self.document.getElementsByTagNameNS("*", "sheetData")[0]
        self.rows: dict[int, minidom.Element] = {}
        self.cells: dict[tuple[int, int], minidom.Element] = {}
        number = 0
        for row in children(self.data, "row"):  # addresses may be left implicit
            number, column = int(row.getAttribute("r") or number + 1), 0
            row.setAttribute("r", str(number))
            self.rows[number] = row
            for cell in children(row, "c"):
                address = cell.getAttribute("r") or f"{get_column_letter(column + 1)}{number}"
                cell.setAttribute("r", address)
                column = coordinate_to_tuple(address)[1]
                self.cells[number, column] = cell

    def xml(self) -> bytes:
        corner = f"{get_column_letter(max(column for _, column in self.cells))}{max(self.rows)}"
        for size in self.document.getElementsByTagNameNS("*", "dimension"):
            size.setAttribute("ref", f"A1:{corner}")
        return self.document.toxml("UTF-8")

    def put_all(self, cells: Cells) -> None:
        for (row, column), value in cells.items():
            self._put(row + 1, column + 1, value)

    def mark(self, cells: list[tuple[int, int]], styles: MarkedStyles) -> None:
        for cell in map(self.cells.__getitem__, cells):
            cell.setAttribute("s", styles.marked(cell.getAttribute("s")))

    def drop_styles(self, cells: list[tuple[int, int]]) -> None:
        for at in cells:
            _drop(self.cells[at], "s")

    def drop_results(self, areas: list[Area]) -> None:
        for first, last in areas:
            inside = (at for at in self.cells if holds((first, last), (first[0], *at)))
            for cell in map(self.cells.__getitem__, [first[1:]] if first == last else inside):
                for result in children(cell, "v") + children(cell, "is"):
                    cell.removeChild(result)
                _drop(cell, "t", "vm")
                if not children(cell, "f"):  # the rest of an array formula must not pass for blanks
                    self._add(cell, "f").setAttribute("ca", "1")

    def _put(self, row: int, column: int, value: float | str | None) -> None:
        cell = self.cells.get((row, column)) or self._new_cell(row, column)
        for formula in children(cell, "f"):
            self._unshare(formula, cell.getAttribute("r"))
        for child in list(cell.childNodes):
            cell.removeChild(child)
        _drop(cell, "t", "cm", "vm")
        _drop(self.rows[row], "hidden", "spans")
        if isinstance(value, str):
            cell.setAttribute("t", "inlineStr")
            self._add(self._add(cell, "is"), "t").appendChild(self.document.createTextNode(value))
        elif value is not None:
            self._add(cell, "v").appendChild(self.document.createTextNode(figure(value)))

    def _add(
        self, parent: minidom.Element, tag: str, before: minidom.Element | None = None
    ) -> minidom.Element:
        element = self.document.createElement(self.data.tagName.removesuffix("sheetData") + tag)
        parent.insertBefore(element, before)
        return element

    def _new_cell(self, row: int, column: int) -> minidom.Element:
        if row not in self.rows:
            below = min((other for other in self.rows if other > row), default=0)
            self.rows[row] = self._add(self.data, "row", self.rows.get(below))
            self.rows[row].setAttribute("r", str(row))
        right = min((at for at in self.cells if at[0] == row and at[1] > column), default=(0, 0))
        cell = self.cells[row, column] = self._add(self.rows[row], "c", self.cells.get(right))
        cell.setAttribute("r", f"{get_column_letter(column)}{row}")
        return cell

    def _unshare(self, formula: minidom.Element, origin: str) -> None:
        """A formula that was dragged over other cells is stored once. Give each of them its own."""
        if formula.getAttribute("t") != "shared" or not isinstance(formula.firstChild, minidom.Text):
            return
        translator, group = Translator(f"={formula.firstChild.data}", origin), formula.getAttribute("si")
        for cell in self.cells.values():
            for other in children(cell, "f"):
                if other is not formula and other.getAttribute("si") == group:
                    cell.removeChild(other)
                    with suppress(TranslatorError):  # the cell then keeps its saved value
                        text = self.document.createTextNode(
                            translator.translate_formula(cell.getAttribute("r"))[1:]
                        )
                        self._add(cell, "f", next(iter(children(cell, "v")), None)).appendChild(text)


def _drop(element: minidom.Element, *attributes: str) -> None:
    for attribute in filter(element.hasAttribute, attributes):
        element.removeAttribute(attribute)
