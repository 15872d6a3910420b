"""The fast path for a large sheet of an .xlsx, such as a year of XM's metering.

The XML is inflated a piece at a time, and threads split its rows into plain numbers and a few distinct other
cells. Those others go to the general reader, in a small sheet of their own, so texts, dates, errors and
formulas mean here just what they mean there. Anything unexpected raises `Unusual`.
"""

import os
import re
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import replace
from itertools import accumulate

import numpy as np

from compliance.core.progress import progress
from compliance.core.sheets.cells import MAX_CELLS, Cell
from compliance.core.sheets.packed import PackedCells, pack
from compliance.core.sheets.tokens import PADDING, ROW, Run, Unusual, require, split_rows
from compliance.core.sheets.xlsx import MAX_PART_BYTES, MAX_UNPACKED_BYTES, Package, merged_rows
from compliance.language import tr

_MIN_BYTES = 2**20
PIECE_BYTES = 2**21
_THREADS = min(os.cpu_count() or 1, 3)  # more would wait for the one that inflates
_MAX_TAILS = 500_000
_OPEN, _CLOSE = b"<sheetData>", b"</sheetData>"
_TEXT_TAG = rb'[^<]*</?(?!(?:c|row|v|f|is|sheetData)\b)[A-Za-z]+(?: (?!r=)[\w:]+="[^<>"]*")* ?/?>'
_TAIL = re.compile(
    rb'((?: (?:s|t|cm|vm)="\w+")*) ?(?:/>|>(?:<f(?: \w+="[\w:$]*")* ?(?:/>|>[^<]*</f>))?'
    rb"(?:<v>([^<]*)</v>|<v ?/>|<is>(?:%b)*</is>)?</c>)" % _TEXT_TAG
)
_CELLS_OR_COMMENT = re.compile(rb"<!|<(?:[^\s<>:]+:)?(?:c|row|sheetData)[\s/>]")

Reader = Callable[[bytes], list[list[Cell]]]


def read_in_bulk(package: Package, index: int, read: Reader, room: int) -> PackedCells:
    """`read` is the general reader, given the XML to stand for this sheet. `room` is the most cells."""
    part = package.parts[package.sheets[index][1]]
    styles = _number_styles(package, read)
    xml, table = _SheetXml(), _RunCollector(package, room)
    pending: deque[Future[Run]] = deque()
    with (
        progress(tr("Reading {name}", name=package.name), part.file_size) as advance,
        ThreadPoolExecutor(_THREADS) as pool,
    ):
        for rows in xml.rows(package.archive.pieces(part, PIECE_BYTES)):
            pending.append(pool.submit(split_rows, rows, styles, room))
            if len(pending) > _THREADS:
                table.add(pending.popleft().result())
            advance(len(rows) - 2 * len(PADDING))
        while pending:
            table.add(pending.popleft().result())
        table.check_tails((xml.before + _OPEN + _CLOSE + xml.after).count(b"<"))
        cells = table.packed(_read_tails(list(table.tails), read, xml.before, xml.after), pool)
    return replace(cells, merged=tuple(merged_rows(xml.after)))


def is_large(package: Package, index: int) -> bool:
    """Whether bulk reading pays. It reads the shared texts twice more, however many they are."""
    parts = [
        package.parts.get(part)
        for _, part in package.sheets[index : index + 1]
        if part not in package.recoded
    ]
    return any(part and part.file_size > max(_MIN_BYTES, sum(package.text_sizes)) for part in parts)


def _number_styles(package: Package, read: Reader) -> set[bytes]:
    """The style attributes under which a number is no date."""
    styles = [b"", *(b' s="%d"' % at for at in range(min(len(package.formats), 1000)))]
    ones = _read_tails([style + b"><v>1</v></c>" for style in styles], read, b"<worksheet>", b"</worksheet>")
    require(isinstance(ones[0], int | float))
    return {style for style, one in zip(styles, ones, strict=True) if isinstance(one, int | float)}


