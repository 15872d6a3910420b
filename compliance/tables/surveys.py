"""What only a survey needs: levels that rounding made equal, and increments taken for volumes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from compliance.language import listed, tr
from compliance.tables.numbers import parse_numbers
from compliance.tables.part import Part

# The most water, as a depth, that may lie between two rows of one level. More is a mistyped level.
_ROUNDED_M = {"to metres": 0.6, "finer": 0.12}
_LIKE_PCT = 15
_ROWS_COMPARED = 50


def merge_rounded_levels(part: Part) -> pd.DataFrame:
    """Neighbouring rows of one level, with all but the same volume, become their mean."""
    frame = part.frame.reset_index(drop=True)
    levels, volumes = frame["level_m"].to_numpy(), frame["volume_hm3"].to_numpy()
    starts = np.flatnonzero(np.append(True, levels[1:] != levels[:-1]))
    ends = np.append(starts[1:], len(levels)) - 1
    before, after = np.maximum(starts - 1, 0), np.minimum(ends + 1, len(levels) - 1)
    with np.errstate(all="ignore"):
        spread = np.maximum.reduceat(volumes, starts) - np.minimum.reduceat(volumes, starts)
        depth_m = spread * np.abs((levels[after] - levels[before]) / (volumes[after] - volumes[before]))
        most_m = _ROUNDED_M["finer" if (levels % 1).any() else "to metres"]
    rounded = (depth_m > 0) & (depth_m < most_m)
    if not rounded.any():
        return frame
    message = tr(
        "Levels that come twice, as if rounded, took the mean of their volumes: {levels}.",
        levels=listed(f"{level:.10g}" for level in levels[starts[rounded]]),
    )
    part.log.assume(message)
    group = np.repeat(np.arange(len(starts)), ends - starts + 1)
    columns = [name for name in ("volume_hm3", "area_km2") if name in frame]
    frame.loc[rounded[group], columns] = frame[columns].groupby(group).transform("mean")
    return frame.iloc[np.union1d(starts, np.flatnonzero(~rounded[group]))]


def _running_total(part: Part) -> int | None:
    """The column, not read, that rises at each row by that row's volume."""
    source, order = part.source, np.argsort(part.frame["level_m"].to_numpy())[:_ROWS_COMPARED]
    volumes = part.frame["volume_hm3"].to_numpy()[order][1:]
    unused = [at for at in source.header.free if at not in part.columns]
    if not unused or np.count_nonzero(volumes) < 2:
        return None
    cells = source.grid.block(part.rows[order], unused, source.width).cells
    with np.errstate(all="ignore"):
        rises = np.diff(parse_numbers(cells, part.mark, source.grid.separator, list).values, axis=0)
        for at, rise in zip(unused, rises.T, strict=True):
            if any(np.allclose(rise / to_hm3, volumes, rtol=0.01) for to_hm3 in (1, 1e3, 1e6)):
                return at
    return None


def refuse_increments(survey: pd.DataFrame, parts: Sequence[Part]) -> None:
    """Volumes of single layers show in a column that adds them up, or by the areas."""
    for part in parts:
        if 2 < len(part.frame) == len(part.rows) and (total := _running_total(part)) is not None:
            name = part.source.header.cells[total].label
            message = tr('"{name}" adds up the volumes that were read. Set column to it.', name=name)
            part.log.fault(part.lines[0], total, message)
    if "area_km2" not in survey or len(survey) < 4:
        return
    levels, volumes, areas = (survey[name].to_numpy() for name in ("level_m", "volume_hm3", "area_km2"))
    with np.errstate(all="ignore"):
        layers_hm3 = np.diff(levels) * (areas[1:] + areas[:-1]) / 2
        as_given, as_rises = (
            np.abs(v / layers_hm3 - 1) < _LIKE_PCT / 100 for v in (volumes[1:], np.diff(volumes))
        )
    first_agrees = as_given[0] or volumes[0] == 0  # from zero, that layer is the same read either way
    if first_agrees and as_given[1:].mean() > 0.75 and as_rises[1:].mean() < 0.25:
        part, line, cell = survey[["part", "line", "cell"]].to_numpy()[-1]
        message = tr("By the areas, each volume is that of one layer. Give the accumulated volume.")
        parts[part].log.fault(line, cell, message)
