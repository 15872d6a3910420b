"""A meter's hours within Annex 1's window."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Chain, Plant, tr
from compliance.core.chart import Chart, Guide, Series
from compliance.core.dates import DAY, MONTH
from compliance.language import fold, listed
from compliance.model.table import TableData
from compliance.problems import nearest

WINDOW_YEARS = 5  # Anexo 1 §2
SPIKE_RATIO = 1.5  # ours
ENOUGH_PCT = 95  # ours: the share of the window's days that speaks for all of it


def days_between(first: date, last: date) -> NDArray[np.datetime64]:
    return np.arange(np.datetime64(first), np.datetime64(last) + DAY)


def window(case: Case) -> tuple[date, date]:
    """Its first and last day."""
    year = case.submission.declared_on.year
    return date(year - WINDOW_YEARS, 12, 1), date(year, 11, 30)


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

    def __len__(self) -> int:
        return len(self.rows)

    def where(self, chosen: NDArray[np.bool_]) -> "Hours":
        return Hours(self.data, self.rows[chosen])

    def between(self, first: date, last: date) -> "Hours":
        days = self.start.astype("datetime64[D]")
        return self.where((days >= np.datetime64(first)) & (days <= np.datetime64(last)))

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
    """The asset's hours in the window. A meter that is missing, or is another's, ends the rule."""
    table = case.need(lambda: asset.metering)
    data, code = table.data, asset.meter_code
    if (data.resources or case.submission.metering_files) and not data.matched:
        name = table.select or case.need(lambda: asset.meter_code)
        case.source = asset.where("metering" if table.select else "meter_code")
        absent = tr("The metering files never name {name}.", name=name)
        case.not_evaluated(
            f"{absent} {nearest(name, data.resources)}".strip(),
            tr("Correct meter_code or select, or add the files that hold this resource."),
        )
    if code and data.matched and fold(code) not in map(fold, data.matched):
        remark = tr("The metering is that of {other}, not of {code}.", other=listed(data.matched), code=code)
        if fold(code) in map(fold, data.resources):
            case.source = asset.where("metering")
            case.not_evaluated(remark, tr("Remove select, or correct meter_code."))
        case.caveat("other_meter", remark)
    case.step(tr("Metering files"), listed(dict.fromkeys(reading.file for reading in data.readings), 12))
    if data.matched:
        case.step(tr("Resource"), listed(data.matched))
    first, last = window(case)
    case.step(tr("Window"), tr("{first} 00:00 to {last} 23:00", first=first, last=last))
    return Hours(data, np.arange(len(data.frame))).between(first, last)


def peaks_chart(asset: Plant | Chain, hours: Hours) -> Chart:
    months = hours.start.astype("datetime64[M]")
    every_month = np.arange(months.min(), months.max() + MONTH)
    peaks_mw = np.full(len(every_month), np.nan)
    np.fmax.at(peaks_mw, (months - months.min()).astype(int), hours.power_mw)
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
            Series(tr("Monthly peak"), every_month.astype("datetime64[D]"), peaks_mw, "points"),
            Series(
                tr("Highest hour: {hour}", hour=peak),
                np.array([peak.start], "datetime64[M]").astype("datetime64[D]"),
                [peak.power_mw],
                "highlight",
            ),
        ],
        [Guide(label, value_mw) for label, value_mw in lines.items() if value_mw is not None],
        caption=tr(
            "The highest hour in the window is {hour}, with {power} MW.", hour=peak, power=peak.power_mw
        ),
    )
