"""From readings to a table's rows: repeats and versions, quarter-hours to hours, days to months."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from compliance.core.dates import DAY, days_in
from compliance.language import listed, tr
from compliance.tables.log import first_few
from compliance.tables.part import Part
from compliance.tables.source import PER_VERSION
from compliance.tables.units import words

_FEWEST_IN_A_PATTERN = 12  # fewer readings may be evenly spaced by chance
_PLACE = ["part", "line", "cell"]
_OVER_A_DAY = re.compile(r"\b(dia|diari[ao]|day|daily|mes|mensual|month|monthly)\b|wh ?/ ?d\b")
_WORKING_HOURS = range(8, 23)  # a day's total is stamped at its close, and a chosen peak among these
_DIAL = re.compile(r"\b(lecturas?|register)\b")
_RISES_OF_A_REGISTER = 36  # no plant's output climbs for so long without once falling


def settle(frame: pd.DataFrame, key: str, parts: Sequence[Part]) -> pd.DataFrame:
    """One row for each key, in order: the latest version's. Repeats must agree, and are never added up."""
    keys = frame[key].to_numpy()
    if (keys[1:] > keys[:-1]).all():
        return frame
    frame = frame.iloc[np.lexsort((-frame["rank"].to_numpy(), keys))]
    keys, ranks = frame[key].to_numpy(), frame["rank"].to_numpy()
    values = frame.drop(columns=[key, "rank", *_PLACE]).to_numpy(dtype=float)
    new_key = np.append(True, keys[1:] != keys[:-1])
    new_version = new_key | np.append(True, ranks[1:] != ranks[:-1])
    index = np.arange(len(frame))
    first_of_key, first_of_version = (np.maximum.accumulate(index * new) for new in (new_key, new_version))
    # A row with no version cannot be ranked, so it must agree with the one that counts.
    rival = np.where(ranks == 0, first_of_key, first_of_version)
    differs = ~np.isclose(values, values[rival], rtol=1e-12, atol=0, equal_nan=True).all(axis=1)
    places = frame[_PLACE].to_numpy()
    for at in first_few(np.flatnonzero(differs)):
        (part, line, cell), (other, other_line, other_cell) = places[at], places[rival[at]]
        message = tr(
            "{key} already has a different value at {place}. Keep one.",
            key=_named(keys[at]),
            place=parts[other].log.origin.place(other_line, other_cell),
        )
        parts[part].log.fault(line, cell, message)
    for number in np.unique(places[~new_key, 0]):
        own = places[:, 0] == number
        if count := int((own & (rival != index)).sum()):
            parts[number].log.note(tr("Repeated values counted once: {count}.", count=count))
        replaced = own & (rival == index) & ~new_key
        same_version = ranks // PER_VERSION == ranks[first_of_key] // PER_VERSION
        if count := int((replaced & same_version).sum()):
            parts[number].log.note(tr("Values replaced by a later publication: {count}.", count=count))
        if count := int((replaced & ~same_version).sum()):
            message = tr(
                "Values replaced by a later settlement version: {count}. "
                "The order TX1, TX2, TXR, TXF, TX3… is this tool's assumption.",
                count=count,
            )
            parts[number].log.assume(message)
    return frame[new_key]


