"""The time of each row of a table, from whichever columns give it."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from compliance.language import later, tr
from compliance.problems import InputError
from compliance.tables.grid import Objects, Positions
from compliance.tables.header_row import Match
from compliance.tables.log import Log, shown
from compliance.tables.stamps import Edge, Stamps, edge_in_header, edge_in_titles, edge_shown, starts_of
from compliance.tables.times import (
    COLOMBIA_UTC_MINUTES,
    Instants,
    Times,
    UndecidedOrder,
    minutes_of,
    parse_times,
)

DAILY = later("These dates have no hours. Metering must be hourly, not daily.")
_INTERVALS_MEASURED = 5_000
_RANGE = re.compile(  # only a start with minutes may have a date, and so may its end
    r"(?P<start>(?P<clock>.*?\d:\d\d(?::\d\d)?)|\d\d?)(?P<to> ?[-–] ?| a | to )"
    r"(?P<end>(?(clock)(?:\S+[ T])?)\d\d?(?::\d\d){0,2}) *"
)
_ZONED = re.compile(r".*(T\d\d:\d\d|:\d\d:\d\d)-\d\d(:\d\d)? *")
_NOT_A_TIME = np.datetime64("NaT", "s")


def spread(starts: Instants, across: Objects) -> Instants:
    """The time of each cell of a grid's rows. NaT for a day that its month lacks."""
    step = np.datetime_data(across.dtype)[0]
    months = starts.astype("datetime64[M]")[:, None]
    if step == "M":
        months, times = months + across, months + across + (starts[:, None] - months)
    else:
        times = starts[:, None] + across
    return np.where((times.astype("datetime64[M]") == months) | (step == "m"), times, _NOT_A_TIME).reshape(-1)


def _whole(texts: Objects) -> Objects:
    """Whole numbers in plain digits. pandas writes a year as 2019.0, and a spreadsheet may show 2.019."""
    codes, distinct = pd.factorize(texts)
    plain = [re.sub(r"(?<=^[12])[., ](?=\d{3}$)|[.,]0$", "", text.strip()) for text in distinct]
    return np.array(plain, dtype=object)[codes]


def _split_ranges(texts: Objects) -> tuple[Objects, Objects] | None:
    """The starts and the ends of a column of "13/02/2023 00:00 - 00:15", or of "7-8". None for any other."""
    if not any(_RANGE.fullmatch(text[:80]) and not _ZONED.fullmatch(text[:80]) for text in texts[:3]):
        return None
    found = [_RANGE.fullmatch(text[:80]) for text in texts]
    ends = [each["end"] for each in found if each]
    # 2023-02-13 04:00-05:00 may give a zone. Ends keep changing, and a place has two zones at most.
    ends_vary = len(set(ends)) > 2 or len(set(ends)) == len(ends) > 1
    may_be_zones = all(each["to"] == "-" and len(each["start"]) > 8 for each in found if each)
    if may_be_zones and not ends_vary:
        return None
    starts = [each["start"] if each else text for each, text in zip(found, texts, strict=True)]
    return np.array(starts, dtype=object), np.array([each["end"] if each else "" for each in found], object)