def _read_tails(tails: list[bytes], read: Reader, before: bytes, after: bytes) -> list[Cell]:
    """What the general reader makes of each. A last cell proves that it read them all."""
    cells = enumerate([*tails, b"><v>1</v></c>"], 1)
    body = b"".join(b'<row r="%d"><c r="A%d"%b</row>' % (row, row, tail) for row, tail in cells)
    rows = read(before + _OPEN + body + _CLOSE + after)
    require(len(rows) == len(tails) + 1 and len(rows[0]) == 1)
    return [row[0] for row in rows[:-1]]


class _SheetXml:
    """Cuts a sheet's XML into runs of whole rows, and keeps what comes before and after them."""

    before = after = b""

    def rows(self, pieces: Iterator[bytes]) -> Iterator[bytes]:
        rest = b""
        while ROW not in rest:
            rest += (piece := next(pieces, b""))
            require(piece and len(rest) < MAX_PART_BYTES)
        self.before, opening, rest = rest.partition(_OPEN)
        require(opening)
        rest = rest.lstrip(b"\r\n")
        for piece in pieces:
            if (cut := piece.rfind(ROW)) >= 0:
                yield b"".join([PADDING, rest, memoryview(piece)[:cut], PADDING])
                rest = piece[cut:]
            else:
                require(len(rest := rest + piece) < MAX_PART_BYTES)
        rest, closing, self.after = rest.partition(_CLOSE)
        require(closing and not any(map(_CELLS_OR_COMMENT.search, (self.before, self.after))))
        yield PADDING + rest + PADDING


class _RunCollector:
    """Gathers the runs, within the limits of the general reader."""

    def __init__(self, package: Package, room: int) -> None:
        self.package, self.room = package, room
        self.runs: list[Run] = []
        self.tails: dict[bytes, int] = {}
        self.height = self.width = 0

    def add(self, run: Run) -> None:
        require(run.lines[0] >= self.height)
        self.height, self.width = int(run.lines[-1]) + 1, max(self.width, run.kinds.shape[1])
        known = [self.tails.setdefault(tail, len(self.tails)) for tail in run.tails]
        run.codes, run.tails = np.array(known, np.int32).take(run.codes), []
        require(self.height * self.width <= self.room and len(self.tails) <= _MAX_TAILS)
        self.runs.append(run)

    def check_tails(self, other_tags: int) -> None:
        uses = np.bincount(np.concatenate([run.codes for run in self.runs]), minlength=len(self.tails))
        require(uses @ [self._text_size(tail) for tail in self.tails] <= MAX_UNPACKED_BYTES)
        tags = uses @ [tail.count(b"<") for tail in self.tails] + self.height * (4 * self.width + 2)
        require(tags + other_tags <= 6 * MAX_CELLS)

    def _text_size(self, tail: bytes) -> int:
        """The size in bytes of the cell's shared text, or 0 if it has none."""
        if not (cell := _TAIL.fullmatch(tail)):
            raise Unusual
        if b' t="s"' not in cell[1] or not cell[2]:
            return 0
        require(len(cell[2]) < 9 and cell[2].isdigit() and int(cell[2]) < len(self.package.text_sizes))
        return self.package.text_sizes[int(cell[2])]

    def packed(self, tails: list[Cell], pool: Executor) -> PackedCells:
        """`tails` is what each tail stands for."""
        tail_kinds, tail_words, others = pack(np.array(tails, dtype=object))
        lines = np.concatenate([run.lines for run in self.runs])
        kinds, words = (np.zeros((len(lines), self.width), kind) for kind in (np.uint8, np.uint64))

        def place(run: Run, top: int) -> None:
            at = slice(top, top + len(run.lines)), slice(run.kinds.shape[1])
            run.kinds.put(run.tailed, tail_kinds.take(run.codes))
            run.words.put(run.tailed, tail_words.take(run.codes))
            kinds[at], words[at] = run.kinds, run.words

        list(pool.map(place, self.runs, accumulate((len(run.lines) for run in self.runs), initial=0)))
        return PackedCells(lines, kinds, words, others).trimmed()
