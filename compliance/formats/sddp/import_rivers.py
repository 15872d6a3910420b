"""Stations into rivers. SDDP holds total natural flows; a river holds what joins at its own reach."""

from collections.abc import Sequence

import pandas as pd

from compliance.core.notes import Notes
from compliance.formats.imported import Ids, located
from compliance.formats.sddp.case import SddpCase
from compliance.language import tr
from compliance.model.base import Located


def local_flows_m3s(case: SddpCase) -> pd.DataFrame:
    """Each station's total less those just upstream. It is missing where any of them is."""
    totals = case.total_flows_m3s.reindex(columns=list(case.stations))
    local = {
        code: totals[code] - totals[above].sum(axis=1, skipna=False) if above else totals[code]
        for code, above in case.upstream().items()
    }
    return pd.DataFrame(local).round(7) + 0.0


def rivers(
    case: SddpCase, local_m3s: pd.DataFrame, inlets: dict[int, str], ids: Ids, notes: Notes
) -> tuple[list[Located], dict[str, pd.DataFrame]]:
    """`inlets` names the asset that each station feeds."""
    names = {code: station.values["name"] for code, station in case.stations.items()}
    id_of = {
        code: ids.new(name or f"station {code}", "river", f"river_{code}") for code, name in names.items()
    }
    blocks, tables = [], {}
    for code, station in case.stations.items():
        id, values = id_of[code], station.values
        flows = local_m3s[code].dropna()
        file = "" if flows.empty else f"flows/{id}_flows.csv"
        if file:
            tables[file] = pd.DataFrame({"month": flows.index, "flow_m3s": flows.to_numpy()})
        target = inlets.get(code) or id_of.get(values["downstream_station"])
        if values["no_local_flow"] == "*":
            target = None
            notes.add(tr("A station marked * gives SDDP no local flow, so its river feeds nothing."), id)
        elif code not in inlets:
            notes.add(tr("No plant uses the station, so its river runs on to the next one, if any."), id)
        if code not in case.total_flows_m3s or case.total_flows_m3s[code].count() > len(flows):
            remark = tr("Months that the station or one just above it lacks have no local flow.")
            notes.add(remark, id)
        if (flows < 0).any():
            notes.add(
                tr("Local flow, a station's total less those above it, is negative in some months."), id
            )
        sddp = {key: value for key, value in values.items() if key not in ("number", "name")}
        sddp["downstream_station"] = sddp["downstream_station"] or 0
        block = {"id": id, "name": names[code], "flows": file, "flows_to": target}
        blocks.append(located(station.place, block | {"sddp": located(station.place, sddp)}))
    if strays := [code for code in case.total_flows_m3s if code not in case.stations]:
        remark = tr("Flows were left out for stations that htopol.dat does not place.")
        notes.add(remark, *strays)
    return blocks, tables


def whole_years(local_m3s: pd.DataFrame) -> dict[str, str]:
    """The longest run of calendar years in which every station has a flow, as `simulation` settings."""
    complete = pd.DatetimeIndex(local_m3s.dropna(axis=1, how="all").dropna().index)
    counts = pd.Series(complete.year).value_counts()
    years: Sequence[int] = sorted(counts.index[counts == 12]) if local_m3s.count().any() else []
    runs: dict[int, list[int]] = {}
    for index, year in enumerate(years):
        runs.setdefault(year - index, []).append(year)
    longest = max(runs.values(), key=len, default=[])
    return {"start": f"{longest[0]}-01", "end": f"{longest[-1]}-12"} if longest else {}
