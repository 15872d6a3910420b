"""The ways in which a table may differ from last round's and still say the same of the past."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

LEVEL_ROUNDING_M = 0.0051  # a share of a level would be a share of its height above the sea


def is_record(table: pd.DataFrame) -> bool:
    """Whether its rows go by time. Those of a curve go by level, volume or flow."""
    return bool(table.dtypes.iloc[0].kind == "M")


def added_rows(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    return new[~np.isin(_times(new), _times(old))]


def keeps_rows(old: pd.DataFrame, new: pd.DataFrame, within_pct: float) -> bool:
    """Whether every row of the old record is in the new one, with the same figures."""
    _, in_old, in_new = np.intersect1d(_times(old), _times(new), return_indices=True)
    if len(in_old) < len(old) or set(old.columns) != set(new.columns):
        return False
    return all(
        _agree(_figures(old, column)[in_old], _figures(new, column)[in_new], column, within_pct)
        for column in old.columns[1:]
    )


def is_extended(old: pd.DataFrame, new: pd.DataFrame, within_pct: float) -> bool:
    """Whether the new record is the old one and later rows."""
    added = _times(added_rows(old, new))
    return bool(len(old) and len(added) and added[0] > _times(old)[-1]) and keeps_rows(old, new, within_pct)


def is_moved_on(old: pd.DataFrame, new: pd.DataFrame, within_pct: float) -> bool:
    """Whether the new record has more rows, and has lost none but its earliest."""
    if added_rows(old, new).empty:
        return False
    return keeps_rows(old[_times(old) >= _times(new)[0]], new, within_pct)


def is_same(old: pd.DataFrame, new: pd.DataFrame, within_pct: float) -> bool:
    """Curves are the same if each one's points lie on the other's lines."""
    if is_record(old):
        return len(old) == len(new) and keeps_rows(old, new, within_pct)
    along, *others = old.columns
    if set(old.columns) != set(new.columns):
        return False
    old_x, new_x = _figures(old, along), _figures(new, along)
    if len(old) == len(new) and _agree(old_x, new_x, along, within_pct):
        return all(_agree(_figures(old, each), _figures(new, each), each, within_pct) for each in others)
    points = np.union1d(old_x, new_x)
    return _agree(old_x[[0, -1]], new_x[[0, -1]], along, within_pct) and all(
        _agree(_at(points, old, each), _at(points, new, each), each, within_pct) for each in others
    )


def no_layer_grew(old: pd.DataFrame, new: pd.DataFrame, within_pct: float) -> bool:
    """Whether no two levels have more water between them in the new survey than in the old."""
    levels_m = np.union1d(_figures(old, "level_m"), _figures(new, "level_m"))
    before_hm3, after_hm3 = (_at(levels_m, survey, "volume_hm3") for survey in (old, new))
    gains_hm3 = np.maximum(np.diff(after_hm3 - before_hm3), 0)
    return bool(gains_hm3.sum() <= before_hm3[-1] * within_pct / 100)


def _agree(old: NDArray[np.float64], new: NDArray[np.float64], column: str, within_pct: float) -> bool:
    margin = np.abs(old) * within_pct / 100
    if column.endswith("_m"):
        margin = np.full_like(old, LEVEL_ROUNDING_M)
    elif column == "energy_kwh":  # a meter is read for its peak
        margin = np.full_like(old, margin.max(initial=0))
    return bool(np.isclose(old, new, rtol=0, atol=np.nan_to_num(margin) + 1e-9, equal_nan=True).all())


def _at(points: NDArray[np.float64], curve: pd.DataFrame, column: str) -> NDArray[np.float64]:
    return np.asarray(np.interp(points, _figures(curve, curve.columns[0]), _figures(curve, column)))


def _figures(table: pd.DataFrame, column: str) -> NDArray[np.float64]:
    return table[column].to_numpy(dtype=np.float64)


def _times(record: pd.DataFrame) -> NDArray[np.datetime64]:
    return record.iloc[:, 0].to_numpy().astype("datetime64[s]")
