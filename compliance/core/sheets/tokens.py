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
_FEW = 1024  # a hash table that starts small stays in the processor's cache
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
    """Some rows. `kinds` and `words` are those of `PackedCells`, but for the cells that have a tail."""

    lines: Array
    kinds: Array
    words: Array
    tails: list[bytes]
    tailed: Array  # the flat position of each cell with a tail
    codes: Array  # and its position in `tails`


def split_rows(xml: bytes, number_styles: Container[bytes], room: int) -> Run:
    """`xml` is whole rows within PADDING. Raises Unusual, also if they span over `room` cells."""
    text = _Text(xml)
    starts, is_row, heads = text.tags()
    ends, closes_row = text.ends(starts, is_row)
    rows, cells = np.flatnonzero(is_row), ~is_row
    counts = np.diff(rows, append=len(starts)) - 1
    row_starts = starts[rows] + len(ROW)
    numbers, sizes = _row_numbers(text, row_starts)
    tails, codes = text.distinct(row_starts + sizes, ends[rows])
    is_closed = np.array([_closes_itself(tail) for tail in tails])[codes]
    require((is_closed != closes_row).all() and not counts[is_closed].any())

    # A cell's address must be its column's letters, then the number of the row that it is in.
    columns = _columns().take((heads[cells] >> 48).view(np.int64))
    has_two_letters = columns >= 26
    starts, ends = starts[cells] + len(CELL) + np.where(has_two_letters, 2, 1), ends[cells]
    wrong = (text.words[starts] ^ text.words[row_starts].repeat(counts)) & _FIRST[sizes].repeat(counts)
    require(columns.min(initial=0) >= 0 and not wrong.any())
    starts += sizes.repeat(counts)
    width = int(columns.max(initial=-1)) + 1
    at = (np.arange(len(rows)) * width).repeat(counts) + columns
    require((at[1:] > at[:-1]).all() and int(numbers[-1]) * width <= room)

    shape = len(rows), width
    kinds, words = np.zeros(shape, np.uint8), np.zeros(shape, np.uint64)
    cell_kinds, words.reshape(-1)[at] = _number_cells(text, starts, ends, number_styles)
    kinds.reshape(-1)[at] = cell_kinds
    rest = np.flatnonzero(cell_kinds == 0)
    tails, codes = text.distinct(starts[rest], ends[rest])
    return Run(numbers - 1, kinds, words, tails, at[rest].astype(np.int32), codes)


def _row_numbers(text: "_Text", starts: Array) -> tuple[Array, Array]:
    """Each row's number, and how many bytes it takes with its closing quote."""
    sizes = (text.words[starts].view(np.uint8).reshape(-1, 8) == ord('"')).argmax(axis=1)
    kinds, numbers = _numbers(text.words_from(starts + sizes - 24, 3), sizes)
    require((kinds == WHOLE).all() and (text.bytes[starts] != ord("0")).all())
    require((numbers[1:] > numbers[:-1]).all())
    return numbers.astype(np.intp), sizes + 1


def _closes_itself(row_tail: bytes) -> bool:
    if not (match := _ROW_TAIL.fullmatch(row_tail)):
        raise Unusual
    names = [b"r", *re.findall(rb'(\S+)="[^"]*"', match[1])]
    require(len(set(names)) == len(names))
    return bool(match[2])


def _number_cells(text: "_Text", starts: Array, ends: Array, styles: Container[bytes]) -> tuple[Array, Array]:
    """The kind and the word of each cell that goes on as ` s="1" t="n"><v>12.5</v></c>`. Others get kind 0.

    The style is one of `styles`. Either attribute may come first, or be absent.
    """
    words, starts = text.words[starts], starts.copy()

    def skip(sizes: Array) -> None:
        if count := np.count_nonzero(sizes):
            at = np.flatnonzero(sizes) if count < len(sizes) // 2 else slice(None)
            starts[at] += sizes[at]
            words[at] = text.words[starts[at]]

    skip((typed := words & _FIRST[6] == _word(b' t="n"')) * np.uint8(6))
    openings = words * (words & _FIRST[4] == _word(b' s="'))
    changes = np.flatnonzero(np.append(True, openings[1:] != openings[:-1])[: len(words)])
    codes, distinct = pd.factorize(openings[changes], size_hint=_FEW)
    found = [re.match(rb'(?: s="\d+")?', word.tobytes())[0] for word in distinct]  # type: ignore[index]
    # Any other style is not skipped, and so leaves its cell out.
    sizes = np.array([len(style) if style in styles else 0 for style in found], np.uint8)
    skip(sizes[codes].repeat(np.diff(changes, append=len(words))))
    skip(((words == _word(b' t="n"><')) & ~typed) * np.uint8(6))
    last = text.words_from(ends - 32, 4)
    plain = (words & _FIRST[4] == _word(b"><v>")) & (last[:, 3] == _word(b"</v></c>"))
    return _numbers(last, (ends - starts - len(b"><v></v></c>")) * plain)


