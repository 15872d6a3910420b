"""A run of a sheet's XML rows, split into cells with numpy: no Python object is made for each cell.

Every byte is accounted for. It is in a row's or a cell's address, in a plain number, or in a *tail*: what
follows the address of any other cell, such as ` s="2" t="s"><v>15</v></c>`. Tails repeat, so each distinct
one is kept once, for the general reader to interpret. Bytes are compared eight at a time, as one integer.
"""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cache
from itertools import product
from string import ascii_uppercase, digits
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.core.sheets.packed import DECIMAL, WHOLE

Array = NDArray[Any]
ROW, CELL = b'<row r="', b'<c r="'
_LONGEST_NUMBER = 19  # characters: more digits do not fit a word
_TAIL_SIZES = (16, 32, 64, 128)
PADDING = bytes(_TAIL_SIZES[-1])  # on both sides of the rows, so that no read falls outside
_ROW_TAIL = re.compile(rb'((?: [A-Za-z]\w*(?::\w+)?="[\w:. -]*")*) ?(/?)>')
_EACH_BYTE = 0x0101010101010101
_FIRST = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)  # masks for so many bytes
_LAST = ~_FIRST[::-1]


class Unusual(Exception):
    """The XML is not of the plain kind that is read in bulk. It may well be valid."""


def require(holds: object) -> None:
    if not holds:
        raise Unusual


@dataclass
class Run:
    """Some rows. `kinds` and `words` are those of `PackedCells`, and blank where a cell has a tail."""

    lines: Array
    kinds: Array
    words: Array
    tails: list[bytes]
    tailed: Array  # the flat position of each cell with a tail
    codes: Array  # and its position in `tails`
    tags: int


def split_rows(xml: bytes, number_styles: Container[bytes], room: int) -> Run:
    """`xml` is whole rows within PADDING. Raises Unusual, also if they span over `room` cells."""
    text = _Text(xml)
    starts, is_row = text.addresses()
    ends, closes_row = text.ends(starts, is_row)
    rows, cells = np.flatnonzero(is_row), np.flatnonzero(~is_row)
    counts = np.diff(rows, append=len(starts)) - 1
    row_starts = starts[rows] + len(ROW)
    numbers, sizes = _row_numbers(text, row_starts)
    tails, codes = text.distinct(row_starts + sizes, ends[rows])
    is_closed = np.array([_closes_itself(tail) for tail in tails])[codes]
    require((is_closed != closes_row).all() and not counts[is_closed].any())

    # A cell's address must be its column's letters, then the number of the row that it is in.
    starts, ends, masks = starts[cells] + len(CELL), ends[cells], _FIRST[sizes]
    columns = _columns()[text.windows("<u2")[starts]]
    starts += 1 + (columns >= 26)
    number = text.words[row_starts] & masks
    require(
        (columns >= 0).all() and (text.words[starts] & masks.repeat(counts) == number.repeat(counts)).all()
    )
    starts += sizes.repeat(counts)
    width = int(columns.max(initial=-1)) + 1
    at = (np.arange(len(rows)) * width).repeat(counts) + columns
    require((at[1:] > at[:-1]).all() and int(numbers.max()) * width <= room)
    require((numbers[1:] > numbers[:-1]).all())

    kinds, words = np.zeros(len(rows) * width, np.uint8), np.zeros(len(rows) * width, np.uint64)
    valued, first = _number_cells(text, starts, ends, number_styles)
    kinds[at[valued]], words[at[valued]] = text.numbers(first, ends[valued] - len(b"</v></c>"))
    rest = np.flatnonzero(kinds[at] == 0)
    tails, codes = text.distinct(starts[rest], ends[rest])
    shape, tags = (len(rows), width), int(np.count_nonzero(text.bytes == ord("<")))
    tailed = at[rest].astype(np.int32)
    return Run(numbers - 1, kinds.reshape(shape), words.reshape(shape), tails, tailed, codes, tags)


def _row_numbers(text: "_Text", starts: Array) -> tuple[Array, Array]:
    """Each row's number, and how many bytes it takes with its closing quote."""
    sizes = (text.words[starts].view(np.uint8).reshape(-1, 8) == ord('"')).argmax(axis=1)
    kinds, numbers = text.numbers(starts, starts + sizes)
    require((kinds == WHOLE).all() and (text.bytes[starts] != ord("0")).all())
    return numbers.astype(np.intp), sizes + 1


def _closes_itself(row_tail: bytes) -> bool:
    if not (match := _ROW_TAIL.fullmatch(row_tail)):
        raise Unusual
    names = [b"r", *re.findall(rb'(\S+)="[^"]*"', match[1])]
    require(len(set(names)) == len(names))
    return bool(match[2])


def _number_cells(text: "_Text", starts: Array, ends: Array, styles: Container[bytes]) -> tuple[Array, Array]:
    """The cells that go on `[ s="1"][ t="n"]><v>…</v></c>` with one of `styles`, and where the … starts."""
    chosen = np.flatnonzero(text.words[ends - 8] == _word(b"</v></c>"))
    starts = starts[chosen]
    opening = text.words[starts]
    codes, distinct = pd.factorize(opening * (opening & _FIRST[4] == _word(b' s="')))
    attributes = [re.match(rb'(?: s="\d+")?', word.tobytes())[0] for word in distinct]  # type: ignore[index]
    starts += np.array([len(style) if style in styles else 0 for style in attributes], np.intp)[codes]
    opening = text.words[starts]
    if (typed := opening == _word(b' t="n"><')).any():
        starts += typed * len(b' t="n"')
        opening = text.words[starts]
    plain = (opening & _FIRST[4] == _word(b"><v>")) & np.array([s in styles for s in attributes], bool)[codes]
    return chosen[plain], starts[plain] + len(b"><v>")


