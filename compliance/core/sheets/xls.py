"""A scan of an .xls's records for each sheet's size, errors, percentages and merged cells.

The layouts are Microsoft's [MS-CFB] (the container) and [MS-XLS] (the records).
"""

import struct
from collections import defaultdict
from collections.abc import Iterator

from compliance.core.archive import damaged
from compliance.core.sheets.cells import MAX_CELLS, BadCell, MergedRows, SheetScan, too_many_cells
from compliance.core.sheets.xlsx import is_percent

_END, _PASSWORD, _SHEET, _STYLE, _FORMAT, _STRINGS, _SIZE = 0x0A, 0x2F, 0x85, 0xE0, 0x41E, 0xFC, 0x200
_FORMULA, _NUMBERS, _FLAG_OR_ERROR = 0x06, 0xBD, 0x205
_EPOCH, _MERGED = 0x22, 0xE5
_CELLS = (_FORMULA, _NUMBERS, _FLAG_OR_ERROR, 0x203, 0x27E, 0x204, 0xFD, 0xD6)
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LAST_SECTOR = 0xFFFFFFFA


class OldWorkbook:
    """An .xls. One with a password, or some other file in the same container, has no `sheets`."""

    def __init__(self, content: bytes, name: str) -> None:
        stream = _workbook_stream(content)
        heading: dict[int, list[bytes]] = defaultdict(list)  # the records before the first sheet, by kind
        for kind, data in _records(stream, 0):
            heading[kind].append(data)
        if heading[_PASSWORD]:
            heading.clear()
        self.epoch_1904 = any(map(_short, heading[_EPOCH]))
        self.sheets = [_start_and_title(data) for data in heading[_SHEET]]
        text_counts = [int.from_bytes(data[4:8], "little") for data in heading[_STRINGS]]
        if max(text_counts, default=0) > len(stream) or len(dict(self.sheets)) < len(self.sheets):
            raise damaged(name)
        percent = _percent_styles(heading[_FORMAT], heading[_STYLE])
        self._scans: list[SheetScan] = []
        cells = 0
        for start, title in self.sheets:  # all at once, because calamine loads them so
            self._scans.append(scan := _scan(_records(stream, start), percent, SheetScan(name, title)))
            if (cells := cells + scan.height * scan.width) > MAX_CELLS:
                raise too_many_cells(name)

    def scan(self, index: int, sheet: str) -> SheetScan:
        return self._scans[index]


def _start_and_title(sheet: bytes) -> tuple[int, str]:
    title = sheet[8:].decode("utf-16-le" if sheet[7] == 1 else "latin-1", "replace")
    return int.from_bytes(sheet[:4], "little"), title


def _percent_styles(formats: list[bytes], styles: list[bytes]) -> set[int]:
    shown = {9: "%", 10: "%"}
    shown |= {_short(data): data[5:].replace(b"\0", b"").decode("latin-1") for data in formats}
    return {at for at, style in enumerate(styles) if is_percent(shown.get(_short(style, 2), ""))}


def _scan(records: Iterator[tuple[int, bytes]], percent: set[int], scan: SheetScan) -> SheetScan:
    for kind, data in records:
        if kind == _SIZE:  # calamine reserves memory on its word
            top, bottom, left, right = struct.unpack_from("<IIHH" if len(data) > 10 else "<4H", data)
            if bottom > 65_536 or right > 256 or (bottom and right and (top >= bottom or left >= right)):
                raise damaged(scan.file)
        elif kind == _MERGED:
            ranges = struct.iter_unpack("<4H", data[2:])
            scan.merged += [MergedRows(left, top, bottom) for top, bottom, left, _ in ranges if bottom > top]
        elif kind in _CELLS:
            _scan_cells(kind, data, percent, scan)
    return scan


def _scan_cells(kind: int, data: bytes, percent: set[int], scan: SheetScan) -> None:
    """One record: a cell, or a run of numbers along a row."""
    row, first = _short(data), _short(data, 2)
    for step in range((len(data) - 6) // 6 if kind == _NUMBERS else 1):
        scan.reach(row, first + step)
        if percent and _short(data, 4 + 6 * step) in percent:
            scan.percent.append((row, first + step))
    if kind == _FLAG_OR_ERROR and data[7]:
        scan.bad[row, first] = BadCell(_ERRORS.get(data[6], "#N/A"))
    elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
        scan.bad[row, first] = BadCell(_ERRORS.get(data[8], "#N/A"))


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while at < len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    """The records, out of the container's chained sectors. Empty if there are none."""
    size = {9: 512, 12: 4096}[_short(content, 30)]
    tables, directory, _, _, small_table, small_tables, more, mores = _longs(content[44:76])
    if max(tables, small_tables, mores) > len(content) // size:
        raise ValueError("more sectors than the file has")
    body = content[size:]
    index = list(_longs(content[76:512]))
    for _ in range(mores):
        *listed, more = _longs(body[more * size : (more + 1) * size])
        index += listed
    index = [at for at in index if at < _LAST_SECTOR]
    if more < _LAST_SECTOR or len(index) > len(body) // size or max(index) * size >= len(body):
        raise ValueError("a sector outside the file")
    table = _longs(b"".join(body[at * size : (at + 1) * size] for at in index))
    listing = _chain(body, table, directory, size)
    entries = [listing[at : at + 128] for at in range(0, len(listing), 128)]
    streams = {entry[:64].decode("utf-16-le", "replace").split("\0")[0]: entry for entry in entries[::-1]}
    if not (entry := streams.get("Workbook") or streams.get("Book")):
        return b""
    start, length = _longs(entry[116:124])
    if length > len(body):
        raise ValueError("a stream longer than the file")
    if length < 4096:  # short streams share one, in sectors of their own
        shared = _chain(body, table, _longs(entries[0][116:120])[0], size)
        return _chain(shared, _longs(_chain(body, table, small_table, size)), start, 64)[:length]
    return _chain(body, table, start, size)[:length]


def _chain(body: bytes, table: tuple[int, ...], at: int, size: int) -> bytes:
    sectors: dict[int, bytes] = {}
    while at < _LAST_SECTOR:
        if at in sectors or at * size >= len(body):
            raise ValueError("a loop, or a sector outside the file")
        sectors[at] = body[at * size : (at + 1) * size]
        at = table[at]
    return b"".join(sectors.values())


def _short(data: bytes, at: int = 0) -> int:
    return int.from_bytes(data[at : at + 2], "little")


def _longs(data: bytes) -> tuple[int, ...]:
    return struct.unpack(f"<{len(data) // 4}I", data)
