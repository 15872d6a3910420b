"""The runoff study's answer, as a page and as data."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np

from compliance.core.chart import Chart, Guide, Series
from compliance.core.dates import MONTH
from compliance.core.page import Listing, Page
from compliance.language import number, tr
from compliance.model.table import TableData
from compliance.studies.flow_record import is_daily, reading_notes
from compliance.studies.runoff.climate import WARM_UP_MONTHS, Period
from compliance.studies.runoff.study import Modelled
from compliance.studies.titles import titled

_POOR_NSE, _POOR_BIAS_PCT, _POOR_Q90_PCT = 0.5, 15, 20


def runoff_answer(
    modelled: Modelled,
    calibration: Period | None,
    validation: Period | None,
    seed: int,
    area_km2: float | None,
    table: TableData,
) -> tuple[Page, dict[str, object]]:
    model, climate = modelled.calibrated.model, modelled.climate
    periods = {"calibration": (tr("Calibration"), calibration), "validation": (tr("Validation"), validation)}
    scored = {key: (name, period, modelled.fit(period)) for key, (name, period) in periods.items() if period}
    fits = [fit for _, _, fit in scored.values()]
    lows = [modelled.q90_mm(period) for _, period, _ in scored.values()]
    years = climate.days.sum() / 365.25
    mean_m3s = float(np.average(modelled.flows_m3s(area_km2), weights=climate.days)) if area_km2 else None
    data: dict[str, object] = {
        **dict.fromkeys(periods),
        **{
            key: {"period": str(period), **{name: round(value, 6) for name, value in asdict(fit).items()}}
            for key, (_, period, fit) in scored.items()
        },
        **modelled.calibrated.as_data(),
        "seed": seed if calibration else None,
        "area_km2": area_km2,
        "mean_m3s": mean_m3s and round(mean_m3s, 6),
    }

    facts = [
        *([(tr("Nash-Sutcliffe in validation"), number(fits[-1].nse))] if validation else []),
        (tr("Modelled runoff a year"), f"{number(modelled.runoff_mm.sum() / years, 0)} mm"),
        (tr("Rain a year"), f"{number(climate.rain_mm.sum() / years, 0)} mm"),
        (tr("Model"), model.name),
        (tr("Months modelled"), f"{climate.months[0]}:{climate.months[-1]}"),
    ]
    if area_km2 and mean_m3s is not None:
        facts += [
            (tr("Drainage area"), f"{number(area_km2)} km²"),
            (tr("Mean flow"), f"{number(mean_m3s)} m³/s"),
        ]
    if calibration:
        facts.append((tr("Seed of the search"), str(seed)))
    unit = tr("mm/day") if is_daily(climate.times) else tr("mm/month")
    scores = Listing(
        tr("Fit to the measured runoff"),
        [tr("Period"), *(f"{name} {period}" for name, period, _ in scored.values())],
        [
            ["Nash-Sutcliffe", *(number(fit.nse) for fit in fits)],
            [tr("Bias (%)"), *(number(fit.bias_pct, 1) for fit in fits)],
            [f"RMSE ({unit})", *(number(fit.rmse, 2) for fit in fits)],
            [tr("Modelled Q90 ({unit})", unit=unit), *(number(low) for low, _ in lows)],
            [tr("Measured Q90 ({unit})", unit=unit), *(number(low) for _, low in lows)],
            [tr("Values scored"), *(str(fit.count) for fit in fits)],
        ],
    )
    parameters = Listing(
        tr("Parameters"),
        [tr("Parameter"), tr("Value")],
        [
            [tr(model.parameters[key].label), number(value, 6)]
            for key, value in modelled.calibrated.values.items()
        ],
    )
    notes = [*_notes(modelled, validation, area_km2), *reading_notes(table)]
    charts = _hydrographs(modelled, [(name, period) for name, period, _ in scored.values()], unit)
    grids = [scores, parameters] if scored else [parameters]
    return Page(titled(tr("Runoff from rain"), table), facts, grids, notes, list(charts)), data


def _doubts(modelled: Modelled, validation: Period) -> Iterator[str]:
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


def _notes(modelled: Modelled, validation: Period | None, area_km2: float | None) -> Iterator[str]:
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


def _hydrographs(modelled: Modelled, periods: Sequence[tuple[str, Period]], unit: str) -> Iterator[Chart]:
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
        steps = climate.within(Period("", last - 11 * MONTH, last))
        title = tr("Daily hydrograph of the year to {month}", month=last)
        yield chart(title, climate.times[steps], [d[steps] for d in depths], unit, [])
