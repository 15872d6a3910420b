"""An aggregate that runs in place of its members keeps their limits and their losses."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from compliance.model import Reservoir
from compliance.simulator.arithmetic import ARRAYS, Lookup
from compliance.simulator.network import ZEROS, Monthly, Store

_FILLS = np.linspace(0, 1, 41)  # members are taken to be equally full


def has_limits(reservoir: Reservoir) -> bool:
    """Whether a member says anything that its aggregate has to keep."""
    declared = reservoir.declared
    curves = declared.min_guide_curve_hm3, declared.max_guide_curve_hm3, declared.flood_volume_hm3
    monthly = (*curves, reservoir.min_outflow_m3s, reservoir.evaporation_mm)
    others = reservoir.restriction, reservoir.seepage, reservoir.seepage_curve
    return any(any(twelve or ()) for twelve in monthly) or any(others)


def with_members(whole: Store, members: Sequence[Store], inner: Collection[str]) -> Store:
    """The stricter of its own limits and its members' sums. `inner` members spill into another member."""
    outer = [member for member in members if member.id not in inner]
    free_hm3 = _summed(np.add(m.kept_free_hm3, m.barred_hm3) for m in members)
    changed = replace(
        whole,
        kept_free_hm3=_greater(whole.kept_free_hm3, free_hm3),
        min_outflow_m3s=_greater(whole.min_outflow_m3s, _summed(m.min_outflow_m3s for m in outer)),
    )
    if held := [np.maximum(np.subtract(m.min_guide_hm3, m.floor_hm3), 0) for m in members if m.min_guide_hm3]:
        guide = _summed([(whole.floor_hm3,) * 12, *held])
        changed = replace(changed, min_guide_hm3=_greater(whole.min_guide_hm3 or guide, guide))
    if whole.outlet_m3s is None and outer and all(m.outlet_m3s is not None for m in outer):
        changed = replace(changed, outlet_m3s=sum(m.outlet_m3s or 0.0 for m in outer))
    return _with_losses(changed, members)


def _with_losses(whole: Store, members: Sequence[Store]) -> Store:
    """Evaporation and seepage, where the aggregate gives none of its own."""
    volumes = {store.id: store.floor_hm3 + _FILLS * store.useful_hm3 for store in (whole, *members)}
    lakes = [(m.area_km2.many(volumes[m.id]), m.evaporation_mm) for m in members if m.area_km2]
    if not whole.area_km2 and (mean_km2 := sum(area.mean() for area, _ in lakes)):
        area_km2 = Lookup(volumes[whole.id], np.sum([area for area, _ in lakes], axis=0))
        depth_mm = _summed(np.multiply(mm, area.mean() / mean_km2) for area, mm in lakes)
        own = any(whole.evaporation_mm)
        whole = replace(whole, area_km2=area_km2, evaporation_mm=whole.evaporation_mm if own else depth_mm)
    leaks = [m.seepage_m3s(m.level_at(volumes[m.id]), volumes[m.id], ARRAYS) for m in members if m.seepage]
    if leaks and not whole.seepage:
        whole = replace(whole, seepage=Lookup(volumes[whole.id], np.sum(leaks, axis=0)))
    return whole


def _summed(rows: Iterable[Iterable[float]]) -> Monthly:
    return tuple(float(sum(month)) for month in zip(ZEROS, *rows, strict=True))


def _greater(one: Monthly, other: Monthly) -> Monthly:
    return tuple(map(max, one, other))