class _Text:
    def __init__(self, xml: bytes) -> None:
        self.xml, self.end = xml, len(xml) - len(PADDING)
        require(xml.find(b"\0", len(PADDING), self.end) < 0)
        self.bytes = np.frombuffer(xml, np.uint8)
        self.words = self.windows("<u8")

    def windows(self, dtype: str) -> Array:
        """The value of that type which starts at each byte."""
        return np.ndarray(len(self.xml) - np.dtype(dtype).itemsize + 1, dtype, self.xml, strides=(1,))

    def addresses(self) -> tuple[Array, Array]:
        """Where each row and each cell starts, and which are rows."""
        equals = np.flatnonzero((self.bytes[:-1] == ord("r")) & (self.bytes[1:] == ord("=")))
        tags = self.words[equals - 5]
        is_row, is_cell = tags == _word(ROW), tags >> 16 == _word(CELL)
        starts = equals - 3 - 2 * is_row
        if not (found := is_row | is_cell).all():
            starts, is_row = starts[found], is_row[found]
        require(len(starts) and is_row[0] and starts[0] == len(PADDING))
        return starts, is_row

    def ends(self, starts: Array, is_row: Array) -> tuple[Array, Array]:
        """Where each one's text ends, before any `</row>`; and for each row, whether that tag closes it."""
        ends = self._before_line_break(np.append(starts[1:], self.end))
        last = np.flatnonzero(np.append(is_row[1:], True))
        closes = self.words[ends[last] - 8] >> 16 == _word(b"</row>")
        ends[last] = self._before_line_break(ends[last] - closes * len(b"</row>"))
        return ends, closes

    def _before_line_break(self, ends: Array) -> Array:
        if b"\n" in self.xml:
            for space in b"\n\r":
                ends -= self.bytes[ends - 1] == space
        return ends

    def numbers(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """The kind and the word of each text such as 12 or 12.5. Any other gets kind 0."""
        sizes = ends - starts
        words, points, decimals, valid = _eight_digits(self.words[ends - 8], sizes)
        for done in (8, 16):
            if len(long := np.flatnonzero(sizes > done)):
                more = _eight_digits(self.words[ends[long] - done - 8], sizes[long] - done)
                words[long] += more[0] * 10**done
                points[long] += more[1]
                decimals[long] += more[1] * (more[2] + done)
                valid[long] &= more[3]
        valid &= (points <= 1) & (sizes > points) & (sizes <= _LONGEST_NUMBER)
        return (WHOLE + points * (DECIMAL - WHOLE) + decimals) * valid, words

    def distinct(self, starts: Array, ends: Array) -> tuple[list[bytes], Array]:
        """The distinct texts among these, and each one's position in that list."""
        sizes = ends - starts
        require((sizes > 0).all())
        texts: list[bytes] = []
        codes = np.empty(len(starts), np.int32)
        for shortest, size in zip((0, *_TAIL_SIZES), _TAIL_SIZES, strict=False):
            if len(group := np.flatnonzero((sizes > shortest) & (sizes <= size))):
                masks, weights = _masks_and_weights(size)
                words = self.windows(f"V{size}")[starts[group]].view(np.uint64).reshape(len(group), -1)
                words &= masks.take(sizes[group], axis=0)
                found, hashes = pd.factorize((words ^ words >> 29) @ weights)
                examples = np.empty(len(hashes), np.intp)
                examples[found] = np.arange(len(group))
                require((words == words[examples].take(found, axis=0)).all())  # two texts with one hash
                codes[group] = found + len(texts)
                texts += words[examples].view(f"S{size}")[:, 0].tolist()
        long = np.flatnonzero(sizes > _TAIL_SIZES[-1])
        codes[long] = np.arange(len(long)) + len(texts)
        return texts + [self.xml[starts[at] : ends[at]] for at in long], codes


def _eight_digits(words: Array, sizes: Array) -> tuple[Array, Array, Array, Array]:
    """Of each word's last `sizes` bytes: their value with 0 for a point, the points, the digits after the
    point, and whether there is nothing else."""
    words = (words ^ ord("0") * _EACH_BYTE) & _LAST.take(sizes, mode="clip")
    others = (words.view(np.uint8) > 9).view(np.uint64)  # 1 in each byte that is no digit
    point = others * (ord(".") ^ ord("0"))
    valid = words & others * 255 == point
    words ^= point
    for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        words *= (10 ** (bits // 8) << bits) + 1  # neighbours join: digits into pairs, fours, then eight
        words >>= bits
        words &= mask
    return words, np.bitwise_count(others), np.bitwise_count(-(others << 8)) >> 3, valid


def _word(text: bytes) -> np.uint64:
    return np.uint64(int.from_bytes(text, "little"))


@cache
def _columns() -> Array:
    """The column, from 0, by the first two characters of an address. -1 where there is none."""
    columns = np.full(2**16, -1, np.intp)
    for (at, first), second in product(enumerate(ascii_uppercase), digits + ascii_uppercase):
        after_z = 26 * (at + 1) + ord(second) - ord("A")
        columns[_word(f"{first}{second}".encode())] = at if second in digits else after_z
    return columns


@cache
def _masks_and_weights(size: int) -> tuple[Array, Array]:
    """Masks that keep a text's first n bytes, and the weights of its words in a hash."""
    masks = (np.tri(size + 1, size, -1, np.uint8) * 255).view(np.uint64)
    return masks, np.cumprod(np.full(size // 8, 0x9E3779B97F4A7C15, np.uint64))
