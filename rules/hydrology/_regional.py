"""Double mass: each river against the regional vector of the others."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ._homogeneity import Break, Standard, find_break
from ._years import Annual, Floats, Years

_FITTING_ROUNDS = 20


@dataclass(frozen=True)
class Limits:
    standard: Standard
    min_years: float
    min_change_pct: float


@dataclass(frozen=True, eq=False)
class DoubleMass:
    references: tuple[str, ...]
    years: Years
    flows_m3s: Floats
    vector: Floats  # 1 is an average year in the region
    found: Break
    min_change_pct: float

    @property
    def slopes_m3s(self) -> tuple[float, float]:
        """Flow for each unit of the vector, before and after the likeliest break."""
        flows, vector, at = self.flows_m3s, self.vector, self.found.index
        return float(flows[:at].sum() / vector[:at].sum()), float(flows[at:].sum() / vector[at:].sum())

    @property
    def change_pct(self) -> float:
        """The gap between the slopes, as a share of the steeper."""
        before, after = self.slopes_m3s
        return 100 * abs(after - before) / (max(abs(before), abs(after)) or 1.0)

    @property
    def breaks(self) -> bool:
        return self.found.k.significant and self.change_pct >= self.min_change_pct


def can_be_compared(annual: Annual) -> bool:
    """A river that loses as much as it gains has no scale to take an index from."""
    return bool(annual.means_m3s.mean() > 1e-9)


def double_mass(rivers: Mapping[str, Annual], limits: Limits) -> dict[str, DoubleMass]:
    """The analysis of each river that shares enough years with the others.

    A broken record bends the vector, and would cast doubt on sound ones. So the worst leave the vector and
    the rest are tried again, for as long as most rivers remain in it.
    """
    pool = {
        id: rivers[id]
        for id in sorted(rivers)
        if len(rivers[id].years) >= limits.min_years and can_be_compared(rivers[id])
    }
    majority = len(pool) // 2 + 1
    results: dict[str, DoubleMass] = {}
    while len(pool) > 1:
        latest = _against_the_rest(pool, limits)
        results |= latest
        broken = sorted((id for id in latest if latest[id].breaks), key=lambda id: -latest[id].change_pct)
        leaving = broken[: min(1 + len(pool) // 10, len(pool) - majority)]
        if not leaving:
            break
        pool = {id: annual for id, annual in pool.items() if id not in leaving}
    return results


def _against_the_rest(rivers: Mapping[str, Annual], limits: Limits) -> dict[str, DoubleMass]:
    ids = np.array(list(rivers), dtype=object)
    years = np.unique(np.concatenate([annual.years for annual in rivers.values()]))
    flows, known = np.zeros((len(ids), len(years))), np.zeros((len(ids), len(years)), dtype=bool)
    for row, annual in enumerate(rivers.values()):
        columns = years.searchsorted(annual.years)
        flows[row, columns], known[row, columns] = annual.means_m3s, True
    indices = _indices(flows, known)
    vectors = (indices.sum(axis=0) - indices) / np.maximum(known.sum(axis=0) - known, 1)
    results = {}
    for row, id in enumerate(rivers):
        usable = known[row] & (vectors[row] > 1e-9)
        if usable.sum() >= limits.min_years:
            overlapping = known[:, usable].any(axis=1) & (ids != id)
            own, vector = flows[row, usable], vectors[row, usable]
            found = find_break(years[usable], (indices[row, usable] / vector).round(9), limits.standard)
            results[id] = DoubleMass(
                tuple(ids[overlapping]), years[usable], own, vector, found, limits.min_change_pct
            )
    return results


def _indices(flows_m3s: Floats, known: np.ndarray) -> Floats:
    """Each flow over its river's mean, with that mean extended to the whole period.

    Without the extension, a river gauged only in wet years would bend the vector where it joins.

        Iᵣₜ = Qᵣₜ ÷ Mᵣ

    Qᵣₜ is river r's mean flow in year t and Mᵣ its long-term mean, both in m³/s. The regional vector of a
    year is the mean of the other rivers' indices I, as in the method of that name.
    """
    indices: Floats = flows_m3s / (flows_m3s.sum(axis=1) / known.sum(axis=1))[:, None]
    for _ in range(0 if known.all() else _FITTING_ROUNDS):
        vector = np.maximum(indices.sum(axis=0) / known.sum(axis=0), 1e-9)
        indices *= ((known @ (vector / vector.mean())) / np.maximum(indices.sum(axis=1), 1e-9))[:, None]
    return indices
