"""The daily soil-moisture-accounting model, after HEC-HMS, with bypass flow and stormflow added."""

import numpy as np

from compliance.hydrology.records import Floats
from compliance.hydrology.runoff import Balance, Parameters, RunoffModel, RunoffParameter
from compliance.language import later


def _run(rain_mm: Floats, pet_mm: Floats, p: Parameters) -> Balance:
    excess, upper_flow, lower_flow, lost, stored = _account(rain_mm, pet_mm, p)
    translated, travelling = translate(excess, p["concentration_days"])
    routed, held = linear_reservoir(
        np.stack([translated, upper_flow, lower_flow], axis=1),
        np.stack([p["clark_storage_days"], p["baseflow_1_days"], p["baseflow_2_days"]]),
    )
    return Balance(routed.sum(axis=1), lost, stored + travelling + held.sum(axis=0))


def _account(rain_mm: Floats, pet_mm: Floats, p: Parameters) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    """Each day's excess and outflow of both groundwater stores; then all that was lost, and stored.

    Stores are in mm and flows in mm a day. Each store's fullness f is its content ÷ its capacity.
    A day takes these steps, and none moves more water than there is:

    infiltration        highest infiltration × (1 − f of the soil)
    bypass              infiltration × bypass_share × (f of the tension zone)²
    stormflow           the upper store's content × stormflow_share × its f
    evapotranspiration  crop coefficient × PET, from the canopy, the surface and then the soil,
                        whose part is multiplied by f of the tension zone
    percolation         highest percolation × f of the store above × (1 − f of the store below)
    deep loss           highest loss to deep aquifers × f of the lower store
    groundwater flow    from each of the two stores, as from a linear reservoir

    The method follows HEC-HMS, except for the bypass and the stormflow, which are ours.
    """
    canopy_mm, surface_mm, tension_mm = p["canopy_mm"], p["surface_mm"], p["tension_zone_mm"]
    soil_mm, upper_mm, lower_mm = (
        tension_mm + p["gravity_zone_mm"],
        p["groundwater_1_mm"],
        p["groundwater_2_mm"],
    )
    to_upper = p["soil_percolation_mm_per_day"] / (soil_mm * upper_mm)
    to_lower = p["groundwater_percolation_mm_per_day"] / (upper_mm * lower_mm)
    # Capped, so that no rate takes more than there is or gives more than fits.
    infiltrating = np.minimum(p["infiltration_mm_per_day"] / soil_mm, 1)
    sinking = np.minimum(p["deep_percolation_mm_per_day"] / lower_mm, 1)
    upper_drain, lower_drain = (
        _drained_in_a_day(p["groundwater_1_days"]),
        _drained_in_a_day(p["groundwater_2_days"]),
    )
    bypassing, storming = p["bypass_share"] / tension_mm**2, p["stormflow_share"] / upper_mm

    # A calibration spends its time in this loop, where arrays are quicker operands than plain numbers.
    canopy, surface, upper, lower, lost, none = np.zeros((6, len(soil_mm)))
    soil = tension_mm.copy()
    excess, upper_flow, lower_flow = np.zeros((3, len(rain_mm), len(soil_mm)))
    rains, demands = np.outer(rain_mm, np.ones_like(soil)), np.outer(pet_mm, p["crop_coefficient"])
    wanted_mm = demands.sum(axis=0)
    for rain, demand, spilled, from_upper, from_lower in zip(
        rains, demands, excess, upper_flow, lower_flow, strict=True
    ):
        if wet := rain[0]:
            caught = np.minimum(canopy_mm - canopy, rain)
            canopy += caught
            surface += rain - caught
        soaked = np.minimum(infiltrating * (soil_mm - soil), surface)
        surface -= soaked
        if wet:
            surface -= np.maximum(surface - surface_mm, none, out=spilled)

        # Without these two, a storm gives nothing until the soil is full, and then all at one speed.
        moist = np.minimum(soil, tension_mm)
        bypassed = soaked * bypassing * moist * moist
        soil += soaked - bypassed
        upper += bypassed
        held = np.minimum(upper, upper_mm)
        held -= storming * held * held
        spilled += upper - held
        upper = held

        # Evapotranspiration draws on the canopy, then the surface, then the soil, which resists as it dries.
        for store in (canopy, surface):
            taken = np.minimum(demand, store)
            store -= taken
            demand -= taken
        taken = np.minimum(demand * np.minimum(soil, tension_mm) / tension_mm, soil)
        soil -= taken
        demand -= taken

        room = upper_mm - upper
        free = np.maximum(soil - tension_mm, none)
        moved = np.minimum(to_upper * soil * room, np.minimum(free, room))
        soil -= moved
        upper += moved
        room = lower_mm - lower
        moved = np.minimum(to_lower * upper * room, np.minimum(upper, room))
        upper -= moved
        lower += moved
        sunk = sinking * lower
        lower -= sunk
        lost += sunk

        upper -= np.multiply(upper, upper_drain, out=from_upper)
        lower -= np.multiply(lower, lower_drain, out=from_lower)
    lost += wanted_mm - demands.sum(axis=0)  # what is left of each day's demand was not met
    return excess, upper_flow, lower_flow, lost, canopy + surface + soil + upper + lower - tension_mm