def _numbers(texts: Array, sizes: Array) -> tuple[Array, Array]:
    """The kind and the word of each text such as 12 or 12.5, at the end of three words. Else kind 0."""
    words, points, decimals, valid = _eight_digits(texts[:, 2], sizes)
    for column, done in ((1, 8), (0, 16)):
        if len(long := np.flatnonzero(sizes > done)):
            more = _eight_digits(texts[:, column][long], sizes[long] - done)
            words[long] += more[0] * 10**done
            points[long] += more[1]
            decimals[long] += more[1] * (more[2] + done)
            valid[long] &= more[3]
    valid &= (points <= 1) & (sizes > points) & (sizes <= _LONGEST_NUMBER)
    return (WHOLE + points * (DECIMAL - WHOLE) + decimals) * valid, words


def _eight_digits(words: Array, sizes: Array) -> tuple[Array, Array, Array, Array]:
    """Of each word's last `sizes` bytes: their value with 0 for a point, the points, the digits after the
    point, and whether there is nothing else."""
    words = words ^ ord("0") * _EACH_BYTE
    words &= _LAST.take(sizes, mode="clip")
    others = (words.view(np.uint8) > 9).view(np.uint64)  # 1 in each byte that is no digit
    words ^= others * (ord(".") ^ ord("0"))
    valid = words & others * 255 == 0
    for bits, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        words *= (10 ** (bits // 8) << bits) + 1  # neighbours join: digits into pairs, fours, then eight
        words >>= bits
        words &= mask
    return words, np.bitwise_count(others), np.bitwise_count(-(others << 8)) >> 3, valid


class _Text:
    """XML as arrays: its bytes, and the word that starts at each."""

    def __init__(self, xml: bytes) -> None:
        self.xml, self.bytes = xml, np.frombuffer(xml, np.uint8)
        self.words = self._windows("<u8")

    def _windows(self, dtype: str) -> Array:
        return np.ndarray(len(self.xml) - np.dtype(dtype).itemsize + 1, dtype, self.xml, strides=(1,))

    def words_from(self, starts: Array, count: int) -> Array:
        """A row of `count` words for each start. It costs no more than one word."""
        return self._windows(f"V{8 * count}")[starts].view(np.uint64).reshape(-1, count)

    def tags(self) -> tuple[Array, Array, Array]:
        """Where each row and each cell starts, which are rows, and each cell's first word."""
        pairs = np.frombuffer(self.xml, "<u2", len(self.xml) // 2)  # of any ` r=`, one pair is among these
        space, equals = (int(_word(pair)) for pair in (b" r", b"r="))
        found = np.flatnonzero((pairs == space) | (pairs == equals))
        starts = 2 * found - np.where(pairs.take(found) == equals, 3, 2)
        heads = self.words[starts]
        is_row = heads & _FIRST[len(CELL)] != _word(CELL)
        others = np.flatnonzero(is_row)
        starts[others] -= len(ROW) - len(CELL)
        if len(neither := others[self.words[starts[others]] != _word(ROW)]):
            starts, is_row, heads = (np.delete(array, neither) for array in (starts, is_row, heads))
        require(len(starts) and is_row[0] and starts[0] == len(PADDING))
        return starts, is_row, heads

    def ends(self, starts: Array, is_row: Array) -> tuple[Array, Array]:
        """Where each one's text ends, before any `</row>`; and for each row, whether that tag closes it."""
        ends = self._before_line_break(np.append(starts[1:], len(self.xml) - len(PADDING)))
        last = np.flatnonzero(np.append(is_row[1:], True))
        closes = self.words[ends[last] - 8] >> 16 == _word(b"</row>")
        ends[last] = self._before_line_break(ends[last] - closes * len(b"</row>"))
        return ends, closes

    def _before_line_break(self, ends: Array) -> Array:
        broken = np.flatnonzero(self.bytes.take(ends - 1) == ord("\n"))
        is_crlf = self.bytes[ends[broken] - 2] == ord("\r")
        ends[broken] -= np.where(is_crlf, 2, 1)
        return ends

    def distinct(self, starts: Array, ends: Array) -> tuple[list[bytes], Array]:
        """The distinct texts among these, and each one's position in that list."""
        sizes = ends - starts
        require((sizes > 0).all() and self.bytes.take(ends - 1).all())  # a last NUL would pass for padding
        texts: list[bytes] = []
        codes = np.empty(len(starts), np.int32)
        for shortest, size in zip((0, *_TAIL_SIZES), _TAIL_SIZES, strict=False):
            if len(group := np.flatnonzero((sizes > shortest) & (sizes <= size))):
                masks, weights = _masks_and_weights(size)
                words = self.words_from(starts[group], size // 8)
                words &= masks.take(sizes[group], axis=0)
                found, hashes = pd.factorize((words ^ words >> 29) @ weights, size_hint=_FEW)
                examples = np.empty(len(hashes), np.intp)
                examples[found] = np.arange(len(group))
                require((words == words[examples].take(found, axis=0)).all())  # two texts with one hash
                codes[group] = found + len(texts)
                texts += words[examples].view(f"S{size}")[:, 0].tolist()
        long = np.flatnonzero(sizes > _TAIL_SIZES[-1])
        codes[long] = np.arange(len(long)) + len(texts)
        return texts + [self.xml[starts[at] : ends[at]] for at in long], codes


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
