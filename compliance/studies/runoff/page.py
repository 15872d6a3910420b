"""The runoff study's answer, as a page and as data."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from compliance.core.chart import Chart, Guide, Series
from compliance.core.dates import MONTH
from compliance.core.page import Listing, Page
from compliance.hydrology.runoff import Fit
from compliance.language import number, tr
from compliance.model.table import TableData
from compliance.studies.flow_record import is_daily, reading_notes
from compliance.studies.runoff.climate import WARM_UP_MONTHS, ClimatePeriod
from compliance.studies.runoff.study import Modelled
from compliance.studies.titles import titled

_POOR_NSE, _POOR_BIAS_PCT, _POOR_Q90_PCT = 0.5, 15, 20


@dataclass(frozen=True)
class _Scored:
    """The calibration or the validation period, and how well the model fits in it."""

    name: str
    period: ClimatePeriod
    fit: Fit

    def as_data(self) -> dict[str, object]:
        scores = {name: round(value, 6) for name, value in asdict(self.fit).items()}
        return {"period": str(self.period), **scores}


def runoff_answer(
    modelled: Modelled,
    calibration: ClimatePeriod | None,
    validation: ClimatePeriod | None,
    seed: int,
    area_km2: float | None,
    table: TableData,
) -> tuple[Page, dict[str, object]]:
    periods = {"calibration": (tr("Calibration"), calibration), "validation": (tr("Validation"), validation)}
    scored = {
        key: _Scored(name, period, modelled.fit(period)) for key, (name, period) in periods.items() if period
    }
    used_seed = seed if calibration else None
    unit = tr("mm/day") if is_daily(modelled.climate.times) else tr("mm/month")
    scores = [_scores(modelled, list(scored.values()), unit)] if scored else []
    page = Page(
        titled(tr("Runoff from rain"), table),
        list(_facts(modelled, scored.get("validation"), used_seed, area_km2)),
        [*scores, _parameters(modelled)],
        [*_notes(modelled, validation, area_km2), *reading_notes(table)],
        list(_hydrographs(modelled, [(each.name, each.period) for each in scored.values()], unit)),
    )
    data: dict[str, object] = {
        **{key: scored[key].as_data() if key in scored else None for key in periods},
        **modelled.calibrated.as_data(),
        "seed": used_seed,
        "area_km2": area_km2,
        "mean_m3s": round(_mean_flow_m3s(modelled, area_km2), 6) if area_km2 else None,
    }
    return page, data


def _mean_flow_m3s(modelled: Modelled, area_km2: float) -> float:
    return float(np.average(modelled.flows_m3s(area_km2), weights=modelled.climate.days))


def _facts(
    modelled: Modelled, validation: _Scored | None, seed: int | None, area_km2: float | None
) -> Iterator[tuple[str, str]]:
    climate = modelled.climate
    years = climate.days.sum() / 365.25
    if validation:
        yield tr("Nash-Sutcliffe in validation"), number(validation.fit.nse)
    yield tr("Modelled runoff a year"), f"{number(modelled.runoff_mm.sum() / years, 0)} mm"
    yield tr("Rain a year"), f"{number(climate.rain_mm.sum() / years, 0)} mm"
    yield tr("Model"), modelled.calibrated.model.name
    yield tr("Months modelled"), f"{climate.months[0]}:{climate.months[-1]}"
    if area_km2:
        yield tr("Drainage area"), f"{number(area_km2)} km²"
        yield tr("Mean flow"), f"{number(_mean_flow_m3s(modelled, area_km2))} m³/s"
    if seed is not None:
        yield tr("Seed of the search"), str(seed)


def _scores(modelled: Modelled, scored: Sequence[_Scored], unit: str) -> Listing:
    fits = [each.fit for each in scored]
    lows = [modelled.q90_mm(each.period) for each in scored]
    return Listing(
        tr("Fit to the measured runoff"),
        [tr("Period"), *(f"{each.name} {each.period}" for each in scored)],
        [
            ["Nash-Sutcliffe", *(number(fit.nse) for fit in fits)],
            [tr("Bias (%)"), *(number(fit.bias_pct, 1) for fit in fits)],
            [f"RMSE ({unit})", *(number(fit.rmse, 2) for fit in fits)],
            [tr("Modelled Q90 ({unit})", unit=unit), *(number(low) for low, _ in lows)],
            [tr("Measured Q90 ({unit})", unit=unit), *(number(low) for _, low in lows)],
            [tr("Values scored"), *(str(fit.count) for fit in fits)],
        ],
    )


def _parameters(modelled: Modelled) -> Listing:
    model, values = modelled.calibrated.model, modelled.calibrated.values
    rows = [[tr(model.parameters[key].label), number(value, 6)] for key, value in values.items()]
    return Listing(tr("Parameters"), [tr("Parameter"), tr("Value")], rows)


def _doubts(modelled: Modelled, validation: ClimatePeriod) -> Iterator[str]:
    fit = modelled.fit(validation)
    if fit.nse < _POOR_NSE or abs(fit.bias_pct) > _POOR_BIAS_PCT:
        yield tr(
            "The validation is poor by this tool's measure (Nash-Sutcliffe under {nse}, or a bias over "
            "{bias} %). Check the rain and the units before you use these flows.",
            nse=_POOR_NSE,
            bias=_POOR_BIAS_PCT,
        )
    low, measured = (round(depth_mm, 3) for depth_mm in modelled.q90_mm(validation))  # as shown
    if abs(low - measured) > measured * _POOR_Q90_PCT / 100:
        yield tr(
            "In validation the modelled Q90 misses the measured one by over {share} %. "
            "Do not take a firm flow from this model without gauging the dry season.",
            share=_POOR_Q90_PCT,
        )


def _notes(modelled: Modelled, validation: ClimatePeriod | None, area_km2: float | None) -> Iterator[str]:
    if validation:
        yield from _doubts(modelled, validation)
    else:
        yield tr(
            "These parameters were not tested on this basin. They hold only so far as its soil, "
            "cover and climate are like those of the basin they came from."
        )
    crop = modelled.calibrated.model.parameters["crop_coefficient"]
    if not 1.01 * crop.low < modelled.calibrated.values["crop_coefficient"] < 0.99 * crop.high:
        yield tr(
            "The crop coefficient is at the end of its range, so the water balance may be right for the "
            "wrong reason. Check rain_mm and pet_mm before you use these parameters on another basin."
        )
    climate = modelled.climate
    seen = ~np.isnan(climate.runoff_mm)
    if climate.runoff_mm[seen].sum() > climate.rain_mm[seen].sum():
        yield tr(
            "More runoff was measured than rain fell. Check that runoff_mm is a depth in mm, not a flow."
        )
    yield tr(
        "The flows are modelled, not measured. The record's first {count} whole months warm the model up, "
        "and are left out.",
        count=WARM_UP_MONTHS,
    )
    if validation and not seen.all():
        yield tr("Steps without measured runoff, left out of every score: {count}.", count=int((~seen).sum()))
    if not area_km2:
        yield tr("For a table of flows in m³/s, add --area-km2 and --out.")


def _hydrographs(
    modelled: Modelled, periods: Sequence[tuple[str, ClimatePeriod]], unit: str
) -> Iterator[Chart]:
    climate = modelled.climate
    months, starts = np.unique(climate.months, return_index=True)

    def chart(
        title: str, times: np.ndarray, depths: Sequence[np.ndarray], unit: str, guides: list[Guide]
    ) -> Chart:
        both = zip((tr("Modelled"), tr("Measured")), depths, strict=True)
        series = [Series(label, times, values) for label, values in both if not np.isnan(values).all()]
        return Chart(title, tr("Date"), f"{tr('Runoff')} ({unit})", series, guides)

    depths = (modelled.runoff_mm, climate.runoff_mm)
    guides = [Guide(tr("{period} starts", period=name), period.first, "x") for name, period in periods]
    yield chart(
        tr("Monthly hydrograph"), months, [np.add.reduceat(d, starts) for d in depths], tr("mm/month"), guides
    )
    if is_daily(climate.times):
        last = periods[-1][1].last if periods else months[-1]
        steps = climate.within(ClimatePeriod("", last - 11 * MONTH, last))
        title = tr("Daily hydrograph of the year to {month}", month=last)
        yield chart(title, climate.times[steps], [d[steps] for d in depths], unit, [])
