"""Whether two tables are one table, though rows were dropped or values rounded."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from compliance.hydrology.records import Floats

_SAMPLE_ROWS = 64
_LEAST_OVERLAP = 0.5  # of the shorter table's rows
_LEAST_AGREEMENT = 0.8  # of the distinct pairs of values
_FEWEST_VALUES = 4  # fewer may agree by chance
_ROUNDING_STEPS = 10.0 ** np.arange(-6, 4)  # from six decimals to thousands

Keys = NDArray[Any]


def is_copy(
    keys_a: ArrayLike, values_a: ArrayLike, keys_b: ArrayLike, values_b: ArrayLike, within_pct: float = 0
) -> bool:
    """Whether the tables give the same values under the same keys, which are rising times or levels.

    Two values agree if one may be the other rounded, or if they are `within_pct` % apart. A pair of values
    counts once however often it comes, so idle hours and hours at full load make no two meters alike.

    >>> is_copy([1, 2, 3, 4, 5, 6], [15.6, 13.69, 20.09, 31.4, 40.2, 33.7],
    ...         [1, 2, 4, 5, 6], [15.6, 13.7, 31, 40.2, 33.7])
    True
    """
    tables = [
        (np.asarray(k), np.asarray(v, dtype=float)) for k, v in ((keys_a, values_a), (keys_b, values_b))
    ]
    (keys, values), longer = sorted(tables, key=lambda table: len(table[0]))
    if len(keys) < _FEWEST_VALUES:
        return False

    stride = 1 + len(keys) // _SAMPLE_ROWS  # a sample tells most tables apart at once
    sample = _pairs(keys[::stride], values[::stride], *longer)
    if 2 * _agree(sample, within_pct).sum() < len(sample):
        return False

    pairs = _pairs(keys, values, *longer)
    if len(pairs) < _LEAST_OVERLAP * len(keys):
        return False
    distinct = np.unique(pairs, axis=0)
    agreeing = distinct[_agree(distinct, within_pct)]
    varied = all(len(np.unique(column)) >= _FEWEST_VALUES for column in agreeing.T)
    return varied and len(agreeing) >= _LEAST_AGREEMENT * len(distinct)


def _pairs(keys: Keys, values: Floats, other_keys: Keys, other_values: Floats) -> Floats:
    """A row of two values for each key that both tables have."""
    rows = np.searchsorted(other_keys, keys).clip(max=len(other_keys) - 1)
    shared = other_keys[rows] == keys
    return np.column_stack([values[shared], other_values[rows[shared]]])


def _agree(pairs: Floats, within_pct: float) -> NDArray[np.bool_]:
    margins = np.maximum(_rounding_step(pairs) / 2, np.abs(pairs) * within_pct / 100).max(axis=1)
    return np.asarray(np.abs(pairs[:, 0] - pairs[:, 1]) <= margins + 1e-9)


def _rounding_step(values: Floats) -> Floats:
    """The coarsest step that each value may have been rounded to: 0.1 for 13.7, 10 for 120, and 1 for 0."""
    multiples = values.clip(-1e12, 1e12)[..., np.newaxis] / _ROUNDING_STEPS
    is_whole = np.abs(multiples - multiples.round()) < 1e-6
    steps = np.where(is_whole & (np.abs(multiples) >= 0.5), _ROUNDING_STEPS, 0).max(axis=-1)
    return np.where(values == 0, 1.0, steps)
