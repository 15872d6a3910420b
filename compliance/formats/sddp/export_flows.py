"""Rivers into stations. A river holds its local flow; SDDP wants each station's total natural flow."""

from collections.abc import Iterator
from graphlib import CycleError

import numpy as np
import pandas as pd

from compliance.core.notes import Notes
from compliance.formats.sddp.case import SddpCase, SddpRow
from compliance.formats.sddp.sites import Sites, code_in
from compliance.language import tr
from compliance.model import MinorSeries, River, Submission
from compliance.model.waterways import Stream
from compliance.problems import InputError

_INTO = ("flows_to", "discharges_to", "spills_to", "returns_to", "to")


def add_stations(case: SddpCase, sites: Sites, notes: Notes) -> None:
    """Stations and their flows. There are none if the submission has neither flows nor stations."""
    submission = sites.submission
    own = {river.id: code for river in submission.rivers if (code := code_in(river, "station"))}
    if not (own or any(river.flows for river in submission.rivers)):
        notes.add(tr("No river has flows, so htopol.dat and hinflw.dat were not written."))
        return
    _place_stations(case, sites, own)
    local_m3s: dict[int, list[pd.Series[float]]] = {code: [] for code in case.stations}
    for stream, flows in stream_flows_m3s(submission):
        site = sites.reached_by(stream.flows_to)
        if code := own.get(stream.id) or (site.station if site else None):
            local_m3s[code].append(flows)
        else:
            notes.add(tr("Water that reaches no plant by its own course is not in the inflows."), stream.id)
    try:
        case.total_flows_m3s = _totals_m3s(local_m3s, case.upstream())
    except CycleError as error:
        loop = error.args[1]
        message = tr("The stations form a loop: {loop}. Correct a link.", loop=" -> ".join(map(str, loop)))
        raise InputError.at(case.stations[loop[0]].place, message) from error
    recorded = case.total_flows_m3s.dropna(how="all")
    if gappy := [
        row for code, row in case.stations.items() if code not in recorded or recorded[code].hasnans
    ]:
        remark = tr("Months that a river lacks are missing at its station and at those below.")
        notes.add(remark, *(row.values["name"] or row.values["station"] for row in gappy))


def stream_flows_m3s(submission: Submission) -> "Iterator[tuple[Stream, pd.Series[float]]]":
    """Each river and minor series with its local flow. A river that only gathers other water has none."""
    junctions = {getattr(asset, key, None) for asset in submission.assets for key in _INTO}
    for stream in (*submission.rivers, *submission.minor_series):
        if stream.flows or stream.id not in junctions or code_in(stream, "station"):
            yield stream, _flows_m3s(stream, submission)


def _place_stations(case: SddpCase, sites: Sites, own: dict[str, int]) -> None:
    derived: dict[int, SddpRow] = {}
    for site in sites.all:
        # The spill follows the natural course. Sites that share a station have one way out of it.
        below = site.spills_to or site.turbines_to
        row = derived.setdefault(
            site.station, SddpRow({"station": site.station, "name": site.name}, site.asset.where())
        )
        if below and below.station != site.station:
            row.values.setdefault("downstream_station", below.station)
    for river in sites.submission.rivers:
        if code := own.get(river.id):
            below = sites.reached_by(river.flows_to)
            natural = (
                derived[code].values if code in derived else {"downstream_station": below and below.station}
            )
            values = natural | {"name": river.name} | (river.sddp or {}) | {"station": code}
            if (given := code_in(river, "downstream_station")) is not None:
                values["downstream_station"] = given
            case.stations.setdefault(code, SddpRow(values, river.where()))
    case.stations |= {code: row for code, row in derived.items() if code not in case.stations}


def _flows_m3s(stream: Stream, submission: Submission) -> "pd.Series[float]":
    """A minor series is what its declared factors make of its principal."""
    if isinstance(stream, MinorSeries) and (factors := stream.declared.factors):
        principal = _flows_m3s(submission.get(River, stream.principal), submission)
        return principal * [factors[month - 1] for month in pd.DatetimeIndex(principal.index).month]
    if stream.flows is None:
        return pd.Series(index=pd.DatetimeIndex([]), dtype=float)
    frame = stream.flows.frame
    return pd.Series(frame["flow_m3s"].to_numpy(), pd.DatetimeIndex(frame["month"]), name="flow_m3s")


def _totals_m3s(
    local_m3s: "dict[int, list[pd.Series[float]]]", upstream: dict[int, list[int]]
) -> pd.DataFrame:
    records = [flows.index for parts in local_m3s.values() for flows in parts if not flows.empty]
    if not records:
        return pd.DataFrame()
    first, last = min(index.min() for index in records), max(index.max() for index in records)
    months = pd.date_range(first.replace(month=1), last.replace(month=12), freq="MS")
    recorded = np.where(months.isin(records[0].append(records[1:]).unique()), 0.0, np.nan)
    totals: dict[int, np.ndarray] = {}
    for code, above in upstream.items():
        own = (flows.reindex(months).to_numpy() for flows in local_m3s[code])
        totals[code] = sum([*own, *(totals[other] for other in above)], recorded)
    return pd.DataFrame({code: totals[code] for code in local_m3s}, months)
