"""A run's levels and energy as charts, for the reports, the simulation's page and the studies."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from compliance.core.chart import Band, Chart, Guide, Series
from compliance.language import tr
from compliance.simulator.network import Store
from compliance.simulator.run import Trace
from compliance.simulator.scenario import Floats

_MOST_MONTHS = 72  # that an energy chart shows one by one
_MARGIN_MONTHS = 6


def gauge(store: Store, volume_hm3: Floats | float) -> Floats:
    """Levels; without a survey, the volumes themselves."""
    return np.asarray(store.level_m.many(volume_hm3) if store.level_m else volume_hm3)


def gauge_label(store: Store) -> str:
    return tr("Level (m)") if store.level_m else tr("Volume (hm³)")


def range_guides(store: Store) -> list[Guide]:
    top, floor = (float(gauge(store, volume)) for volume in (store.top_hm3, store.floor_hm3))
    if store.level_m:
        return [Guide(tr("Maximum physical level"), top), Guide(tr("Minimum technical level"), floor)]
    return [Guide(tr("Maximum technical volume"), top), Guide(tr("Minimum technical volume"), floor)]


def level_chart(trace: Trace, id: str, title: str = "", also: Series | None = None) -> Chart:
    store, period = trace.network.stores[id], trace.scenario.period
    series, bands = _spread(period.months, gauge(store, trace.reservoirs[id]["volume_hm3"]))
    series += [also] if also else []
    if store.min_guide_hm3:
        guide = period.repeating(store.min_guide_hm3)
        series.append(Series(tr("Minimum guide curve"), period.months, gauge(store, guide)))
    if min(store.ceiling_hm3) < store.top_hm3:
        ceiling = period.repeating(store.ceiling_hm3)
        series.append(Series(tr("Maximum guide curve or flood space"), period.months, gauge(store, ceiling)))
    return Chart(
        title or tr("Simulated storage of {id}", id=id),
        tr("Month"),
        gauge_label(store),
        series,
        range_guides(store),
        bands,
        tr("Where {id} stands at the end of each month, against its declared limits.", id=id),
    )


def energy_charts(trace: Trace, plant: str | None, critical: tuple[str, str] | None = None) -> list[Chart]:
    """Of one plant, or of all together. A long record is shown by years, and its critical period by month."""
    name, period = plant or tr("all plants together"), trace.scenario.period
    title = tr("Simulated energy of {id}", id=name)
    if len(period) <= _MOST_MONTHS:
        caption = tr("The energy of each month, on the submission's own inflows.")
        return [_by_month(trace, plant, slice(None), title, caption)]
    if critical:
        first, last = map(period.names.index, critical)
        caption = tr("The energy of each month, around the critical period.")
        guides = [Guide(tr("Month that binds"), period.months[last], "x")]
        if (earliest := last + 1 + 2 * _MARGIN_MONTHS - _MOST_MONTHS) > first:
            first, caption = earliest, tr("The energy of each month, in the critical period's last years.")
        elif first < last:
            guides.insert(0, Guide(tr("Start of the critical period"), period.months[first], "x"))
    else:
        first, last = _hardest_months(trace, plant)
        caption, guides = tr("The energy of each month, around the hardest year of the record."), []
    rows = slice(max(first - _MARGIN_MONTHS, 0), last + 1 + _MARGIN_MONTHS)
    close_up = _by_month(trace, plant, rows, tr("Energy of {id} in the critical period", id=name), caption)
    return [_by_year(trace, plant, title), replace(close_up, guides=guides)]


def energy_chart(trace: Trace, plant: str | None) -> Chart:
    """The whole record in one chart. Copies of release 0.1's `operation` pack import it."""
    return energy_charts(trace, plant)[0]


def _hardest_months(trace: Trace, plant: str | None) -> tuple[int, int]:
    """The first and last of the twelve months that fall furthest short or, if none does, that give least."""
    short = trace.shortfall_mwh(plant)
    hardship = (short if short.any() else -trace.energy_mwh(plant)).reshape(len(short), -1).sum(axis=1)
    first = int(np.convolve(hardship, np.ones(12), "valid").round(3).argmax())
    return first, first + 11


def _target_mwh(trace: Trace, plant: str | None) -> Floats:
    return trace.target_mwh(plant).reshape(len(trace.scenario.period), -1)[:, 0]


def _by_month(trace: Trace, plant: str | None, rows: slice, title: str, caption: str) -> Chart:
    months, energy = trace.scenario.period.months[rows], trace.energy_mwh(plant)[rows]
    series, bands = _spread(months, energy, "bars")
    if (target := _target_mwh(trace, plant)[rows]).any():
        series.append(Series(tr("Energy target"), months, target))
    if energy.ndim == 1 and (short := trace.shortfall_mwh(plant)[rows] > 0).any():
        series.append(_marked(tr("Months short"), months[short], energy[short]))
    return Chart(title, tr("Month"), tr("Energy (MWh)"), series, bands=bands, caption=caption)


def _by_year(trace: Trace, plant: str | None, title: str) -> Chart:
    months = trace.scenario.period.months
    years, firsts, counts = np.unique(months.astype("datetime64[Y]"), return_index=True, return_counts=True)

    def yearly(by_month: Floats) -> Floats:
        return np.add.reduceat(by_month, firsts)

    years, energy = years.astype("datetime64[M]"), yearly(trace.energy_mwh(plant))
    series, bands = _spread(years, energy, "bars")
    if (target := yearly(_target_mwh(trace, plant))).any():
        series.append(Series(tr("Energy target"), years, target))
    if energy.ndim == 1 and (short := yearly(trace.shortfall_mwh(plant)) > 0).any():
        series.append(_marked(tr("Years with a month short"), years[short], energy[short]))
    caption = tr("The energy of each year, on the submission's own inflows.")
    if counts.min() < 12:
        caption += " " + tr("A year at either end may lack months.")
    return Chart(title, tr("Year"), tr("Energy (MWh a year)"), series, bands=bands, caption=caption)


def _marked(label: str, x: NDArray[np.datetime64], y: Floats) -> Series:
    return Series(label, x, y, "highlight" if len(x) <= 24 else "points")


def _spread(
    months: NDArray[np.datetime64], values: Floats, style: Literal["line", "bars"] = "line"
) -> tuple[list[Series], list[Band]]:
    """One scenario in this style; many as their median and a band."""
    if values.ndim == 1:
        return [Series(tr("Simulated"), months, values, style)], []
    low, median, high = np.percentile(values, [5, 50, 95], axis=1)
    return [Series(tr("Median"), months, median)], [Band(tr("90 % of the scenarios"), months, low, high)]
