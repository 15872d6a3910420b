"""A basin's rain, evapotranspiration and runoff in whole months, and the periods to score a model on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from compliance.core.dates import DAY, MONTH, days_in
from compliance.hydrology.records import Floats, Times, gaps, span
from compliance.hydrology.runoff import RunoffModel
from compliance.language import listed, tr
from compliance.model.table import TableData
from compliance.problems import InputError, Problem
from compliance.studies.flow_record import is_daily, times_of

WARM_UP_MONTHS = 12
_MM_A_DAY_OVER_A_KM2 = 86.4  # of 1 m³/s
_MONTH = r"\s*(\d{4})-(0?[1-9]|1[0-2])\s*"
_WETTEST_MM = {"D": 2000, "M": 10_000}  # above the world's records: a code for "missing", or another unit


@dataclass(frozen=True)
class ClimatePeriod:
    flag: str
    first: np.datetime64
    last: np.datetime64

    def __str__(self) -> str:
        return f"{self.first}:{self.last}"


@dataclass(frozen=True, eq=False)
class Climate:
    """At the model's own step, with no gap."""

    times: Times
    rain_mm: Floats
    pet_mm: Floats
    runoff_mm: Floats  # NaN where it was not measured

    @property
    def months(self) -> Times:
        return self.times.astype("datetime64[M]")

    @property
    def days(self) -> Floats:
        return np.ones(len(self.times)) if is_daily(self.times) else days_in(self.times)

    @property
    def usable(self) -> ClimatePeriod:
        """All that follows the warm-up."""
        return ClimatePeriod("", self.months[0] + WARM_UP_MONTHS * MONTH, self.months[-1])

    def within(self, period: ClimatePeriod) -> NDArray[np.bool_]:
        return (self.months >= period.first) & (self.months <= period.last)

    def only(self, steps: NDArray[np.bool_]) -> "Climate":
        return Climate(self.times[steps], self.rain_mm[steps], self.pet_mm[steps], self.runoff_mm[steps])

    def observed_in(self, period: ClimatePeriod) -> Floats:
        return np.where(self.within(period), self.runoff_mm, np.nan)


def read_period(flag: str, text: str) -> ClimatePeriod:
    if not (match := re.fullmatch(f"{_MONTH}:{_MONTH}", text, re.ASCII)):
        raise InputError.at(flag, tr("Write the first and the last month, such as 1981-10:1991-09."))
    first, last = (np.datetime64(f"{match[at]}-{match[at + 1]:0>2}", "M") for at in (1, 3))
    if last < first:
        raise InputError.at(flag, tr("The period ends before it starts. Write the earlier month first."))
    return ClimatePeriod(flag, first, last)


def has_only_flows(table: TableData) -> bool:
    """Whether what was measured is a flow, which is a depth only over the basin's area."""
    return "flow_m3s" in table.frame and "runoff_mm" not in table.frame


def require_area(table: TableData, area_km2: float | None) -> None:
    if has_only_flows(table) and not area_km2:
        message = tr("The table gives flows, not depths of runoff. Give the basin's area to convert them.")
        raise InputError.at("--area-km2", message)


def climate_for(model: RunoffModel, table: TableData, area_km2: float | None = None) -> Climate:
    frame, file = table.frame, table.readings[0].file
    runoff = frame["runoff_mm"].to_numpy(np.float64) if "runoff_mm" in frame else np.full(len(frame), np.nan)
    climate = Climate(
        times_of(table), frame["rain_mm"].to_numpy(np.float64), frame["pet_mm"].to_numpy(np.float64), runoff
    )
    if area_km2 and has_only_flows(table):
        depths_mm = frame["flow_m3s"].to_numpy(np.float64) * climate.days * _MM_A_DAY_OVER_A_KM2 / area_km2
        climate = replace(climate, runoff_mm=depths_mm)
    if problems := list(_faults(climate, table)):
        raise InputError(problems)
    if is_daily(climate.times):
        climate = _whole_months(climate)
    elif model.step == "D":
        message = tr(
            "The model {model} needs daily rows. Give them, or use --model two-bucket.", model=model.name
        )
        raise InputError.at(file, message)
    months, starts = np.unique(climate.months, return_index=True)
    if len(months) <= WARM_UP_MONTHS:
        message = tr(
            "The record is too short. Whole months: {count}. "
            "Give {needed} to warm the model up, and then those to model.",
            count=len(months),
            needed=WARM_UP_MONTHS,
        )
        raise InputError.at(file, message)
    if model.step == "D":
        return climate
    # A month with an unmeasured day sums to NaN, and so is not scored.
    sums = (
        np.add.reduceat(depths, starts) for depths in (climate.rain_mm, climate.pet_mm, climate.runoff_mm)
    )
    return Climate(months, *sums)


def _faults(climate: Climate, table: TableData) -> Iterator[Problem]:
    if holes := gaps(climate.times):
        message = tr(
            "The rain has gaps: {spans}. A model needs every step. Fill them from a nearby station, "
            "or keep an unbroken part of the record.",
            spans=listed(span(*hole) for hole in holes),
        )
        yield Problem(table.where(int(climate.times.searchsorted(holes[0][0]))), message)
    most_mm = _WETTEST_MM["D" if is_daily(climate.times) else "M"]
    for column in ("rain_mm", "pet_mm", "runoff_mm"):
        depths = getattr(climate, column)
        if len(rows := np.flatnonzero((depths < 0) | (depths > most_mm))):
            message = tr(
                "{column} must be from 0 to {most} mm. Rows outside that: {count}. Check the unit, "
                "and any code that stands for a missing value.",
                column=column,
                most=most_mm,
                count=len(rows),
            )
            yield Problem(table.where(int(rows[0])), message)


def _whole_months(daily: Climate) -> Climate:
    first, last = (
        (daily.times[0] - DAY).astype("datetime64[M]"),
        (daily.times[-1] + DAY).astype("datetime64[M]"),
    )
    return daily.only(daily.within(ClimatePeriod("", first + MONTH, last - MONTH)))


def check_periods(
    climate: Climate, calibration: ClimatePeriod | None, validation: ClimatePeriod | None
) -> None:
    problems = [
        Problem(period.flag, message)
        for period, months in ((calibration, 24), (validation, 12))
        if period and (message := _unfit(climate, period, months))
    ]
    if (
        calibration
        and validation
        and calibration.first <= validation.last
        and validation.first <= calibration.last
    ):
        shared = replace(
            validation,
            first=max(calibration.first, validation.first),
            last=min(calibration.last, validation.last),
        )
        message = tr("It overlaps the calibration in {months}. Validate on other years.", months=shared)
        problems.append(Problem(validation.flag, message))
    if problems:
        raise InputError(problems)


def _unfit(climate: Climate, period: ClimatePeriod, months_needed: int) -> str:
    usable = climate.usable
    if period.first < usable.first or period.last > usable.last:
        return tr(
            "Choose months within {period}. The record's first {count} whole months only warm the model up.",
            period=usable,
            count=WARM_UP_MONTHS,
        )
    observed = climate.observed_in(period)
    seen = ~np.isnan(observed)
    months = round(float((climate.days / days_in(climate.months))[seen].sum()), 6)
    if months < months_needed:
        return tr(
            "It needs {needed} months of measured runoff_mm, and has {count}. Choose a longer or better "
            "measured period. For an ungauged basin, use --parameters.",
            needed=months_needed,
            count=int(months),
        )
    if np.ptp(observed[seen]) < 1e-6:
        return tr(
            "The measured runoff never changes in this period, so no fit can be scored. Check runoff_mm."
        )
    return ""
