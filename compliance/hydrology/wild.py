"""Wild values in a record of flows: outliers, such as a lost decimal mark, told apart from real floods."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from compliance.hydrology.records import Floats, Times
from compliance.hydrology.run_of_river import calendar_months

_FEWEST_FLOWS = 12
# A flow is wild beyond factor × swing ** power times what its season and its neighbours suggest.
_HIGH_MONTH, _HIGH_DAY, _LOW = (4, 2), (15, 2), (15, 4)
_JUMP = 100  # the ratio between a few flows and all the rest


def wild_rows(times: Times, flows_m3s: Floats) -> list[int] | None:
    """The rows whose flow is far above or below what its season and the rows around it suggest.

    `times` are rising numpy datetime64 days or months. Flows below zero are judged by their size, and
    zero is never wild. None means that there are too few other flows to judge.
    """
    wet = flows_m3s != 0
    if wet.sum() < _FEWEST_FLOWS:
        return None
    logs = np.log(np.abs(flows_m3s), where=wet, out=np.full(len(wet), -np.inf))
    trickle = np.median(logs[wet]) - math.log(10)  # rain on a dry bed multiplies its flow by any amount
    daily = times.dtype == "datetime64[D]"
    wild = _spikes(
        _less_season(times, np.maximum(logs, trickle)), wet, *(_HIGH_DAY if daily else _HIGH_MONTH)
    )
    if (flows_m3s > 0).all():  # in a river that can run dry, no flow is too low
        wild |= _spikes(-_less_season(times, logs), wet, *_LOW)
    return np.flatnonzero(wild & wet | (logs > _highest_before_a_jump(logs[wet]))).tolist()


def _less_season(times: Times, logs: Floats) -> Floats:
    """Each value less the median of its calendar month. Under three years of months show no season."""
    months = calendar_months(times)
    present, counts = np.unique(months, return_counts=True)
    usual = np.full(12, np.median(logs))
    if counts.min() >= 3 or times.dtype == "datetime64[D]":
        medians = logs[np.lexsort((logs, months))][counts.cumsum() - (counts + 1) // 2]
        usual[present[counts >= 3]] = medians[counts >= 3]
    return np.asarray(logs - usual[months])


def _spikes(anomalies: Floats, wet: np.ndarray, factor: float, power: float) -> np.ndarray:
    """The steps where a > max(b, 0) + ln(factor) + power × swing. The test and its limits are ours.

    a      `anomalies`: ln(flow ÷ the usual flow of its calendar month)
    b      the second highest anomaly of the four nearest steps. A flood lifts the steps around it, and a
           slip does not. The highest is passed over because it may be wild too
    swing  how much the river varies: the 90th percentile of |a − the median of those four|
    """
    around = np.sort(sliding_window_view(np.pad(anomalies, 2, "reflect"), 5)[:, [0, 1, 3, 4]])
    swing = np.quantile(np.abs(anomalies - around[:, 1:3].mean(axis=1))[wet], 0.9, method="lower")
    return np.asarray(anomalies - np.maximum(around[:, 2], 0) > math.log(factor) + power * swing)


def _highest_before_a_jump(logs: Floats) -> float:
    """Finds slips that come in a run and hide each other. It takes and gives logarithms of flows.

    Among the highest tenth of the flows, one may be over 100 times the next. All from that one up are wild,
    so this gives that next one. It gives infinity where there is no such jump.
    """
    highest = np.sort(logs)[-1 - len(logs) // 10 :]
    return float(highest[:-1][np.diff(highest) > math.log(_JUMP)].min(initial=math.inf))
