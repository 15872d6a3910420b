"""The whole years, from May to April, that a plant's inflow records share."""

from collections.abc import Sequence

import numpy as np

from compliance.core.dates import MONTH
from compliance.language import listed, tr
from compliance.model import MinorSeries, Plant, River, Submission
from compliance.model.waterways import Stream
from compliance.problems import InputError, Problem
from compliance.simulator import records
from compliance.simulator.scenario import Period

MAY = 4
FEWEST_YEARS = 2  # a distribution needs a 100 % and a 0 %


def horizon(plant: Plant, streams: Sequence[Stream], submission: Submission) -> Period:
    """A gap is an error: were the years before it dropped, deleting a month could hide a drought."""
    gauges = [gauge for stream in streams if (gauge := records.gauge_of(stream, submission))]
    if not gauges:  # monthly means alone set no years
        gauges = [submission.get(River, s.principal) for s in streams if isinstance(s, MinorSeries)]
    held = {gauge.id: records.months_in(gauge.flows) for gauge in gauges if gauge.flows}
    if not held:
        message = tr("No inflow record reaches {id}. Give a river with flows that leads to it.", id=plant.id)
        raise InputError.at(plant.where(), message)
    first, last = max(months[0] for months in held.values()), min(months[-1] for months in held.values())
    first += (MAY - first.astype(int)) % 12 * MONTH
    if (years := ((last - first).astype(int) + 1) // 12) < FEWEST_YEARS:
        message = tr(
            "ENFICC needs two whole years, from May to April, in every record upstream of {id}. "
            "Lengthen the records: {records}.",
            id=plant.id,
            records=listed(f"{id} ({months[0]}/{months[-1]})" for id, months in sorted(held.items())),
        )
        shortest = min(gauges, key=lambda gauge: len(held.get(gauge.id, ())))
        raise InputError.at(shortest.where("flows"), message)
    period = Period.starting(str(first), 12 * years)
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
