"""The whole years, from May to April, that a plant's inflow records share."""

from collections.abc import Collection, Sequence

import numpy as np

from compliance.hydrology.records import Times
from compliance.language import listed, tr
from compliance.model import MinorSeries, Plant, River, Submission
from compliance.model.table import TableData
from compliance.model.waterways import Stream
from compliance.problems import InputError, Problem
from compliance.simulator import records
from compliance.simulator.scenario import Period

MAY = 4
FEWEST_YEARS = 2  # a distribution needs a 100 % and a 0 %


def months_known(flows: TableData, submission: Submission) -> Times:
    """A record's months, without those after the declaration, which nobody could have measured."""
    months: Times = flows.frame["month"].to_numpy().astype("datetime64[M]")
    return months[months <= np.datetime64(submission.declared_on, "M")]


def whole_years(months: Times) -> range:
    """The years from May to April between the first month and the last, each by the year of its May."""
    if not months.size:
        return range(0)
    first, last = months[[0, -1]].astype(int).tolist()  # counted from January of 1970
    return range(1970 + (first - MAY + 11) // 12, 1970 + (last - MAY + 1) // 12)


def shared_years(spans: Collection[range]) -> range:
    return range(max(span.start for span in spans), min(span.stop for span in spans))


def gauges_of(streams: Sequence[Stream], submission: Submission) -> list[Stream]:
    """The assets whose records set the years of these streams."""
    gauges = [gauge for stream in streams if (gauge := records.gauge_of(stream, submission))]
    if not gauges:  # monthly means alone set no years
        gauges = [submission.get(River, s.principal) for s in streams if isinstance(s, MinorSeries)]
    return [gauge for gauge in gauges if gauge.flows]


def horizon(plant: Plant, streams: Sequence[Stream], submission: Submission) -> Period:
    """The months of the whole years that all these streams' records share.

    A gap is an error. If the years before it were dropped instead, deleting a month could hide a drought.
    """
    gauges = gauges_of(streams, submission)
    held = {gauge.id: months_known(gauge.flows.data, submission) for gauge in gauges if gauge.flows}
    if not held:
        message = tr("No inflow record reaches {id}. Give a river with flows that leads to it.", id=plant.id)
        raise InputError.at(plant.where(), message)
    years = shared_years([whole_years(months) for months in held.values()])
    if len(years) < FEWEST_YEARS:
        message = tr(
            "ENFICC needs two whole years, from May to April, in every record upstream of {id}. "
            "Lengthen the records: {records}.",
            id=plant.id,
            records=listed(f"{id} ({_extent(months)})" for id, months in sorted(held.items())),
        )
        shortest = min(gauges, key=lambda gauge: len(held.get(gauge.id, ())))
        raise InputError.at(shortest.where("flows"), message)
    period = Period.starting(f"{years[0]}-05", 12 * len(years))
    if gaps := [
        Problem(
            gauge.where("flows"),
            tr(
                "The record of {id} lacks {months}. Fill the gap: ENFICC needs an unbroken record.",
                id=gauge.id,
                months=records.spans(missing),
            ),
        )
        for gauge in gauges
        if (missing := np.setdiff1d(period.months, held.get(gauge.id, period.months))).size
    ]:
        raise InputError(gaps)
    return period


def _extent(months: Times) -> str:
    return f"{months[0]}/{months[-1]}" if months.size else tr("all of it is after the declaration")
