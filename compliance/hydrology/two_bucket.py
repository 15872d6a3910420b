"""The monthly two-bucket model: the soil-moisture method that WEAP uses."""

import numpy as np

from compliance.hydrology.records import Floats
from compliance.hydrology.runoff import Balance, Parameters, RunoffModel, RunoffParameter
from compliance.language import later

_SUBSTEPS = 30  # about a day each: a month's flows can be many times a bucket's size


def _run(rain_mm: Floats, pet_mm: Floats, p: Parameters) -> Balance:
    """Balances a root zone and a deep zone, 30 times a month. All flows are in mm a month.

    surface runoff      P × z₁^R
    evapotranspiration  Kc × PET × (5 × z₁ − 2 × z₁²) ÷ 3
    drainage            k₁ × z₁², of which the share f goes to the river and the rest to the deep zone
    baseflow            k₂ × z₂²

    P, PET  `rain_mm` and `pet_mm`: the rain and the potential evapotranspiration, mm a month
    z₁, z₂  how full the root zone and the deep zone are, from 0 to 1. They start at 0.5 and 0
    R       runoff_resistance, with no unit
    Kc      crop_coefficient, with no unit
    k₁, k₂  the conductivities of the root zone and the deep zone, mm a month
    f       interflow_share

    The method follows WEAP's. It has not been compared with that program's output.
    """
    root_mm, deep_mm = p["root_capacity_mm"], p["deep_capacity_mm"]
    resistance, to_river = p["runoff_resistance"], p["interflow_share"]
    root_rate = p["root_conductivity_mm_per_month"] / _SUBSTEPS
    deep_rate = p["deep_conductivity_mm_per_month"] / _SUBSTEPS
    root, deep, lost = root_mm / 2, np.zeros_like(root_mm), np.zeros_like(root_mm)
    runoff = np.zeros((len(rain_mm), len(root_mm)))
    for river, rain, pet in zip(runoff, rain_mm / _SUBSTEPS, pet_mm / _SUBSTEPS, strict=True):
        demand = p["crop_coefficient"] * pet / 3
        for _ in range(_SUBSTEPS):
            z1, z2 = root / root_mm, deep / deep_mm
            surface = rain * z1**resistance
            root = root + (rain - surface)
            evaporated = np.minimum(demand * z1 * (5 - 2 * z1), root)
            root -= evaporated
            drained = np.minimum(root_rate * z1 * z1, root)
            root -= drained
            interflow = to_river * drained
            baseflow = np.minimum(deep_rate * z2 * z2, deep)
            deep = deep - baseflow + (drained - interflow)
            held = root + deep
            root, deep = np.minimum(root, root_mm), np.minimum(deep, deep_mm)
            river += surface + interflow + baseflow + (held - (root + deep))  # a full bucket overflows
            lost += evaporated
    return Balance(runoff, lost, root + deep - root_mm / 2)


TWO_BUCKET = RunoffModel(
    "two-bucket",
    "M",
    {
        "crop_coefficient": RunoffParameter(later("Crop coefficient"), 0.4, 1.6),
        "runoff_resistance": RunoffParameter(later("Runoff resistance factor"), 0.5, 20),
        "root_capacity_mm": RunoffParameter(later("Root zone capacity (mm)"), 50, 2000),
        "root_conductivity_mm_per_month": RunoffParameter(
            later("Root zone conductivity (mm/month)"), 5, 1000
        ),
        "interflow_share": RunoffParameter(later("Share of drainage that goes to the river"), 0, 1),
        "deep_capacity_mm": RunoffParameter(later("Deep zone capacity (mm)"), 50, 1000),
        "deep_conductivity_mm_per_month": RunoffParameter(
            later("Deep zone conductivity (mm/month)"), 20, 1000
        ),
    },
    _run,
)
