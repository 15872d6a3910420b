"""A run's levels and energy as charts, for the reports, the simulation's page and the studies."""

import numpy as np

from compliance.core.chart import Band, Chart, Guide, Series
from compliance.language import tr
from compliance.simulator.network import Store
from compliance.simulator.run import Trace
from compliance.simulator.scenario import Floats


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
    series, bands = _spread(trace, gauge(store, trace.reservoirs[id]["volume_hm3"]))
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


def energy_chart(trace: Trace, plant: str | None) -> Chart:
    """Of one plant, or of all together."""
    months, energy = trace.scenario.period.months, trace.energy_mwh(plant)
    series, bands = _spread(trace, energy)
    if (target := trace.target_mwh(plant).reshape(len(months), -1)[:, 0]).any():
        series.append(Series(tr("Energy target"), months, target))
    if energy.ndim == 1 and (short := trace.shortfall_mwh(plant) > 0).any():
        style = "highlight" if short.sum() <= 24 else "points"
        series.append(Series(tr("Months short"), months[short], energy[short], style))  # type: ignore[arg-type]
    return Chart(
        tr("Simulated energy of {id}", id=plant or tr("all plants together")),
        tr("Month"),
        tr("Energy (MWh)"),
        series,
        bands=bands,
        caption=tr("The energy of each month, on the submission's own inflows."),
    )


def _spread(trace: Trace, values: Floats) -> tuple[list[Series], list[Band]]:
    months = trace.scenario.period.months
    if values.ndim == 1:
        return [Series(tr("Simulated"), months, values)], []
    low, median, high = np.percentile(values, [5, 50, 95], axis=1)
    return [Series(tr("Median"), months, median)], [Band(tr("90 % of the scenarios"), months, low, high)]
