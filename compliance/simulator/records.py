"""A submission's monthly tables as unbroken series. A gap is an error, never a zero."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from compliance.core.dates import MONTH
from compliance.language import listed, tr
from compliance.model import MinorSeries, River, Submission, Table
from compliance.model.waterways import Stream
from compliance.problems import InputError, nearest
from compliance.simulator.assets import LARGEST, declared, lacking
from compliance.simulator.scenario import Floats, Period


def months_in(table: Table) -> NDArray[np.datetime64]:
    return table.frame["month"].to_numpy().astype("datetime64[M]")


def spans(months: NDArray[np.datetime64]) -> str:
    """Rising months in words, with those that follow one another joined."""
    runs = np.split(months, np.flatnonzero(np.diff(months.astype(np.int64)) > 1) + 1)
    return listed(
        tr("{first} to {last}", first=run[0], last=run[-1]) if len(run) > 1 else run[0] for run in runs
    )


def series(table: Table, column: str, period: Period, id: str, place: str) -> Floats:
    months, values = months_in(table), table.frame[column].to_numpy(dtype=np.float64)
    missing = period.months[~np.isin(period.months, months[np.abs(values) <= LARGEST])]
    if missing.size:
        message = tr(
            "The table of {id} lacks {months}. Fill the gap, or set simulation.start and simulation.end "
            "to a period without one.",
            id=id,
            months=spans(missing),
        )
        raise InputError.at(place, message)
    return values[np.searchsorted(months, period.months)]


def target_mwh(target: Table | tuple[float, ...], period: Period, id: str, place: str) -> Floats:
    if isinstance(target, Table):
        return np.maximum(series(target, "energy_mwh", period, id, place), 0.0)
    return period.energy_mwh(target)


def gauge_of(stream: Stream, submission: Submission) -> Stream | None:
    """The asset whose table gives this stream's flows. A minor series follows its declared factors."""
    if isinstance(stream, MinorSeries):
        principal = submission.get(River, stream.principal)
        if principal.flows and (stream.declared.factors or _area_ratio(stream, principal)):
            return principal
    return stream if stream.flows else None


def has_inflow(stream: Stream, submission: Submission) -> bool:
    return bool(gauge_of(stream, submission) or getattr(stream, "monthly_mean_m3s", None))


def _area_ratio(stream: MinorSeries, principal: River) -> tuple[float, ...] | None:
    if (
        stream.flows
        or stream.monthly_mean_m3s
        or not (stream.drainage_area_km2 and principal.drainage_area_km2)
    ):
        return None
    return (stream.drainage_area_km2 / principal.drainage_area_km2,) * 12


def inflow_m3s(stream: Stream, submission: Submission, period: Period, given: Mapping[str, Floats]) -> Floats:
    """`given` flows take the place of those rivers' tables."""
    gauge = gauge_of(stream, submission)
    if gauge is None or gauge.flows is None:
        if not isinstance(stream, MinorSeries) or not stream.monthly_mean_m3s:
            raise lacking(stream, "flows")
        return period.repeating(stream.monthly_mean_m3s)
    flows = given.get(gauge.id)
    if flows is None:
        flows = series(gauge.flows, "flow_m3s", period, gauge.id, gauge.where("flows"))
    if isinstance(stream, MinorSeries) and isinstance(gauge, River):
        factors = declared(stream, "factors") or _area_ratio(stream, gauge) or ()
        return np.asarray((flows.T * period.repeating(factors)).T)
    return flows


def shared_period(gauges: Iterable[Stream], submission: Submission) -> Period:
    """The months that the submission asks for; by default, those that all the records share."""
    settings = submission.simulation
    records = {gauge.id: months_in(gauge.flows) for gauge in gauges if gauge.flows}
    first = np.datetime64(settings.start) if settings.start else max(m[0] for m in records.values())
    last = np.datetime64(settings.end) if settings.end else min(m[-1] for m in records.values())
    if last < first:
        message = tr(
            "There is no month to simulate: the period would start in {first} and end in {last}. "
            "Check simulation.start and simulation.end against the inflow records: {records}.",
            first=first,
            last=last,
            records=listed(f"{id} ({m[0]}/{m[-1]})" for id, m in sorted(records.items())),
        )
        raise InputError.at(settings.where() or submission.where(), message)
    return Period(np.arange(first, last + MONTH))


def given_inflows(inflows: Mapping[str, ArrayLike], ids: Iterable[str], period: Period) -> dict[str, Floats]:
    """A caller's own flows, checked."""
    given = {id: _numbers(flows) for id, flows in inflows.items()}
    widths = {flows.shape[1] for flows in given.values() if flows.ndim == 2}
    for id, flows in given.items():
        if id not in ids:
            message = tr("No simulated river has an inflow record under the id {id}.", id=id)
            raise InputError.at("inflows", f"{message} {nearest(id, ids)}")
        shaped = flows.ndim in (1, 2) and len(flows) == len(period) and flows.size and len(widths) < 2
        if not shaped or not (np.abs(flows) <= LARGEST).all():
            message = tr(
                "Give {id} finite flows in {count} rows, from {first} to {last}, "
                "with a column a scenario and as many columns as the other rivers.",
                id=id,
                count=len(period),
                first=period.names[0],
                last=period.names[-1],
            )
            raise InputError.at("inflows", message)
    return given


def _numbers(values: ArrayLike) -> Floats:
    try:
        return np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):  # text, or rows of unequal length
        return np.empty(0)
