"""The parts of an .xlsx, and a scan of each sheet's XML for its size, errors, formulas and percentages."""

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache, reduce
from xml.parsers import expat
from zipfile import ZipInfo

from compliance.core.archive import Archive
from compliance.core.sheets.cells import (
    MAX_CELLS,
    BadCell,
    MergedRows,
    SheetScan,
    too_many_cells,
    unusual_workbook,
)

MAX_UNPACKED_BYTES = 400 * 2**20
MAX_PART_BYTES = 16 * 2**20  # the list of sheets, or the styles
BOOK, LINKS, STYLES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"
_UNLINKED_SHEET = re.compile(
    rb"""<((?:\w+:)?sheet)(?:\s+(?:\w+:id=(?:""|'')|(?!\w+:id=)[\w:]+=(?:"[^"]*"|'[^']*')))+\s*(?:/>|></\1>)"""
)
_MERGED = re.compile(rb"""mergeCell\s+ref\s*=\s*["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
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
            raise unusual_workbook(name)
        self.recoded = dict(self._recoded_parts())
        book = self.elements(BOOK)
        self.sheets = self._sheets([values for tag, values in book if tag == "sheet"])
        # Programs that cannot calculate write 0 for every formula, and ask Excel to do it on opening.
        self.uncalculated = _is_set(book, "fullCalcOnLoad")
        self.epoch_1904 = _is_set(book, "date1904")
        self.formats = self._formats()
        self.percent_styles = {str(at) for at, shown in enumerate(self.formats) if is_percent(shown)}
        self.text_sizes = self._text_sizes()

    def read(self, part: str) -> bytes:
        """XML comes in UTF-8. A part that is not there is empty."""
        if part in self.recoded:
            return self.recoded[part]
        return self.archive.read(self.parts[part]) if part in self.parts else b""

    def _recoded_parts(self) -> Iterator[tuple[str, bytes]]:
        """Each part in another encoding, in UTF-8: our searches and calamine take no other."""
        for part, member in self.parts.items():
            if part.endswith((".xml", ".rels")) and (encoding := _other_encoding(self.archive.start(member))):
                text = self.archive.read(member).decode(encoding).lstrip("\ufeff")
                yield part, re.sub(r"^<\?xml[^>]*>", "", text).encode()

    def _sheets(self, listed: list[dict[str, str]]) -> list[tuple[str, str]]:
        """Each one's name and part. An old macro's module is listed as a sheet, with no link to a part."""
        targets = {link.get("Id"): link.get("Target", "") for _, link in self.elements(LINKS)}
        linked = [sheet for sheet in listed if sheet.get("id")]
        return [(sheet.get("name", ""), _part_name(targets[sheet["id"]])) for sheet in linked]

    def _text_sizes(self) -> list[int]:
        """The bytes that each shared text takes."""
        strings = self.read("xl/sharedstrings.xml")
        counts = re.findall(rb"""uniqueCount\s*=\s*["']\+?(\d+)""", strings)
        if any(int(count) > MAX_CELLS for count in counts) or strings.count(b"si>") > 2 * MAX_CELLS:
            raise too_many_cells(self.name)
        return [len(text) for text in re.split(rb"<(?:\w+:)?si[\s>/]", strings)[1:]]

    def elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []
        if len(xml := self.read(part)) > MAX_PART_BYTES:
            raise unusual_workbook(self.name)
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
        for tag, values in self.elements(STYLES):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                formats[values.get("numFmtId", "")] = values.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(values.get("numFmtId", ""))
        return [formats.get(style, "") for style in styles]

    def zipped(self, sheets: Mapping[str, bytes] | None = None) -> bytes:
        """The workbook in a plain zip. With `sheets`, their XML by part, it has no other sheet."""
        parts: dict[str, ZipInfo | bytes] = self.parts | self.recoded
        parts[BOOK] = _UNLINKED_SHEET.sub(b"", self.read(BOOK))
        if sheets is not None:
            parts |= {part: sheets.get(part, b"") for _, part in self.sheets if part in parts}
        return self.archive.repacked({self.parts[part].filename: parts[part] for part in parts})

    def scan(self, index: int, sheet: str) -> SheetScan:
        xml = self.read(self.sheets[index][1])
        if xml.count(b"<c ") > MAX_CELLS or xml.count(b"<") > 6 * MAX_CELLS:
            raise too_many_cells(f"{self.name}:{sheet}")
        scan = SheetScan(self.name, sheet)
        if not self._is_plain(xml, scan):
            scan = self.walk(xml, sheet)
        scan.merged = merged_rows(xml[xml.rfind(b"sheetData") :])
        return scan

    def walk(self, xml: bytes, sheet: str) -> SheetScan:
        """The scan that looks at every cell. It refuses XML that is not well formed."""
        walk = _Walk(self, scan := SheetScan(self.name, sheet))
        walk.parser.Parse(xml, True)
        del walk.parser  # they refer to each other, which would keep the whole file in memory
        return scan

    def _needs_a_close_look(self, xml: bytes) -> bool:
        marks = b"|".join(style.encode() for style in self.percent_styles)
        return bool(
            any(pattern.search(xml) for pattern in _NEEDS_A_CLOSE_LOOK)
            or (marks and re.search(rb's="(?:%b)"' % marks, xml))
            or xml.count(b"<v") * max(self.text_sizes, default=0) > 2 * MAX_UNPACKED_BYTES
        )

    def _is_plain(self, xml: bytes, scan: SheetScan) -> bool:
        """Whether a quick search shows nothing but values, within limits."""
        if self._needs_a_close_look(xml):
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
        self.cell: dict[str, str] | None = None  # the attributes of the cell that is open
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
                    raise unusual_workbook(self.package.name)
                self.row, self.column = int(address[2]) - 1, _column(address[1])
        elif tag == "row":
            self.row, self.column = int(values.get("r", self.row + 2)) - 1, -1
        elif tag in ("v", "f", "is") and self.cell is not None:  # a sparkline or a list has an <f> too
            self.inside.add(tag)
            self.scan.reach(self.row, self.column)
            self.parser.CharacterDataHandler = self.text if tag == "v" else None

    def text(self, text: str) -> None:
        self.value += text[:40]

    def end(self, tag: str) -> None:
        self.parser.CharacterDataHandler = None
        if _local(tag) == "c":
            if self.cell is not None and self.inside:
                self._note(self.cell)
            self.cell = None

    def _lacks_its_result(self, kind: str | None) -> bool:
        saved = self.value or "is" in self.inside or (kind == "str" and "v" in self.inside)
        return not saved or (self.package.uncalculated and self.value == "0")

    def _note(self, cell: dict[str, str]) -> None:
        kind, at = cell.get("t"), (self.row, self.column)
        if kind == "e":
            self.scan.bad[at] = BadCell(self.value[:20])
        elif "f" in self.inside and self._lacks_its_result(kind):
            self.scan.bad[at] = BadCell()
        elif kind == "s" and self.value:
            self.text_size += self.package.text_sizes[int(self.value)]  # each cell gets its own copy
        elif cell.get("s") in self.package.percent_styles:
            self.scan.percent.append(at)
        self.cells += 1
        if self.cells > MAX_CELLS or self.text_size > MAX_UNPACKED_BYTES:
            raise too_many_cells(self.package.name)


def merged_rows(xml: bytes) -> list[MergedRows]:
    """The merged cells that span several rows. A sheet lists them after its rows."""
    found = _MERGED.findall(xml)
    merged = (
        MergedRows(_column(left.decode()), int(top) - 1, int(bottom) - 1) for left, top, bottom in found
    )
    return [each for each in merged if each.bottom > each.top]


def _is_set(elements: list[tuple[str, dict[str, str]]], flag: str) -> bool:
    return any(values.get(flag) in ("1", "true") for _, values in elements)


def _other_encoding(start: bytes) -> str | None:
    """That of the XML which starts so, unless it is UTF-8."""
    if start.startswith((b"\xff\xfe", b"<\0")):
        return "utf-16-le"
    if start.startswith((b"\xfe\xff", b"\0<")):
        return "utf-16-be"
    declared = re.match(rb"""(?i)<\?xml[^>]*encoding=["'](iso-8859-\d+|windows-125\d)["']""", start)
    return declared[1].decode() if declared else None


def _parser(start: Callable[[str, dict[str, str]], None]) -> "expat.XMLParserType":
    def refuse(*_: object) -> None:
        raise ValueError("no workbook declares a document type")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = start, refuse
    return parser


def _part_name(target: str) -> str:
    """The part that a link from the workbook leads to."""
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/").replace("xl/xl/", "xl/").lower()


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    return reduce(lambda number, letter: number * 26 + ord(letter) - 64, letters.upper(), 0) - 1
