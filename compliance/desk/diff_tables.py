"""Two tables compared by what they hold, whatever their files are called and however they were saved."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from compliance.language import number, tr
from compliance.model.base import unit_of, unit_shown

NOISE = 1e-9  # a change of unit leaves dust of this relative size
_TIME_FORMATS = {"month": "%Y-%m", "date": "%Y-%m-%d", "timestamp": "%Y-%m-%d %H:%M"}


@dataclass
class Moved:
    """Which rows moved. Rows go by the table's first column, `by`."""

    by: str
    spans: dict[str, dict[str, Any]] = field(default_factory=dict)  # changed, added or removed
    largest: list[dict[str, Any]] = field(default_factory=list)  # one for each column that changed

    def data(self) -> dict[str, Any]:
        return {"by": self.by, **self.spans, "largest": self.largest}

    def details(self, sides: tuple[str, str]) -> tuple[str, ...]:
        """`sides` are what to call the old and the new."""
        titles = {
            "changed": tr("Rows that differ"),
            "removed": tr("Rows only in {side}", side=sides[0]),
            "added": tr("Rows only in {side}", side=sides[1]),
        }
        lines = []
        for kind, span in self.spans.items():
            first, last = (_shown(span[end], self.by) for end in ("first", "last"))
            where = first if span["count"] == 1 else tr("from {first} to {last}", first=first, last=last)
            lines.append(f"{titles[kind]}: {number(span['count'])} ({where}).")
        for cell in self.largest:
            old, new = (_shown(cell[side], cell["column"]) for side in ("old", "new"))
            lines.append(
                tr(
                    "Largest difference, at {row}: {old} in {old_side}, {new} in {new_side}.",
                    row=_shown(cell["at"], self.by),
                    old=old,
                    new=new,
                    old_side=sides[0],
                    new_side=sides[1],
                )
            )
        return tuple(lines)


def moved_rows(old: pd.DataFrame, new: pd.DataFrame, margin: Any = 0.0) -> Moved | None:
    """`margin` is what a figure may move unremarked: one number, or one for each row that both have."""
    moved = Moved(str(old.columns[0]))
    before, after = (_indexed(frame, moved.by) for frame in (old, new))
    common, columns = before.index.intersection(after.index), before.columns.union(after.columns, sort=False)
    one, other = (frame.reindex(index=common, columns=columns).to_numpy(float) for frame in (before, after))
    differs = ~np.isclose(one, other, rtol=NOISE, atol=np.reshape(margin, (-1, 1)) + NOISE, equal_nan=True)
    for kind, index in (
        ("changed", common[differs.any(axis=1)]),
        ("removed", before.index.difference(after.index)),
        ("added", after.index.difference(before.index)),
    ):
        if len(index):
            first, last = (_plain(end, moved.by) for end in (index.min(), index.max()))
            moved.spans[kind] = {"count": len(index), "first": first, "last": last}
    steps = np.where(differs, np.nan_to_num(np.abs(one - other)), -1)
    for at in np.flatnonzero(differs.any(axis=0)):
        row = int(steps[:, at].argmax())
        figures = {"old": _plain(one[row, at]), "new": _plain(other[row, at])}
        moved.largest.append({"column": columns[int(at)], "at": _plain(common[row], moved.by), **figures})
    return moved if moved.spans else None


def _indexed(frame: pd.DataFrame, by: str) -> pd.DataFrame:
    keys = frame[by].astype("datetime64[s]") if by in _TIME_FORMATS else frame[by].astype(float).round(9)
    indexed = frame.drop(columns=by).set_index(keys)
    return indexed[~indexed.index.duplicated()]


def _plain(cell: Any, column: str = "") -> str | float | None:
    if column in _TIME_FORMATS:
        return str(cell.strftime(_TIME_FORMATS[column]))
    return None if np.isnan(cell) else round(float(cell), 9)


def _shown(cell: str | float | None, column: str) -> str:
    if cell is None:
        return tr("nothing")
    return cell if isinstance(cell, str) else f"{number(cell, 6)} {unit_shown(unit_of(column))}"
