"""Changing cells inside an .xlsx's own XML.

A library that loads and saves the workbook would drop the saved value of every formula, and much else.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from xml.dom import minidom

from openpyxl.formula.translate import Translator, TranslatorError
from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter

from compliance.core.archive import Archive
from compliance.core.sheets import read_sheets
from compliance.core.text import check_size
from compliance.formats.yaml.text import figure

Cells = dict[tuple[int, int], float | str | None]  # by row and column, from 0; None empties the cell
MAX_SHEET_BYTES = 24 * 2**20
_BOOK, _LINKS, _TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[content_types].xml"


def with_cells(content: bytes, name: str, sheets: Mapping[str, Cells]) -> bytes:
    """The workbook with these cells, by sheet name, set. It must have been read without a problem."""
    copy = _patched(content, name, sheets, keep_style=True)
    # A cell that is formatted as a date or a percentage would give the number another meaning.
    disguised: dict[str, Cells] = {
        sheet.name: {
            (row, column): value
            for (row, column), value in sheets[sheet.name].items()
            if isinstance(value, int | float) and type(sheet.rows[row][column]) not in (int, float)
        }
        for sheet in read_sheets(copy, name)
        if sheet.name in sheets
    }
    return _patched(copy, name, disguised, keep_style=False) if any(disguised.values()) else copy


def _patched(content: bytes, name: str, sheets: Mapping[str, Cells], keep_style: bool) -> bytes:
    archive = Archive(content, name)
    names = {member.filename.replace("\\", "/").lower(): member.filename for member in archive.members}
    parts = {key: archive.read(member) for key, member in zip(names, archive.members, strict=True)}
    targets = {
        link.getAttribute("Id"): link.getAttribute("Target") for link in _all(parts[_LINKS], "Relationship")
    }
    for sheet in _all(parts[_BOOK], "sheet"):
        if cells := sheets.get(sheet.getAttribute("name")):
            id = next(value for key, value in sheet.attributes.items() if key.endswith(":id"))
            part = posixpath.join("/xl", targets[id]).lstrip("/").replace("xl/xl/", "xl/").lower()
            check_size(len(parts[part]), name, MAX_SHEET_BYTES)
            parts[part] = _edited(parts[part], cells, keep_style)
    # Excel rebuilds its list of formulas, but calls the file damaged if one on the list is gone.
    parts.pop("xl/calcchain.xml", None)
    for part in parts.keys() & {_LINKS, _TYPES}:
        parts[part] = re.sub(rb"<[^<>]*calcChain\.xml[^<>]*/>", b"", parts[part])
    # Without the version that last calculated it, a spreadsheet works out the user's formulas on opening.
    parts[_BOOK] = re.sub(rb'\bcalcId="\d+"', b'calcId="0"', parts[_BOOK])
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as copy:
        for key, part_content in parts.items():
            copy.writestr(zipfile.ZipInfo(names[key]), part_content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _all(xml: bytes, tag: str) -> list[minidom.Element]:
    return minidom.parseString(xml).getElementsByTagNameNS("*", tag)


def _children(parent: minidom.Element, tag: str) -> list[minidom.Element]:
    return [node for node in parent.childNodes if isinstance(node, minidom.Element) and node.localName == tag]


def _edited(xml: bytes, cells: Cells, keep_style: bool) -> bytes:
    document = minidom.parseString(xml)  # it keeps the prefixes, which Excel relies on
    sheet = _Sheet(document)
    for (row, column), value in cells.items():
        sheet.put(row + 1, column + 1, value)
        if not keep_style:
            _drop(sheet.cells[row + 1, column + 1], "s")
    for size in document.getElementsByTagNameNS("*", "dimension"):
        size.setAttribute("ref", f"A1:{get_column_letter(max(c for _, c in sheet.cells))}{max(sheet.rows)}")
    return document.toxml("UTF-8")


class _Sheet:
    def __init__(self, document: minidom.Document) -> None:
        self.document = document
        self.data = document.getElementsByTagNameNS("*", "sheetData")[0]
        self.rows: dict[int, minidom.Element] = {}
        self.cells: dict[tuple[int, int], minidom.Element] = {}
        number = 0
        for row in _children(self.data, "row"):  # addresses may be left implicit
            number, column = int(row.getAttribute("r") or number + 1), 0
            row.setAttribute("r", str(number))
            self.rows[number] = row
            for cell in _children(row, "c"):
                address = cell.getAttribute("r") or f"{get_column_letter(column + 1)}{number}"
                cell.setAttribute("r", address)
                column = coordinate_to_tuple(address)[1]
                self.cells[number, column] = cell

    def put(self, row: int, column: int, value: float | str | None) -> None:
        cell = self.cells.get((row, column)) or self._new_cell(row, column)
        for formula in _children(cell, "f"):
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
            for other in _children(cell, "f"):
                if other is not formula and other.getAttribute("si") == group:
                    cell.removeChild(other)
                    with suppress(TranslatorError):  # the cell then keeps its saved value
                        text = self.document.createTextNode(
                            translator.translate_formula(cell.getAttribute("r"))[1:]
                        )
                        self._add(cell, "f", next(iter(_children(cell, "v")), None)).appendChild(text)


def _drop(element: minidom.Element, *attributes: str) -> None:
    for attribute in filter(element.hasAttribute, attributes):
        element.removeAttribute(attribute)