class Clock:
    """`values` holds each row's time, or NaT. `texts` holds what was written, for messages."""

    roles: tuple[str, ...] = ("time", "month")  # the first that the table has holds the texts

    def __init__(self, keys: dict[str, Objects], match: Match, lines: Positions, log: Log) -> None:
        self.keys, self.match, self.lines, self.log = keys, match, lines, log
        self.role = next(role for role in self.roles if role in keys)
        self.column, self.texts, self.monthly = match.roles[self.role], keys[self.role], False
        self.is_range = False
        self.stamps = Stamps.SETTLED
        self.no_such_day = np.zeros(len(lines), bool)
        self.values = self.read()

    def read(self) -> Instants:
        keys, kind = self.keys, self.match.header.wanted.kind
        if (
            self.role == "month"
            and "year" in keys
            and not any(re.search(r"\d{4}", t) for t in self.texts[:5])
        ):
            parts = zip(
                *(_whole(keys[role]) for role in ("year", "month", "day") if role in keys), strict=True
            )
            self.texts = np.array(list(map("-".join, parts)), dtype=object)
        if kind.is_metering:
            self.texts = self._starts(self.texts)
        times = self._parse()
        self.values, self.no_such_day = times.values, times.no_such_day
        known = ~np.isnat(self.values)
        if kind.is_metering:
            self._require(times.has_day | ~known, tr("This is a month. Metering needs the day and the hour."))
            self._to_hours(times, keys.get("hour"))
            return self.values
        days = (self.values - times.at_24.astype("timedelta64[D]")).astype("datetime64[D]")
        self.monthly = not times.has_day[known].any()
        if (kind.time == "month" or kind.is_flows) and not times.has_day[known].all():
            self.monthly = bool((days == days.astype("datetime64[M]"))[known].all())
        is_grid = self.match.across is not None
        months_will_do = self.monthly and (self.match.header.wanted.name != "daily_volumes" or is_grid)
        self._require(times.has_day | ~known | months_will_do, tr("This is a month. Give the day too."))
        return np.asarray(days + self._time_of_day(days) if kind.is_flows and not is_grid else days)

    def _starts(self, texts: Objects) -> Objects:
        """A cell that gives a whole interval is read as a column of starts and one of ends."""
        if not (ranges := _split_ranges(texts)):
            return texts
        self.is_range, self.keys = True, self.keys | {"end": ranges[1]}
        return ranges[0]

    def _time_of_day(self, days: Instants) -> Objects:
        """A gauge may be read several times a day. Hour 24 stays within its day."""
        seconds = np.where(np.isnat(days), 0, (self.values - days).astype(np.int64))
        if "hour" in self.keys and not seconds.any():
            codes, labels = pd.factorize(self.keys["hour"])
            seconds = 60 * np.array([minutes_of(label) or 0 for label in labels], np.int64)[codes]
        return np.minimum(seconds, 86_399).astype("timedelta64[s]")

    def complaint(self, text: str) -> str:
        """About a row whose time could not be read."""
        return tr(
            '"{text}" is not a valid date. Write it as 2024-12-31, 2024-12-31 18:00 or 2024-12.',
            text=shown(text),
        )

    def stop(self, position: int, message: str) -> InputError:
        return InputError.at(self.log.origin.place(self.lines[position], self.column), message)

    def _require(self, holds: np.ndarray, message: str) -> None:
        if not holds.all():
            raise self.stop(int(holds.argmin()), message)

    def _parse(self) -> Times:
        wanted = self.match.header.wanted
        monthly = self.role == "month" or (wanted.kind.time == "month" and not wanted.kind.is_flows)
        try:
            times = parse_times(
                self.texts,
                wanted.date_order or self.match.date_order or self.match.header.preamble.date_order,
                monthly or self.match.monthly,
                self.match.header.grid.epoch_1904,
            )
        except UndecidedOrder as doubt:
            message = tr(
                'Nothing shows whether the day or the month comes first in "{text}". '
                "Set date_order to dmy or mdy.",
                text=shown(self.texts[doubt.position]),
            )
            raise self.stop(doubt.position, message) from None
        if times.half_converted:
            message = tr(
                "Only the dates up to the 12th are stored as dates, so Excel may have swapped "
                "their day and month. Check them, then set date_order."
            )
            raise self.stop(0, message)
        if times.order:
            self.log.note(
                tr("Dates have the day first.") if times.order == "dmy" else tr("Dates have the month first.")
            )
        if times.short_years:
            years = set((times.values.astype("datetime64[Y]").astype(int) + 1970).tolist())
            if {1930, 2029} <= years:
                raise self.stop(0, tr("The century is not clear. Write years with four digits."))
            self.log.note(tr("Years of two digits were read as 1930 to 2029."))
        if times.serials:
            self.log.note(tr("Numbers in the date column were read as Excel's dates."))
        return times

    def _to_hours(self, times: Times, hours: Objects | None) -> None:
        """Local time at the start of each reading."""
        days = self.values.astype("datetime64[D]")
        known = ~np.isnat(self.values)
        at_24, midnight = times.at_24, (self.values == days) | ~known
        if self.match.across is not None:
            self._require(midnight, tr("With hours across the columns, give only the day here."))
            return
        column = self.column
        if hours is not None and midnight.all():
            at_24, column = self._add_hours(self._starts(hours)), self.match.roles["hour"]
            self.is_range |= any(re.search(r"\d ?[-a] ?\d", label) for label in hours[:1])  # as "H1-2"
        elif not times.has_clock:
            self._require(~known, tr(DAILY))
        self._to_minutes()
        self._check_lengths(times.order)
        said = "start" if self.is_range else edge_in_header(self.match.header.cells[column].text)
        self._start_at_period(at_24, said or edge_in_titles(self.match.header.preamble.titles))
        self._to_local(times)
        local = self.values[known]
        only_midnights = (local == local.astype("datetime64[D]")).all() and len(np.unique(local)) > 2
        if only_midnights and not self.match.header.claims_hours:
            self._require(~known, tr(DAILY))

    def _to_minutes(self) -> None:
        """Rounds the times to whole minutes, unless the readings are only seconds apart."""
        seconds = np.where(np.isnat(self.values), 0, self.values.astype(np.int64))
        apart = np.abs(np.diff(seconds))
        if not ((apart >= 5) & (apart <= 30)).any():
            self.values = self.values + (30 - (seconds + 30) % 60)

    def _check_lengths(self, order: str | None) -> None:
        """Refuses intervals of over an hour. Taken for one hour's, their energy overstates capacity."""
        texts = self.keys.get("end", self.texts[:0])[:_INTERVALS_MEASURED]
        starts = self.values[: len(texts)].astype("datetime64[m]")
        if len(set(texts)) < min(len(texts), 2) or not len(texts):  # the end of the whole file
            return
        with suppress(UndecidedOrder):
            ends = parse_times(texts, order, monthly=False, epoch_1904=self.match.header.grid.epoch_1904)
            lengths = ends.values.astype("datetime64[m]") - starts
            if not ends.has_clock:
                clocks = np.array([minutes_of(text) for text in texts], "timedelta64[m]")
                lengths = (starts.astype("datetime64[D]") + clocks - starts) % np.timedelta64(1440, "m")
            message = tr("This interval lasts over an hour. Metering must be hourly.")
            self._require(~(lengths > np.timedelta64(60, "m")), message)

    def _to_local(self, times: Times) -> None:
        shift = times.zone_shift
        header = " ".join(
            self.match.header.cells[at].text
            for role, at in self.match.roles.items()
            if role in ("time", "hour")
        )
        if zone := re.search(r"(?:utc|gmt) ?([+-]\d\d?)?", header.lower().replace("−", "-")):
            shift = np.where(
                times.zoned, shift, np.timedelta64(COLOMBIA_UTC_MINUTES - 60 * int(zone[1] or 0), "m")
            )
        if shift.any():
            self.values = self.values + shift
            self.log.note(tr("Times in another zone were changed to Colombia's, UTC-5."))

    def _add_hours(self, hours: Objects) -> np.ndarray:
        codes, labels = pd.factorize(hours)
        minutes = np.array([-1 if (m := minutes_of(label)) is None else m for label in labels], int)[codes]
        minutes[np.isnat(self.values)] = -1
        closes_day = np.append(False, (minutes[:-1] >= 23 * 60) & (self.values[:-1] == self.values[1:]))
        if closes_day[minutes == 0].all() and (minutes == 60).any():  # a sheet shows 24:00 as 00:00
            minutes[minutes == 0] = 1440
        if not np.isnat(self.values).any():  # then the hours are at fault, if anything is
            self.column = self.match.roles["hour"]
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
            raise self.stop(int(minutes.argmax()), message)
        return np.asarray(minutes == 1440)

    def _start_at_period(self, at_24: np.ndarray, said: Edge | None) -> None:
        known = ~np.isnat(self.values)
        if not known.any():
            return
        shown = edge_shown(self.values[known])
        if at_24.any():
            message = tr("Both hour 0 and hour 24 appear. Use 0 to 23, or 1 to 24.")
            self._require(~known | at_24 | (self.values > self.values.astype("datetime64[D]")), message)
            self.log.note(tr("Times run up to hour 24, so each marks the end of its period."))
        elif said == "end":
            self.log.note(tr("The file says that each time marks the end of its period."))
        elif not said and shown == "end":
            self.log.note(
                tr("Times start just after midnight and end on it, so each marks the end of its period.")
            )
        else:
            self.stamps = Stamps.SETTLED if said else Stamps.LIKE_STARTS if shown else Stamps.UNKNOWN
            return
        self.values[known] = starts_of(self.values[known])
