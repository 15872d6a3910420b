"""A meter's hours within Annex 1's window."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance import Case, Chain, Plant, tr
from compliance.kit import DAY, Chart, Guide, Series, TableData, fold, listed, meters, nearest


def days_between(first: date, last: date) -> NDArray[np.datetime64]:
    return np.arange(np.datetime64(first), np.datetime64(last) + DAY)


def window(case: Case) -> tuple[date, date]:
    """Its first and last day. It ends early for a declaration made before 30 November."""
    today = case.submission.declared_on
    return date(today.year - int(case.parameters["window_years"]), 12, 1), min(
        date(today.year, 11, 30), today
    )


@dataclass(frozen=True)
class Hours:
    """Some of a meter's rows."""

    data: TableData
    rows: NDArray[np.intp]

    @property
    def start(self) -> NDArray[np.datetime64]:
        return np.asarray(self.data.frame["timestamp"])[self.rows]

    @property
    def power_mw(self) -> NDArray[np.float64]:
        return np.asarray(self.data.frame["energy_kwh"], dtype=float)[self.rows] / 1000

    @property
    def frame(self) -> pd.DataFrame:
        return self.data.frame.iloc[self.rows]

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, chosen: NDArray[np.bool_]) -> "Hours":
        return Hours(self.data, self.rows[chosen])

    def between(self, first: date, last: date) -> "Hours":
        days = self.start.astype("datetime64[D]")
        return self.where((days >= np.datetime64(first)) & (days <= np.datetime64(last)))

    def on(self, days: NDArray[np.datetime64]) -> "Hours":
        return self.where(np.isin(self.start.astype("datetime64[D]"), days))

    def peak(self) -> "Hour":
        """The highest; of equals, the earliest."""
        index = int(self.power_mw.argmax())
        place = self.data.where(int(self.rows[index]))
        return Hour(self.start[index], float(self.power_mw[index]), place)


@dataclass(frozen=True)
class Hour:
    start: np.datetime64
    power_mw: float
    place: str

    def __str__(self) -> str:
        return str(self.start.astype("datetime64[m]")).replace("T", " ")


def own_hours(asset: Plant | Chain, case: Case) -> Hours:
    """Its hours from the window's start to the declaration. A missing meter, or another's, ends the rule."""
    table = case.need(lambda: asset.metering)
    data = table.data
    if data.not_metering and not len(data.frame):
        case.not_evaluated(
            " ".join(data.not_metering),
            tr("Give the metered generation, which XM publishes as Generación Real."),
            at=asset.where("metering"),
        )
    for remark in data.not_metering:
        case.step(tr("Not used"), remark)
    if (data.resources or case.submission.metering_files) and not data.matched:
        name = table.select or case.need(lambda: asset.meter_code)
        absent = tr("The metering files never name {name}.", name=name)
        case.not_evaluated(
            f"{absent} {nearest(name, data.resources)}".strip(),
            tr("Correct meter_code or select, or add the files that hold this resource."),
            at=asset.where("metering" if table.select else "meter_code"),
        )
    _question_the_meter(asset, data, case)
    case.step(tr("Metering files"), listed(dict.fromkeys(reading.file for reading in data.readings), 12))
    if data.matched:
        case.step(tr("Resource"), listed(data.matched))
    first, last = window(case)
    case.step(tr("Window"), tr("{first} 00:00 to {last} 23:00", first=first, last=last))
    return hours_to_date(data, case)


def hours_to_date(data: TableData, case: Case) -> Hours:
    return Hours(data, np.arange(len(data.frame))).between(window(case)[0], case.submission.declared_on)


def _question_the_meter(asset: Plant | Chain, data: TableData, case: Case) -> None:
    """The resource that was read may not be the one with the asset's code, or with its name."""
    code, read = asset.meter_code, listed(data.matched)
    elsewhere = [] if meters.namesakes(asset, data.matched) else meters.namesakes(asset, data.resources)
    if code and data.matched and fold(code) not in map(fold, data.matched):
        remark = tr("The metering is that of {other}, not of {code}.", other=read, code=code)
        contradicted = bool(elsewhere) or fold(code) in map(fold, data.resources)
    elif elsewhere:
        remark = tr(
            "The metering is that of {other}, but the files also have {name}.", other=read, name=elsewhere[0]
        )
        contradicted = len(data.matched) > 1  # a code alone may be that very resource's
    else:
        return
    remedy = tr("Correct meter_code or select, or have an auditor confirm the meter.")
    place = asset.where("metering" if asset.metering and asset.metering.select else "meter_code")
    facts = (code, asset.name, sorted(data.matched), asset.declared.net_capacity_mw, data.frame)
    doubt = remark if contradicted else ""
    if not case.claim("other_meter", remark, facts=facts, doubt=doubt, remedy=remedy, at=place):
        case.not_evaluated(remark, tr("Give this plant's own metering."), at=place)


def peaks_chart(asset: Plant | Chain, hours: Hours) -> Chart:
    months = hours.start.astype("datetime64[M]")
    peaks = pd.Series(hours.power_mw).groupby(months.astype(np.int64)).idxmax().to_numpy()
    peak = hours.peak()
    lines = {
        tr("Declared"): asset.declared.net_capacity_mw,
        tr("Connection contract"): asset.connection_contract_mw,
    }
    return Chart(
        tr("Highest metered hour of each month"),
        tr("Month"),
        "MW",
        [
            Series(tr("Monthly peak"), hours.start[peaks], hours.power_mw[peaks], "points"),
            Series(
                tr("Highest hour: {hour}", hour=peak),
                np.array([peak.start]),
                [peak.power_mw],
                "highlight",
            ),
        ],
        [Guide(label, value_mw) for label, value_mw in lines.items() if value_mw is not None],
        caption=tr(
            "The highest hour in the window is {hour}, with {power} MW.", hour=peak, power=peak.power_mw
        ),
    )
