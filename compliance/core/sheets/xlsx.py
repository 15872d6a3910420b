"""The parts of an .xlsx, and a scan of each sheet's XML for its size, errors, formulas and percentages."""

import posixpath
import re
from collections.abc import Callable, Mapping
from functools import cache, reduce
from xml.parsers import expat
from zipfile import ZipInfo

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


def is_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format)


class Package:
    """An .xlsx as a zip of parts, named in lower case. Some other zip has no `sheets`."""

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
            (sheet.get("name", ""), _part_name(targets[sheet["id"]])) for tag, sheet in book if tag == "sheet"
        ]
        # Programs that cannot calculate write 0 for every formula, and ask Excel to do it on opening.
        self.uncalculated = any(values.get("fullCalcOnLoad") in ("1", "true") for _, values in book)
        self.formats = self._formats()
        self.percent_styles = {str(at) for at, shown in enumerate(self.formats) if is_percent(shown)}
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

    def _formats(self) -> list[str]:
        """The number format of each style. Of those built in, only the percentages are known."""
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
        return [formats.get(style, "") for style in styles]

    def zipped(self, sheets: Mapping[str, bytes] | None = None) -> bytes:
        """The workbook in a plain zip. With `sheets`, their XML by part, it has no other sheet."""
        parts: dict[str, ZipInfo | bytes] = dict(self.parts)
        if sheets is not None:
            parts |= {part: sheets.get(part, b"") for _, part in self.sheets if part in parts}
        return self.archive.repacked({self.parts[part].filename: parts[part] for part in parts})

    def scan(self, index: int, sheet: str) -> SheetScan:
        xml = self.archive.read(self.parts[self.sheets[index][1]])
        if xml.count(b"<c ") > MAX_CELLS or xml.count(b"<") > 6 * MAX_CELLS:
            raise too_many_cells(f"{self.name}:{sheet}")
        scan = SheetScan(self.name, sheet)
        return scan if self._is_plain(xml, scan) else self.walk(xml, sheet)

    def walk(self, xml: bytes, sheet: str) -> SheetScan:
        """The scan that looks at every cell. It refuses XML that is not well formed."""
        walk = _Walk(self, scan := SheetScan(self.name, sheet))
        walk.parser.Parse(xml, True)
        del walk.parser  # they refer to each other, which would keep the whole file in memory
        return scan

    def _is_plain(self, xml: bytes, scan: SheetScan) -> bool:
        """Whether a quick search shows nothing but values, within limits."""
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
        scan.height, scan.width = height, width
        return True


class _Walk:
    """Fills a scan from the events of an XML parser."""

    def __init__(self, package: Package, scan: SheetScan) -> None:
        self.package, self.scan = package, scan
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
            self.scan.reach(self.row, self.column)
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
            self.scan.bad[at] = BadCell(self.value[:20])
        elif "f" in self.inside and (not saved or (self.package.uncalculated and self.value == "0")):
            self.scan.bad[at] = BadCell()
        elif kind == "s" and self.value:
            self.text_size += self.package.text_sizes[int(self.value)]  # each cell gets its own copy
        elif self.cell.get("s") in self.package.percent_styles:
            self.scan.percent.append(at)
        self.cells += 1
        if self.cells > MAX_CELLS or self.text_size > MAX_UNPACKED_BYTES:
            raise too_many_cells(self.package.name)


def _parser(start: Callable[[str, dict[str, str]], None]) -> "expat.XMLParserType":
    def refuse(*_: object) -> None:
        raise ValueError("no workbook declares a document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    return parser


def _part_name(target: str) -> str:
    """The part that a link from the workbook leads to."""
    return posixpath.join("/xl", target).lstrip("/").replace("xl/xl/", "xl/").lower()


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    return reduce(lambda number, letter: number * 26 + ord(letter) - 64, letters.upper(), 0) - 1
