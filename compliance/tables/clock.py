"""The time of each row of a table, from whichever columns give it."""

import re

import numpy as np
import pandas as pd

from compliance.language import later, tr
from compliance.problems import InputError
from compliance.tables.grid import Objects, Positions
from compliance.tables.layout import Layout, Wanted
from compliance.tables.log import Log, shown
from compliance.tables.times import (
    COLOMBIA_UTC_MINUTES,
    FIRST_YEAR,
    LAST_YEAR,
    Instants,
    Times,
    UndecidedOrder,
    minutes_of,
    parse_times,
)

DAILY = later("These dates have no hours. Metering must be hourly, not daily.")
_NOT_A_TIME = np.datetime64("NaT", "s")


class Clock:
    """`values` holds each row's time, or NaT. `texts` holds what was written, for messages."""

    def __init__(self, keys: dict[str, Objects], layout: Layout, wanted: Wanted, lines: Positions, log: Log):
        self.layout, self.lines, self.log = layout, lines, log
        self.role = "year" if layout.name == "year_by_month" else "time" if "time" in keys else "month"
        self.column = layout.roles[self.role]
        self.texts = keys[self.role]
        self.monthly = self.role == "year"
        if self.role == "year":
            self.values = self._years()
            return
        if (
            self.role == "month"
            and "year" in keys
            and not any(re.search(r"\d{4}", t) for t in self.texts[:5])
        ):
            parts = zip(*(keys[role] for role in ("year", "month", "day") if role in keys), strict=True)
            self.texts = np.array(["-".join(map(str.strip, part)) for part in parts], dtype=object)
        times = self._parse(wanted)
        self.values = times.values
        known = ~np.isnat(self.values)
        if wanted.kind == "metering":
            self._require(times.has_day | ~known, tr("This is a month. Metering needs the day and the hour."))
            self._to_hours(times, keys.get("hour"))
            return
        self.values = (self.values - times.at_24.astype("timedelta64[D]")).astype("datetime64[D]")
        self.monthly = not times.has_day[known].any()
        if not self.monthly and wanted.time == "date" and wanted.kind != "flows_as_given":
            self._require(times.has_day | ~known, tr("This is a month. Give the day too."))
        elif not self.monthly and not times.has_day[known].all():
            self.monthly = bool((self.values == self.values.astype("datetime64[M]"))[known].all())
            self._require(times.has_day | ~known | self.monthly, tr("This is a month. Give the day too."))
        elif self.monthly and wanted.kind == "daily_volumes":
            self._require(~known, tr("This is a month. Give the day too."))

    def _stop(self, position: int, message: str) -> InputError:
        return InputError.at(self.log.origin.place(self.lines[position], self.column), message)

    def _require(self, holds: np.ndarray, message: str) -> None:
        if not holds.all():
            raise self._stop(int(holds.argmin()), message)

    def _parse(self, wanted: Wanted) -> Times:
        try:
            times = parse_times(
                self.texts,
                wanted.date_order,
                self.role == "month" or wanted.kind in ("energy", "recorded_levels"),
            )
        except UndecidedOrder as doubt:
            message = tr(
                'Nothing shows whether the day or the month comes first in "{text}". '
                "Set date_order to dmy or mdy.",
                text=shown(self.texts[doubt.position]),
            )
            raise self._stop(doubt.position, message) from None
        if times.half_converted:
            message = tr(
                "Only the dates up to the 12th are stored as dates, so Excel may have swapped "
                "their day and month. Check them, then set date_order."
            )
            raise self._stop(0, message)
        if times.order:
            self.log.note(
                tr("Dates have the day first.") if times.order == "dmy" else tr("Dates have the month first.")
            )
        if times.short_years:
            years = set((times.values.astype("datetime64[Y]").astype(int) + 1970).tolist())
            if {1930, 2029} <= years:
                raise self._stop(0, tr("The century is not clear. Write years with four digits."))
            self.log.note(tr("Years of two digits were read as 1930 to 2029."))
        if times.serials:
            self.log.note(tr("Numbers in the date column were read as Excel's dates."))
        return times

    def _years(self) -> Instants:
        """A year that starts in another month must be written as 1990-91, or it could be either."""
        spans = max(self.layout.across) > 11
        values = np.full(len(self.texts), _NOT_A_TIME)
        for at, text in enumerate(self.texts):
            match = re.fullmatch(
                r"\s*(\d)[., ]?(\d{3})(?:[.,]0+)?(?: ?[-/] ?(?:\d\d)?(\d\d))?\s*\*?", text, re.ASCII
            )
            if match and FIRST_YEAR <= (year := int(match[1] + match[2])) <= LAST_YEAR:
                if spans and not match[3]:
                    raise self._stop(
                        at, tr("The months do not start in January. Write each year as 1990-91.")
                    )
                if not match[3] or (spans and int(match[3]) == (year + 1) % 100):
                    values[at] = np.datetime64(str(year))
        return values

    def _to_hours(self, times: Times, hours: Objects | None) -> None:
        """Local time at the start of each reading."""
        days = self.values.astype("datetime64[D]")
        known = ~np.isnat(self.values)
        at_24, midnight = times.at_24, (self.values == days) | ~known
        if self.layout.across:
            self._require(midnight, tr("With hours across the columns, give only the day here."))
            if self.layout.ends and self.layout.name != "xm_api":
                self.log.note(tr("Times run up to hour 24, so each marks the end of its period."))
            return
        if hours is not None and midnight.all():
            at_24 = self._add_hours(hours)
        elif not times.has_clock:
            self._require(~known, tr(DAILY))
        seconds = self.values.astype(np.int64) % 60  # a spreadsheet's rounding may leave one over
        self.values = self.values + np.select([seconds == 59, seconds == 1], [1, -1])
        self._start_at_period(at_24)
        shift = times.zone_shift
        header = " ".join(
            self.layout.headers[at].text for role, at in self.layout.roles.items() if role in ("time", "hour")
        )
        if zone := re.search(r"(?:utc|gmt) ?([+-]\d\d?)?", header.lower().replace("−", "-")):
            shift = np.where(
                times.zoned, shift, np.timedelta64(COLOMBIA_UTC_MINUTES - 60 * int(zone[1] or 0), "m")
            )
        if shift.any():
            self.values = self.values + shift
            self.log.note(tr("Times in another zone were changed to Colombia's, UTC-5."))
        local = self.values[known]
        only_midnights = (local == local.astype("datetime64[D]")).all() and len(np.unique(local)) > 2
        if only_midnights and not self.layout.claims_hours:
            self._require(~known, tr(DAILY))

    def _add_hours(self, hours: Objects) -> np.ndarray:
        codes, labels = pd.factorize(hours)
        minutes = np.array([-1 if (m := minutes_of(label)) is None else m for label in labels], int)[codes]
        minutes[np.isnat(self.values)] = -1
        closes_day = np.append(False, (minutes[:-1] >= 23 * 60) & (self.values[:-1] == self.values[1:]))
        if closes_day[minutes == 0].all() and (minutes == 60).any():  # a sheet shows 24:00 as 00:00
            minutes[minutes == 0] = 1440
        self.values = np.where(minutes < 0, _NOT_A_TIME, self.values + minutes.astype("timedelta64[m]"))
        self.texts = self.texts + " " + hours
        if (
            (minutes > 0).any()
            and not np.isin(minutes, (0, 1440)).any()
            and not any(":" in label for label in labels)
        ):
            message = tr(
                "Nothing shows whether hours count from 0 or from 1. Write each hour's start, as 07:00."
            )
            raise self._stop(int(minutes.argmax()), message)
        return np.asarray(minutes == 1440)

    def _start_at_period(self, at_24: np.ndarray) -> None:
        known = ~np.isnat(self.values)
        if not known.any():
            return
        minutes = self.values.astype("datetime64[m]").astype(np.int64)
        step = int(np.gcd.reduce(minutes[known] % 60, initial=60))
        if at_24.any():
            message = tr("Both hour 0 and hour 24 appear. Use 0 to 23, or 1 to 24.")
            self._require(~known | at_24 | (minutes % 1440 > 0), message)
            self.log.note(tr("Times run up to hour 24, so each marks the end of its period."))
        elif step < 60 and minutes[known].min() % 1440 == step and minutes[known].max() % 1440 == 0:
            self.log.note(
                tr("Times start just after midnight and end on it, so each marks the end of its period.")
            )
        else:
            return
        days = (minutes - 1) // 1440
        steps = (
            pd.Series(minutes % 60)[known]
            .groupby(days[known])
            .transform(lambda m: np.gcd.reduce(m, initial=60))
        )
        self.values[known] -= steps.to_numpy().astype("timedelta64[m]")
