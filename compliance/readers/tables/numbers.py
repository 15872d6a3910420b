"""Numbers out of text, with either decimal mark.

Cells are judged by their shape, with each digit from 1 to 9 written as 9. A million cells have few shapes.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.language import fold, tr
from compliance.readers.tables.grid import Objects
from compliance.readers.tables.log import shown, spreadsheet_fault

_PLAIN_SIGNS = {
    "−": "-",
    "–": "-",
    "—": "-",
    "\xa0": " ",
    "\u202f": " ",
    "\u2009": " ",
    "’": "'",
    "´": "'",
    "\u200b": "",
}
_SHAPE = str.maketrans("12345678", "9" * 8)
_FORMS = {
    mark: re.compile(
        rf"'?[+-]?(?:(?:9[09]{{0,2}}(?:(?:'[09]{{3}})*(?:[{other}][09]{{3}})*|(?: [09]{{3}})+)|[09]+)(?:[{mark}][09]*)?"
        rf"|[{mark}][09]+)(?:[eE][+-]?[09]{{1,3}})?"
    )
    for mark, other in (".,", ",.")
}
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
    return bool(_marks(_tidy(text).translate(_SHAPE)))


def parse_numbers(
    cells: Objects, mark: str | None, separator: str | None, elsewhere: Callable[[], Iterable[Objects]]
) -> Numbers:
    """A block of cells. `elsewhere` gives more of the file, for when these leave the mark in doubt."""
    flat = cells.reshape(-1)
    is_text = np.ones(len(flat), bool) if separator else np.array([type(cell) is str for cell in flat], bool)
    values, bad = np.full(len(flat), np.nan), np.zeros(len(flat), bool)
    values[~is_text] = flat[~is_text]
    bad[~is_text] = ~np.isfinite(values[~is_text])
    positions = np.flatnonzero(is_text)
    joined, codes, shapes = _shapes(flat[is_text])
    marks = [_marks(shape) for shape in shapes]
    doubtful = np.array(
        [len(fits) == 2 and bool({*shape} & {*".,"}) for shape, fits in zip(shapes, marks, strict=True)], bool
    )
    assumed = ""
    if not (mark := mark or _majority(codes, marks)) and doubtful.any():
        for more in elsewhere():
            _, more_codes, more_shapes = _shapes(
                np.array([c for c in more.flat if type(c) is str], dtype=object)
            )
            if mark := _majority(more_codes, [_marks(shape) for shape in more_shapes]):
                break
        else:
            first = int(positions[doubtful[codes].argmax()])
            columns = positions % cells.shape[1]
            hundreds = np.array([bool(re.fullmatch(r"-?9[09]{2}", shape.strip())) for shape in shapes])
            like_thousands = np.isin(columns[hundreds[codes]], columns[doubtful[codes]]).any()
            seen = {
                sign for shape in np.array(shapes, dtype=object)[doubtful] for sign in ".," if sign in shape
            }
            mark = _usual_mark(seen, separator, bool(like_thousands) or not is_text.all())
            if not mark:
                raise Undecided(first)
            assumed = flat[first].strip()
    mark = mark or "."
    good = np.array([mark in fits for fits in marks], bool)[codes]
    blank = np.array([_is_blank(shape) for shape in shapes], bool)[codes]
    if good.any():
        for sign in ("'", " ", "," if mark == "." else "."):
            joined = joined.replace(sign, "")
        values[positions[good]] = np.array(joined.replace(",", ".").split("\0"), dtype=object)[good]
    bad[positions] = ~good & ~blank
    return Numbers(values.reshape(cells.shape), bad.reshape(cells.shape), mark, assumed)


def not_a_number(text: str, mark: str) -> str:
    if is_number(text):
        return tr(
            '"{text}" does not fit the decimal mark "{mark}". Use one mark in the whole file.',
            text=shown(text),
            mark=mark,
        )
    return spreadsheet_fault(text) or tr('"{text}" is not a number. Correct it.', text=shown(text))


def _usual_mark(seen: set[str], separator: str | None, suspect: bool) -> str | None:
    """Where every mark is followed by three digits. Semicolons come from a computer with decimal commas."""
    usual = "," if separator == ";" else "."
    return usual if seen == {usual} and (separator == "," or not suspect) else None


def _tidy(text: str) -> str:
    if not text.isascii():
        for sign, plain in _PLAIN_SIGNS.items():
            text = text.replace(sign, plain)
    return text


def _shapes(texts: Objects) -> tuple[str, NDArray[np.intp], list[str]]:
    joined = _tidy("\0".join(texts.tolist()))
    shapes = np.array(joined.translate(_SHAPE).split("\0")[: len(texts)], dtype=object)
    codes, distinct = pd.factorize(shapes)
    return joined, codes, list(distinct)


def _marks(shape: str) -> str:
    """The decimal marks under which this is a number."""
    shape = shape.strip(" \t\n\r")
    return "".join(mark for mark, form in _FORMS.items() if len(shape) < 60 and form.fullmatch(shape))


def _majority(codes: NDArray[np.intp], marks: list[str]) -> str | None:
    votes = Counter[str]()
    for fits, count in zip(marks, np.bincount(codes, minlength=len(marks)).tolist(), strict=True):
        votes[fits] += count
    return max(".,", key=votes.__getitem__) if votes["."] or votes[","] else None


def _is_blank(shape: str) -> bool:
    return not shape.strip() or (len(shape) < 20 and bool(_NO_DATA.fullmatch(fold(shape))))
