"""A site's curves on SDDP's datum, and the five points that best stand for each."""

import numpy as np
from numpy.typing import NDArray

from compliance.engine.tolerances import standard_tolerances
from compliance.formats.sddp.columns import printed
from compliance.formats.sddp.layouts import NUMBER_WIDTH, POINTS, TABLES
from compliance.formats.sddp.sites import SddpSite
from compliance.hydraulics.curve import Curve
from compliance.model import Reservoir, Table

MAX_CANDIDATES = 150  # the search is cubic in these


def curves_of(site: SddpSite) -> dict[str, Curve]:
    """By SDDP's key. Volumes count from the minimum physical level, as the technical volumes do."""
    reservoir, plant = site.reservoir, site.plant
    curves = {"tailwater_table": _curve(plant.tailwater_curve if plant else None, "tailwater_table")}
    if reservoir:
        levels = _curve(reservoir.bathymetry, "level_table")
        by_volume = {
            "level_table": levels,
            "area_table": _curve(reservoir.bathymetry, "area_table")
            or _curve(reservoir.area_curve, "area_table"),
            "seepage_table": _curve(reservoir.seepage_curve, "seepage_table") or _seepage(reservoir, levels),
            "factor_table": _curve(plant.conversion_factor_curve if plant else None, "factor_table"),
        }
        datum_hm3 = 0.0 if site.is_imported and not _has_datum(reservoir) else _datum_hm3(reservoir, levels)
        curves |= {key: Curve(curve.x - datum_hm3, curve.y) for key, curve in by_volume.items() if curve}
    return {key: curve for key, curve in curves.items() if curve}


def _curve(table: Table | None, key: str) -> Curve | None:
    _, x, y = TABLES[key]
    if table is None or y not in table.frame:
        return None
    xs, ys = (table.frame[column].to_numpy(float) for column in (x, y))
    known = ~np.isnan(ys)  # a survey may give areas for some levels only
    return Curve(xs[known], ys[known]) if known.sum() > 1 else None


def _seepage(reservoir: Reservoir, levels: Curve | None) -> Curve | None:
    if not (levels and (law := reservoir.seepage)):
        return None
    volumes_hm3 = np.union1d(levels.x, np.linspace(levels.x[0], levels.x[-1], 100))
    depths_m = np.maximum(np.interp(volumes_hm3, levels.x, levels.y) - law.datum_level_m, 0)
    with np.errstate(all="ignore"):  # an absurd law is refused when it does not fit its field
        return Curve(volumes_hm3, np.nan_to_num(law.coefficient * depths_m**law.exponent).clip(max=1e15))


def _has_datum(reservoir: Reservoir) -> bool:
    return (reservoir.declared.min_physical_level_m, reservoir.declared.dead_volume_hm3) != (None, None)


def _datum_hm3(reservoir: Reservoir, levels: Curve | None) -> float:
    """The volume below the minimum physical level."""
    declared = reservoir.declared
    floor_m, top_m = declared.min_physical_level_m, declared.max_physical_level_m
    volumes = levels and levels.inverse()
    if volumes and floor_m is not None and volumes.covers(floor_m):
        return volumes.at(floor_m)
    if volumes and top_m is not None and volumes.covers(top_m) and declared.max_technical_volume_hm3:
        return volumes.at(top_m) - declared.max_technical_volume_hm3
    return declared.dead_volume_hm3 or 0.0


def spans(curve: Curve, low: float, high: float) -> bool:
    """A declared volume is rounded, so it may stand a little off the survey that it came from."""
    margin = standard_tolerances().volume.around(high)
    return bool(curve.x[0] - margin <= low and high <= curve.x[-1] + margin)


def five_points(curve: Curve, low: float, high: float) -> tuple[Curve, float]:
    """Points of the curve from `low` to `high` whose largest error is the smallest, and that error."""
    low, high = _as_printed(low), _as_printed(high)
    inner = {x for x in map(_as_printed, curve.x[(curve.x > low) & (curve.x < high)]) if low < x < high}
    x = np.array([low, *sorted(inner), high])
    while len(x) < POINTS:  # points on a straight stretch change nothing
        widest = int(np.argmax(np.diff(x)))
        x = np.insert(x, widest + 1, _as_printed(x[widest : widest + 2].mean()))
    y = np.interp(x, curve.x, curve.y)
    chosen = _best(x, y) if len(x) > POINTS else list(range(POINTS))
    error = np.abs(np.interp(x, x[chosen], y[chosen]) - y).max()
    return Curve(x[chosen], y[chosen]), float(error)


def _as_printed(value: float) -> float:
    return float(printed(value, NUMBER_WIDTH))


def _best(x: NDArray[np.float64], y: NDArray[np.float64]) -> list[int]:
    """Minimax by dynamic programming: the best way to each point with one more straight line each round."""
    at = _candidates(x, y)
    errors = np.full((len(at), len(at)), np.inf)
    for i, first in enumerate(at):
        for j, last in enumerate(at[i + 1 :], i + 1):
            part = slice(first, last + 1)
            line = y[first] + (x[part] - x[first]) * (y[last] - y[first]) / (x[last] - x[first])
            errors[i, j] = np.abs(line - y[part]).max()
    worst, steps = errors[0], []
    for _ in range(POINTS - 2):
        ways = np.maximum(worst[:, None], errors)
        worst = ways.min(axis=0)
        steps.append(ways.argmin(axis=0))
    path = [len(at) - 1]
    for step in reversed(steps):
        path.append(int(step[path[-1]]))
    return [at[index] for index in (0, *reversed(path))]


def _candidates(x: NDArray[np.float64], y: NDArray[np.float64]) -> list[int]:
    """Every point; or of a long curve, those where it bends the most."""
    if len(x) <= MAX_CANDIDATES:
        return list(range(len(x)))
    kept = {0, len(x) - 1}
    for _ in range(MAX_CANDIDATES - 2):
        at = sorted(kept)
        misses = np.abs(np.interp(x, x[at], y[at]) - y)
        misses[at] = -1
        kept.add(int(misses.argmax()))
    return sorted(kept)
