"""Flows from rain: calibrating a model, running it, and writing the result as a table of flows."""

from dataclasses import dataclass

import numpy as np

from compliance.core.dates import MONTH
from compliance.core.progress import progress
from compliance.hydrology.calibration import GENERATIONS, calibrate
from compliance.hydrology.duration import flow_exceeded_m3s
from compliance.hydrology.records import Floats
from compliance.hydrology.runoff import Fit, RunoffModel, fit
from compliance.language import tr
from compliance.studies.flow_record import is_daily
from compliance.studies.runoff.climate import WARM_UP_MONTHS, Climate, ClimatePeriod
from compliance.studies.runoff.parameters import Calibrated


@dataclass(frozen=True, eq=False)
class Modelled:
    calibrated: Calibrated
    climate: Climate  # without the warm-up
    runoff_mm: Floats

    def fit(self, period: ClimatePeriod) -> Fit:
        return fit(self.runoff_mm, self.climate.observed_in(period))

    def q90_mm(self, period: ClimatePeriod) -> tuple[float, float]:
        """Modelled and measured, over the steps that were measured."""
        seen = ~np.isnan(self.climate.observed_in(period))
        modelled, measured = (
            float(flow_exceeded_m3s(depths[seen], 90)) for depths in (self.runoff_mm, self.climate.runoff_mm)
        )
        return modelled, measured

    def flows_m3s(self, area_km2: float) -> Floats:
        return self.runoff_mm * area_km2 * 1000 / (86_400 * self.climate.days)

    def flows_table(self, area_km2: float) -> bytes:
        """The title marks the flows as modelled wherever the table goes: reports repeat it."""
        title = tr(
            "MODELLED flows - not measured - from rain with the {model} model",
            model=self.calibrated.model.name,
        )
        rows = zip(self.climate.times, self.flows_m3s(area_km2), strict=True)
        header = "date,flow_m3s" if is_daily(self.climate.times) else "month,flow_m3s"
        return "\n".join([title, header, *(f"{time},{flow:.6f}" for time, flow in rows), ""]).encode()


def calibrate_on(model: RunoffModel, climate: Climate, period: ClimatePeriod, seed: int) -> Calibrated:
    """The search sees the period and the warm-up before it, and no runoff from outside the period."""
    part = climate.only(climate.within(ClimatePeriod("", period.first - WARM_UP_MONTHS * MONTH, period.last)))
    with progress(tr("Calibrating"), GENERATIONS) as advance:
        values = calibrate(model, part.rain_mm, part.pet_mm, part.observed_in(period), seed, advance)
    return Calibrated(model, values)


def run_model(calibrated: Calibrated, climate: Climate) -> Modelled:
    runoff_mm = calibrated.model.runoff_mm(climate.rain_mm, climate.pet_mm, calibrated.values)
    warm = climate.within(climate.usable)
    return Modelled(calibrated, climate.only(warm), runoff_mm[warm])
