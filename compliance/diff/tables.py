"""Two tables compared by what they hold, whatever their files are called and however they were saved."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from compliance.language import number, tr
from compliance.model.base import unit_of, unit_shown

NOISE = 1e-9  # a change of unit, or a spreadsheet's formula, leaves dust of this relative size
_TIME_FORMATS = {"month": "%Y-%m", "date": "%Y-%m-%d", "timestamp": "%Y-%m-%d %H:%M"}


def moved_rows(
    old: pd.DataFrame, new: pd.DataFrame, sides: Sequence[str], margin: Any = 0.0
) -> Iterator[str]:
    """Sentences on the rows that moved, which go by the first column. `sides` name the old and the new.

    `margin` is what a figure may move unremarked: one number, or one for each row that both have.
    """
    by = str(old.columns[0])
    before, after = (_indexed(frame, by) for frame in (old, new))
    common, columns = before.index.intersection(after.index), before.columns.union(after.columns, sort=False)
    one, other = (frame.reindex(index=common, columns=columns).to_numpy(float) for frame in (before, after))
    differs = differ(one, other, np.reshape(margin, (-1, 1)))
    for title, index in (
        (tr("Rows that differ"), common[differs.any(axis=1)]),
        (tr("Rows only in {side}", side=sides[0]), before.index.difference(after.index)),
        (tr("Rows only in {side}", side=sides[1]), after.index.difference(before.index)),
    ):
        if len(index):
            first, last = _shown(index.min(), by), _shown(index.max(), by)
            where = first if len(index) == 1 else tr("from {first} to {last}", first=first, last=last)
            yield f"{title}: {number(len(index))} ({where})."
    steps = np.where(differs, np.nan_to_num(np.abs(one - other)), -1)
    for at in np.flatnonzero(differs.any(axis=0)):
        row, column = int(steps[:, at].argmax()), columns[int(at)]
        yield tr(
            "Largest difference, at {row}: {old} in {old_side}, {new} in {new_side}.",
            row=_shown(common[row], by),
            old=_shown(one[row, at], column),
            new=_shown(other[row, at], column),
            old_side=sides[0],
            new_side=sides[1],
        )


def differ(one: Any, other: Any, margin: Any) -> Any:
    return ~np.isclose(one, other, rtol=NOISE, atol=margin + NOISE, equal_nan=True)


def _indexed(frame: pd.DataFrame, by: str) -> pd.DataFrame:
    keys = frame[by].astype("datetime64[s]") if by in _TIME_FORMATS else frame[by].astype(float).round(9)
    indexed = frame.drop(columns=by).set_index(keys)
    return indexed[~indexed.index.duplicated()]


def _shown(cell: Any, column: str) -> str:
    if column in _TIME_FORMATS:
        return str(cell.strftime(_TIME_FORMATS[column]))
    return tr("nothing") if np.isnan(cell) else f"{number(cell, 6)} {unit_shown(unit_of(column))}"