def translate(excess_mm: Floats, concentration_days: Floats) -> tuple[Floats, Floats]:
    """Clark's delay: the excess that arrives each day, and what is still on its way at the end, in mm.

    A = √2 × τ^1.5 up to τ = 0.5, and A = 1 − √2 × (1 − τ)^1.5 from there to τ = 1.

    A  the share of the basin whose water has arrived: the usual time-area curve, as in HEC-HMS
    τ  the days since the rain ÷ `concentration_days`
    """
    longest, count = int(np.ceil(concentration_days.max())), len(excess_mm)
    time = np.minimum(np.arange(longest + 1)[:, None] / concentration_days, 1)
    area = np.where(time <= 0.5, 2**0.5 * time**1.5, 1 - 2**0.5 * (1 - time) ** 1.5)
    arriving = np.zeros((count + longest, excess_mm.shape[1]))
    for delay, share in enumerate(np.diff(area, axis=0)):
        arriving[delay : delay + count] += share * excess_mm
    return arriving[:count], arriving[count:].sum(axis=0)


def linear_reservoir(inflow_mm: Floats, storage_days: Floats) -> tuple[Floats, Floats]:
    """Each day's outflow, and what is held at the end, in mm.

    A linear reservoir releases S ÷ K at each instant, so over a day O = (S + I) × (1 − exp(−1 ÷ K)).

    O  the day's outflow, mm
    S  the storage at the start of the day, mm. It begins at zero
    I  `inflow_mm`: the day's inflow, which enters at its start, mm
    K  `storage_days`: the storage coefficient, days
    """
    share, held, outflow = (
        _drained_in_a_day(storage_days),
        np.zeros_like(storage_days),
        np.empty_like(inflow_mm),
    )
    for entering, leaving in zip(inflow_mm, outflow, strict=True):
        held += entering
        held -= np.multiply(held, share, out=leaving)
    return outflow, held


def _drained_in_a_day(storage_days: Floats) -> Floats:
    return -np.expm1(-1 / storage_days)


SMA = RunoffModel(
    "sma",
    "D",
    {
        "crop_coefficient": RunoffParameter(later("Crop coefficient"), 0.4, 1.6, 0.8),
        "canopy_mm": RunoffParameter(later("Canopy storage (mm)"), 0, 10, 4),
        "surface_mm": RunoffParameter(later("Surface storage (mm)"), 0, 50, 15),
        "infiltration_mm_per_day": RunoffParameter(later("Highest infiltration (mm/day)"), 5, 500, 150),
        "tension_zone_mm": RunoffParameter(later("Soil tension zone (mm)"), 10, 500, 180),
        "gravity_zone_mm": RunoffParameter(later("Soil above the tension zone (mm)"), 10, 500, 70),
        "soil_percolation_mm_per_day": RunoffParameter(
            later("Highest percolation from the soil (mm/day)"), 1, 200, 20
        ),
        "groundwater_1_mm": RunoffParameter(later("Upper groundwater storage (mm)"), 10, 500, 70),
        "groundwater_1_days": RunoffParameter(later("Upper groundwater coefficient (days)"), 1, 60, 10),
        "groundwater_percolation_mm_per_day": RunoffParameter(
            later("Highest percolation between groundwater stores (mm/day)"), 0.5, 100, 10
        ),
        "groundwater_2_mm": RunoffParameter(later("Lower groundwater storage (mm)"), 20, 1000, 150),
        "groundwater_2_days": RunoffParameter(later("Lower groundwater coefficient (days)"), 10, 250, 30),
        "deep_percolation_mm_per_day": RunoffParameter(
            later("Highest loss to deep aquifers (mm/day)"), 0, 5, 0
        ),
        "concentration_days": RunoffParameter(later("Time of concentration (days)"), 0.5, 6, 1.5),
        "clark_storage_days": RunoffParameter(later("Clark storage coefficient (days)"), 0.2, 10, 0.5),
        "baseflow_1_days": RunoffParameter(later("Upper baseflow reservoir (days)"), 0.2, 20, 1),
        "baseflow_2_days": RunoffParameter(later("Lower baseflow reservoir (days)"), 1, 60, 10),
        "bypass_share": RunoffParameter(
            later("Share of infiltration that bypasses a wet soil"), 0, 1, 0.7, optional=True
        ),
        "stormflow_share": RunoffParameter(
            later("Daily stormflow from a full upper store, as a share"), 0, 1, 0.35, optional=True
        ),
    },
    _run,
)
