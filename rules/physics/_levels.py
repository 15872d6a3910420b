"""The levels that water must reach on its way down."""

from compliance import Case, Plant, Reservoir
from compliance.kit import Asset, catchment


def lowest_levels_below_m(id: str, case: Case) -> dict[str, float]:
    """For this asset and each one that it feeds by gravity, the lowest level at which water can be there."""
    ids = case.shared(catchment.Catchment).downstream(id)
    levels_m = {each: _lowest_m(case.submission.get(Asset, each)) for each in sorted(ids)}
    return {each: level_m for each, level_m in levels_m.items() if level_m is not None}


def lowest_levels_after_m(plant: Plant, case: Case) -> dict[str, float]:
    """The same, for the water that a plant has turbined."""
    if plant.discharges_to is None:
        return {}
    return lowest_levels_below_m(case.shared(catchment.Catchment).entry(plant.discharges_to), case)


def _lowest_m(asset: Asset) -> float | None:
    if isinstance(asset, Reservoir):
        return asset.declared.min_physical_level_m
    return asset.tailwater_level_m if isinstance(asset, Plant) else None
