"""A table's numbers, under the one decimal mark that its cells show.

Cells are judged by their shape, with each digit from 1 to 9 written as 9. A million cells have few shapes.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.core.numbers import OTHER_MARK, decimal_marks, for_float, tidy
from compliance.language import fold, tr
from compliance.tables.grid import Objects
from compliance.tables.log import shown, spreadsheet_fault

_SHAPE = str.maketrans("12345678", "9" * 8)
_CLEAR_DOT = re.compile(r"\.(?!\d{3}(?!\d))")
_NO_DATA = re.compile(r"-{1,3}|\*{1,3}|[ns][./]?[ad]\.?|sin datos?|no data")


class Undecided(Exception):
    """Nothing shows whether the mark in the cell at `position` is for decimals or thousands."""

    def __init__(self, position: int) -> None:
        self.position = position


@dataclass
class Numbers:
    values: NDArray[np.float64]  # NaN where blank or bad
    bad: NDArray[np.bool_]
    mark: str
    assumed: str = ""  # a cell that the other mark would have read otherwise, if nothing settled it


def is_number(text: str) -> bool:
    return bool(decimal_marks(tidy(text)))


def parse_numbers(
    cells: Objects, mark: str | None, separator: str | None, elsewhere: Callable[[], Iterable[Objects]]
) -> Numbers:
    """A block of cells. `elsewhere` gives more of the file, for when these leave the mark in doubt."""
    if separator and mark != "," and (plain_values := _plain(cells)) is not None:
        return Numbers(plain_values, np.zeros(cells.shape, bool), ".")
    texts = _Texts(cells, all_text=separator is not None)
    assumed = ""
    if mark is None:
        mark = texts.majority()
        if mark is None and texts.doubtful.any():
            mark = next(filter(None, (_Texts(more).majority() for more in elsewhere())), None)
            if mark is None:
                mark, assumed = texts.usual_mark(separator), cells.flat[texts.first(texts.doubtful)].strip()
        mark = mark or "."
        texts.refuse_slips(mark)
    values, bad = np.full(cells.size, np.nan), np.zeros(cells.size, bool)
    if (stored := ~texts.is_text).any():
        values[stored] = cells.reshape(-1)[stored]
        bad[stored] = ~np.isfinite(values[stored])
    good = np.array([mark in fits for fits in texts.marks], bool)[texts.codes]
    if good.any():
        plain = for_float(texts.joined, mark)
        values[texts.positions[good]] = np.array(plain.split("\0"), dtype=object)[good]
    bad[texts.positions] = ~good & ~texts.where(_is_blank)
    return Numbers(values.reshape(cells.shape), bad.reshape(cells.shape), mark, assumed)


def _plain(cells: Objects) -> NDArray[np.float64] | None:
    """The usual case, quickly: nothing but digits, signs and dots that are clearly for decimals."""
    joined = "\0".join(cells.reshape(-1).tolist())
    if joined.encode().translate(None, b"0123456789.-\0") or (
        "." in joined and not _CLEAR_DOT.search(joined)
    ):
        return None
    try:
        return cells.astype(np.float64)
    except ValueError:
        return None


class _Texts:
    """The text cells of a block, grouped by shape."""

    def __init__(self, cells: Objects, all_text: bool = False) -> None:
        flat = cells.reshape(-1)
        self.is_text = (
            np.ones(len(flat), bool) if all_text else np.array([type(c) is str for c in flat], bool)
        )
        self.positions = np.flatnonzero(self.is_text)
        self.columns = self.positions % cells.shape[1]
        self.joined = tidy("\0".join(flat[self.is_text].tolist()))
        shapes = self.joined.translate(_SHAPE).split("\0")[: len(self.positions)]
        self.codes, self.shapes = pd.factorize(np.array(shapes, dtype=object))
        self.marks = [decimal_marks(shape) for shape in self.shapes]
        either = np.array([len(fits) == 2 for fits in self.marks], bool)[self.codes]
        self.doubtful = either & self.where(lambda shape: "." in shape or "," in shape)  # as 1.234 is

    def where(self, holds: Callable[[str], object]) -> NDArray[np.bool_]:
        return np.array([bool(holds(shape)) for shape in self.shapes], bool)[self.codes]

    def first(self, flags: NDArray[np.bool_]) -> int:
        return int(self.positions[flags.argmax()])

    def majority(self) -> str | None:
        """The mark of most of the cells that can be read in only one way."""
        votes = Counter[str]()
        for fits, count in zip(self.marks, np.bincount(self.codes).tolist(), strict=True):
            votes[fits] += count
        return max(".,", key=votes.__getitem__) if votes["."] or votes[","] else None

    def usual_mark(self, separator: str | None) -> str:
        """The decimal mark to assume where every mark is followed by three digits, so that no cell shows it.

        A file with semicolons comes from a computer with decimal commas. Raises Undecided if that is too
        unsure.
        """
        usual = "," if separator == ";" else "."
        hundreds = self.where(lambda shape: re.fullmatch(r"-?9[09]{2}", shape.strip()))
        like_thousands = np.isin(self.columns[hundreds], self.columns[self.doubtful]).any()  # 990, 1.010
        suspect = separator != "," and (like_thousands or not self.is_text.all())
        if suspect or (self.doubtful & self.where(lambda shape: usual not in shape)).any():
            raise Undecided(self.first(self.doubtful))
        return usual

    def refuse_slips(self, mark: str) -> None:
        """Raises Undecided for a cell such as 2,850 among 2.85 and 3.1, which may be thousands or a slip.

        A cell such as 2,850.5 settles it, by showing that the file does mark thousands.
        """
        grouped = self.where(lambda shape: OTHER_MARK[mark] in shape and mark in decimal_marks(shape))
        if (grouped & ~self.doubtful).any():
            return
        slips = grouped & np.isin(self.columns, self.columns[self.where(lambda shape: mark in shape)])
        if slips.any():
            raise Undecided(self.first(slips))


def undecided(text: str) -> str:
    return tr(
        'Nothing shows whether "{text}" has decimals or thousands. Set decimal to "." or ",".',
        text=shown(text),
    )


def not_a_number(text: str, mark: str) -> str:
    if is_number(text):
        return tr(
            '"{text}" does not fit the decimal mark "{mark}". Use one mark in the whole file.',
            text=shown(text),
            mark=mark,
        )
    return spreadsheet_fault(text) or tr('"{text}" is not a number. Correct it.', text=shown(text))


def _is_blank(shape: str) -> bool:
    return not shape.strip() or (len(shape) < 20 and bool(_NO_DATA.fullmatch(fold(shape))))
