"""A look at an .xlsx's XML for its true size, errors, unsaved formulas and percentages."""

import posixpath
import re
from collections.abc import Callable
from functools import cache, reduce
from xml.parsers import expat

from compliance.core.archive import Archive, damaged
from compliance.core.sheets.cells import MAX_CELLS, BadCell, SheetScan, too_many_cells

MAX_UNPACKED_BYTES = 400 * 2**20
MAX_PART_BYTES = 16 * 2**20  # the list of sheets, or the styles
_ADDRESS = re.compile(r"([A-Za-z]{1,3})([1-9]\d{0,8})")
_NEEDS_A_CLOSE_LOOK = (
    re.compile(rb"""<(?:f[\s>/]|c(?! r=")[\s>/]|row(?! r=")[\s>/]|\w+:(?:c|row)[\s>/])"""),
    re.compile(rb"""r(?:\s+=|=[^"])"""),
    re.compile(rb"""=\s*["']e["']"""),
)


def surveyor(content: bytes, name: str) -> Callable[[int, str], SheetScan] | None:
    """A function from a sheet's position and name to its survey. None if this is some other zip."""
    package = _Package(content, name)
    return package.survey if package.sheets else None


def is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


class _Package:
    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        self.archive = Archive(content, name, MAX_UNPACKED_BYTES)
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in self.archive.members}
        if len(self.parts) < len(self.archive.members):
            raise damaged(name)
        book = self.elements("xl/workbook.xml")
        targets = {
            link.get("Id"): link.get("Target", "") for _, link in self.elements("xl/_rels/workbook.xml.rels")
        }
        self.sheets = [
            posixpath.join("/xl", targets[sheet["id"]]).lstrip("/").replace("xl/xl/", "xl/").lower()
            for tag, sheet in book
            if tag == "sheet"
        ]
        # Programs that cannot calculate write 0 for every formula, and ask Excel to do it on opening.
        self.uncalculated = any(values.get("fullCalcOnLoad") in ("1", "true") for _, values in book)
        self.percent_styles = self._percent_styles()
        strings = self.read("xl/sharedstrings.xml")
        counts = re.findall(rb"""uniqueCount\s*=\s*["']\+?(\d+)""", strings)
        if any(int(count) > MAX_CELLS for count in counts) or strings.count(b"si>") > 2 * MAX_CELLS:
            raise too_many_cells(name)
        self.text_sizes = [len(text) for text in re.split(rb"<(?:\w+:)?si[\s>/]", strings)[1:]]

    def read(self, part: str) -> bytes:
        return self.archive.read(self.parts[part]) if part in self.parts else b""

    def elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []
        if len(xml := self.read(part)) > MAX_PART_BYTES:
            raise damaged(self.name)
        if xml:
            _parser(
                lambda tag, values: found.append((_local(tag), {_local(k): v for k, v in values.items()}))
            ).Parse(xml, True)
        return found

    def _percent_styles(self) -> set[str]:
        formats = {"9": "%", "10": "%"}
        styles: list[str] = []
        section = ""
        for tag, values in self.elements("xl/styles.xml"):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                formats[values.get("numFmtId", "")] = values.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(values.get("numFmtId", ""))
        return {str(at) for at, style in enumerate(styles) if is_percent(formats.get(style, ""))}

    def survey(self, index: int, sheet: str) -> SheetScan:
        xml = self.archive.read(self.parts[self.sheets[index]])
        if xml.count(b"<c ") > MAX_CELLS or xml.count(b"<") > 6 * MAX_CELLS:
            raise too_many_cells(f"{self.name}:{sheet}")
        survey = SheetScan(self.name, sheet)
        if not self._is_plain(xml, survey):
            _Walk(self, survey).parser.Parse(xml, True)
        return survey

    def _is_plain(self, xml: bytes, survey: SheetScan) -> bool:
        """Whether a quick search shows nothing but values, within limits. XM's large files are so."""
        marks = b"|".join(style.encode() for style in self.percent_styles)
        if (
            any(pattern.search(xml) for pattern in _NEEDS_A_CLOSE_LOOK)
            or (marks and re.search(rb's="(?:%b)"' % marks, xml))
            or xml.count(b"<v") * max(self.text_sizes, default=0) > 2 * MAX_UNPACKED_BYTES
        ):
            return False
        height = width = cells = 0
        for start in range(0, len(xml), 2**22):
            piece = xml[start : start + 2**22 + 64]
            addresses = b" ".join(re.findall(rb'r="([A-Za-z]+\d+)', piece))
            cells += xml.count(b"<c ", start, start + 2**22)
            columns = set(addresses.translate(None, b"0123456789").split())
            rows = set(addresses.upper().translate(None, bytes(range(65, 91))).split())
            width = max([width, *(_column(letters[:5].decode()) + 1 for letters in columns)])
            height = max([height, *(int(row[:12]) for row in rows)])
            if max(height * width, cells) > MAX_CELLS:
                return False
        if height * width > 2 * cells + 1000:  # perhaps only formatting lies far out
            return False
        survey.height, survey.width = height, width
        return True


class _Walk:
    """Every cell of a sheet, one by one."""

    def __init__(self, package: _Package, survey: SheetScan) -> None:
        self.package, self.survey = package, survey
        self.row = self.column = -1
        self.cell: dict[str, str] = {}
        self.inside: set[str] = set()
        self.value = ""
        self.cells = self.text_size = 0
        self.parser = _parser(self.start)
        self.parser.EndElementHandler = self.end

    def start(self, tag: str, values: dict[str, str]) -> None:
        tag = _local(tag)
        if tag == "c":
            self.cell, self.inside, self.value = values, set(), ""
            self.column += 1
            if "r" in values:
                if not (address := _ADDRESS.fullmatch(values["r"])):
                    raise damaged(self.package.name)
                self.row, self.column = int(address[2]) - 1, _column(address[1])
        elif tag == "row":
            self.row, self.column = int(values.get("r", self.row + 2)) - 1, -1
        elif tag in ("v", "f", "is"):
            self.inside.add(tag)
            self.survey.reach(self.row, self.column)
            self.parser.CharacterDataHandler = self.text if tag == "v" else None

    def text(self, text: str) -> None:
        self.value += text[:40]

    def end(self, tag: str) -> None:
        self.parser.CharacterDataHandler = None
        if _local(tag) != "c" or not self.inside:
            return
        kind, at = self.cell.get("t"), (self.row, self.column)
        saved = self.value or "is" in self.inside or (kind == "str" and "v" in self.inside)
        if kind == "e":
            self.survey.bad[at] = BadCell(self.value[:20])
        elif "f" in self.inside and (not saved or (self.package.uncalculated and self.value == "0")):
            self.survey.bad[at] = BadCell()
        elif kind == "s" and self.value:
            self.text_size += self.package.text_sizes[int(self.value)]  # each cell gets its own copy
        elif self.cell.get("s") in self.package.percent_styles:
            self.survey.percent.append(at)
        self.cells += 1
        if self.cells > MAX_CELLS or self.text_size > MAX_UNPACKED_BYTES:
            raise too_many_cells(self.package.name)


def _parser(start: Callable[[str, dict[str, str]], None]) -> "expat.XMLParserType":
    def refuse(*_: object) -> None:
        raise ValueError("no workbook declares a document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    return parser


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    return reduce(lambda number, letter: number * 26 + ord(letter) - 64, letters.upper(), 0) - 1