def to_hours(part: Part, parts: Sequence[Part]) -> pd.DataFrame:
    """Energy adds up over the hour. Power counts for the length of its step."""
    frame = part.frame
    _refuse_a_register(part)
    if not is_within_hours(part):
        _check_spacing(part)
        return frame
    frame = settle(frame, "time", parts)
    versions = frame["rank"] // PER_VERSION
    frame = frame[versions == versions.groupby(_seconds(frame) // 3600).transform("max")]
    seconds = _seconds(frame)
    steps, stray = _steps(seconds)
    message = tr("This time is neither on the hour nor in a regular series within the hour.")
    part.fault_in_time(frame["line"][stray], message)
    energy_kwh = frame["energy_kwh"].to_numpy()
    if is_power := part.units["energy_kwh"].measures == "power":
        energy_kwh = energy_kwh * steps / 3600
    hours, firsts = np.unique(seconds // 3600, return_index=True)
    part.log.note(
        tr("Readings of power within each hour were averaged.")
        if is_power
        else tr("Readings within each hour were added up.")
    )
    if count := int((np.add.reduceat(steps, firsts) < 3600).sum()):
        part.log.note(tr("Hours that lack some readings, and count only those given: {count}.", count=count))
    return frame.iloc[firsts].assign(
        time=(hours * 3600).astype("datetime64[s]"), energy_kwh=np.add.reduceat(energy_kwh, firsts).round(6)
    )


def is_within_hours(part: Part) -> bool:
    return bool((_seconds(part.frame) % 3600).any())


def as_energy(part: Part, parts: Sequence[Part]) -> pd.DataFrame:
    """A meter's readings at their own times, each as the energy of its step."""
    frame = settle(part.frame, "time", parts)
    if part.units["energy_kwh"].measures != "power":
        return frame
    return frame.assign(energy_kwh=frame["energy_kwh"] * _steps(_seconds(frame))[0] / 3600)


def _seconds(frame: pd.DataFrame) -> np.ndarray:
    return frame["time"].to_numpy().astype(np.int64)


def _steps(seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each reading's length, and whether it is a stray. A meter may change its step between days."""
    _, starts, day, counts = np.unique(
        seconds // 86_400, return_index=True, return_inverse=True, return_counts=True
    )
    steps = np.gcd(np.gcd.reduceat(seconds % 3600, starts), 3600)
    follows = np.append(np.diff(seconds) == steps[day][1:], False)
    regular = (
        (np.add.reduceat(follows.astype(int), starts) * 2 >= counts - 1) & (counts > 1) & (steps % 60 == 0)
    )
    if regular.any():  # a day of one reading takes the finest step of the others
        alone = (counts == 1) & (steps % steps[regular].min() == 0)
        steps, regular = np.where(alone, steps[regular].min(), steps), regular | alone
    return steps[day], ~regular[day] & (seconds % 3600 > 0)


def _check_spacing(part: Part) -> None:
    """Refuses readings over an hour apart. Taken for one hour's, their energy overstates capacity."""
    gaps_h = np.diff(np.sort(_seconds(part.frame))) // 3600
    gaps_h = gaps_h[gaps_h > 0]
    if part.frame.empty or (gaps_h == 1).any() or part.units["energy_kwh"].measures == "power":
        return
    step_h = int(np.gcd.reduce(gaps_h))
    hour = _seconds(part.frame)[0] // 3600 % 24
    is_coarse = 1 < step_h < 24 or (step_h == 24 and hour not in _WORKING_HOURS)
    # Totals of half a day would show as spikes.
    if part.source.preamble.declared["hourly_metering"] or (part.source.header.claims_hours and step_h >= 12):
        is_coarse = False
    if _OVER_A_DAY.search(words(part.source.match.main.text)):
        message = tr("The header speaks of days or months. Metering must be hourly.")
        part.log.fault(part.lines[0], part.columns[0], message)
    elif len(gaps_h) + 1 < _FEWEST_IN_A_PATTERN:
        return
    elif is_coarse and np.median(gaps_h) == step_h and not len(part.blank_times):
        message = tr("The readings come every {hours} hours. Metering must be hourly.", hours=step_h)
        cure = tr("If each is the energy of one hour, add the hours beside it.")
        part.log.fault(part.lines[0], part.columns[0], f"{message} {cure}")
    else:
        part.log.assume(tr("No two readings are an hour apart. Each was taken as the energy of one hour."))


def _refuse_a_register(part: Part) -> None:
    """Refuses values that never fall. They are a meter's running total, which would prove any capacity."""
    changes = np.diff(part.frame["energy_kwh"].to_numpy()[np.argsort(_seconds(part.frame), kind="stable")])
    enough = 2 if _DIAL.search(words(part.source.match.main.text)) else _RISES_OF_A_REGISTER
    if part.source.match.across is None and (changes >= 0).all() and (changes > 0).sum() >= enough:
        message = tr("The values never fall, like a meter's running total. Give the energy of each hour.")
        part.log.fault(part.lines[0], part.columns[0], message)


def to_days(part: Part, parts: Sequence[Part]) -> pd.DataFrame:
    """The mean of each day's flows."""
    if not (_seconds(part.frame) % 86_400).any():
        return part.frame
    frame = settle(part.frame, "time", parts)
    days, firsts, counts = np.unique(_seconds(frame) // 86_400, return_index=True, return_counts=True)
    if several := int((counts > 1).sum()):
        part.log.note(tr("Days with several readings, which were averaged: {count}.", count=several))
    means = np.add.reduceat(frame["flow_m3s"].to_numpy(), firsts) / counts
    return frame.iloc[firsts].assign(time=(days * 86_400).astype("datetime64[s]"), flow_m3s=means)


def as_months(part: Part, given: pd.DataFrame) -> pd.DataFrame:
    """Rows that each stand for a month, on whichever day they are dated."""
    frame = _at_month_start(given)
    if (np.diff(_seconds(frame)) > 0).all():  # no month comes twice
        return frame
    days = given["time"].groupby(frame["time"]).transform("first")
    is_first = given["time"] == days
    if not is_first.all():
        message = tr("This month already has a row. Give one value for each month.")
        part.fault_in_time(frame["line"][~is_first], message)
    return frame[is_first]


def at_month_ends(part: Part) -> pd.DataFrame:
    """Of daily levels, that of each month's last day. Monthly ones stay as they are."""
    days = part.times[~np.isnat(part.times)].astype("datetime64[D]")
    months = np.unique(days.astype("datetime64[M]"))
    if len(np.unique(days)) <= 2 * len(months):
        return part.frame
    given = part.frame["time"].to_numpy().astype("datetime64[D]")
    is_last = (given + DAY).astype("datetime64[M]") > given.astype("datetime64[M]")
    part.log.note(tr("Of the daily levels, that of each month's last day was taken."))
    if not is_last.any():
        part.fault_in_time(part.lines[:1], tr("No month has the level of its last day. Add those days."))
    elif len(lacking := np.setdiff1d(months, given[is_last].astype("datetime64[M]"))):
        part.log.note(tr("Months left out for lacking their last day: {months}.", months=listed(lacking)))
    return part.frame[is_last]


def is_monthly(part: Part) -> bool:
    """Whether its dates stand for months: one to a month, on the same day or at the month's end."""
    if part.monthly:
        return True
    days = np.unique(part.times[~np.isnat(part.times)].astype("datetime64[D]"))
    months = days.astype("datetime64[M]")
    if (days == months).all() and len(days) > 0:
        return True
    one_each = len(np.unique(months)) == len(days) > 1
    return bool(
        one_each
        and (len(np.unique(days - months)) == 1 or ((days + DAY).astype("datetime64[M]") > months).all())
    )


def _at_month_start(frame: pd.DataFrame) -> pd.DataFrame:
    times = frame["time"].to_numpy()
    starts = times.astype("datetime64[M]").astype("datetime64[s]")
    return frame if np.array_equal(times, starts) else frame.assign(time=starts)


def to_months(daily: pd.DataFrame, parts: Sequence[Part]) -> pd.DataFrame:
    """Mean flows. A month with fewer than half its days is a gap."""
    months, firsts, counts = np.unique(
        daily["time"].to_numpy().astype("datetime64[M]"), return_index=True, return_counts=True
    )
    lengths = days_in(months).astype(int)
    frame = _at_month_start(daily.iloc[firsts])
    frame = frame.assign(flow_m3s=daily["flow_m3s"].groupby(np.repeat(firsts, counts)).mean().to_numpy())
    enough = counts * 2 >= lengths
    for number in np.unique(frame["part"]):
        log, own = parts[number].log, frame["part"].to_numpy() == number
        log.note(tr("Daily values were averaged to months."))
        if (partial := own & enough & (counts < lengths)).any():
            log.note(
                tr("Months averaged over the days that they have: {months}.", months=listed(months[partial]))
            )
        if (own & ~enough).any():
            log.note(
                tr(
                    "Months left out for having under half their days: {months}.",
                    months=listed(months[own & ~enough]),
                )
            )
    if len(daily) and not enough.any():
        part, line, cell = daily[_PLACE].to_numpy()[0]
        parts[part].log.fault(
            line, cell, tr("No month has even half of its days. Give more days, or monthly means.")
        )
    return frame.iloc[np.flatnonzero(enough)]


def _named(key: np.generic) -> object:
    if isinstance(key, np.datetime64):
        return str(key.astype("datetime64[m]")).replace("T", " ").removesuffix(" 00:00")
    return key.item()
