"""One validated table out of the parts that its files give."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.language import tr
from compliance.model.table import Table, TableData
from compliance.problems import InputError, Problem
from compliance.tables.kinds import Wanted
from compliance.tables.log import Origin, shown
from compliance.tables.lookalikes import not_metering
from compliance.tables.numbers import undecided
from compliance.tables.part import MAX_VALUES, Part
from compliance.tables.selection import Choice
from compliance.tables.series import as_months, is_monthly, settle, to_days, to_hours, to_months
from compliance.tables.surveys import merge_rounded_levels, refuse_increments


@dataclass(frozen=True)
class Places:
    """Each row's place. A class and not a closure, so that it can be pickled."""

    origins: tuple[Origin, ...]
    cells: NDArray[np.int32]

    def __call__(self, row: int) -> str:
        part, line, cell = self.cells[row].tolist()
        return self.origins[int(part)].place(line, cell)


def assemble(
    parts: Sequence[Part], wanted: Wanted, table: Table, place: str, choice: Choice, names: tuple[str, ...]
) -> TableData:
    if sum(len(part.rows) * len(part.columns) for part in parts) > MAX_VALUES:
        message = tr(
            "The table has over {limit} million values. Leave out what is not needed.",
            limit=MAX_VALUES // 10**6,
        )
        raise InputError.at(place, message)
    problems: list[Problem] = []
    for part in parts:
        try:
            if len(part.rows):
                part.read(table)
        except InputError as error:
            problems += error.problems
    if any(part.mark == "," for part in parts):  # then 38.500 in another of the files may well be thousands
        guessed = (part for part in parts if part.assumed and part.mark == ".")
        problems += [Problem(str(part.log.origin), undecided(part.assumed)) for part in guessed]
    rows, time, days = _rows([part for part in parts if len(part.frame)], parts, wanted)
    rows = rows.reset_index(drop=True)
    if time:
        rows[time] = rows["time"].astype("datetime64[us]")
    frame = rows[[name for name in (time, *wanted.kind.names[bool(time) :]) if name in rows]]
    places = _places(rows, parts)
    if wanted.kind.is_survey:
        refuse_increments(rows, parts)
    spoilt = problems or any(part.log.problems for part in parts)
    for row, column, message in wanted.kind.faults(frame) if len(frame) > bool(spoilt) else ():
        number, line, cell = places.cells[row].tolist()
        columns = parts[number].source.match.columns.get(column, [])
        parts[number].log.fault(line, columns[0] if len(columns) == 1 else cell, message)
    if problems := [problem for part in parts for problem in part.log.problems] + problems:
        raise InputError(problems)
    lookalikes = tuple(found for part in parts for found in part.source.lookalikes)
    if frame.empty and not (wanted.kind.is_metering and (names or lookalikes or not parts)):
        raise InputError.at(parts[0].log.origin, tr("The table has no values. Fill it in, or leave it out."))
    selected = " ".join(choice.matched[:2]) or None
    above = (part.source.preamble.titles for part in parts if not part.source.holds)
    titles = tuple(dict.fromkeys(shown(title, 200) for titles in above for title in titles[:12]))
    if not wanted.kind.is_metering:
        readings, daily = tuple(part.reading(selected) for part in parts), None
        if days is not None:
            flows = pd.DataFrame(
                {"date": days["time"].astype("datetime64[us]"), "flow_m3s": days["flow_m3s"]}
            )
            daily = TableData(flows.reset_index(drop=True), _places(days, parts), readings)
        return TableData(frame, places, readings, titles=titles, daily=daily)
    for number, count in rows["part"][rows["energy_kwh"] < 0].value_counts().items():
        parts[number].log.note(tr("Hours with negative energy: {count}.", count=count))  # type: ignore[call-overload]
    readings = tuple(part.reading(selected) for part in parts)
    sentences = tuple(not_metering(*found) for found in lookalikes)
    covered = _days(parts, frame)
    return TableData(frame, places, readings, covered, names, choice.matched, sentences, lookalikes, titles)


def _places(rows: pd.DataFrame, parts: Sequence[Part]) -> Places:
    return Places(tuple(part.log.origin for part in parts), rows[["part", "line", "cell"]].to_numpy(np.int32))


def _rows(
    filled: list[Part], parts: Sequence[Part], wanted: Wanted
) -> tuple[pd.DataFrame, str | None, pd.DataFrame | None]:
    """The rows in order, the plain name of their time, and any days that were averaged to months."""
    if not filled:
        columns = {
            name: np.array([], float)
            for name in (*(c.name for c in wanted.kind.required), "part", "line", "cell")
        }
        return pd.DataFrame(columns | {"time": np.array([], "datetime64[s]")}), wanted.kind.time, None
    frames = [part.frame for part in filled]
    if wanted.kind.has_labels:
        return _joined(frames), None, None
    if wanted.kind.is_survey:
        frames = [merge_rounded_levels(part) for part in filled]
    if wanted.kind.time is None:
        shared = [name for name in frames[0] if all(name in frame for frame in frames)]
        return settle(_joined(frames)[shared], wanted.kind.names[0], parts), None, None
    time, days = wanted.kind.time, None
    if wanted.kind.is_metering:
        frames = [to_hours(part, parts) for part in filled]
    elif wanted.kind.is_flows:
        monthly = [as_months(part, to_days(part, parts)) for part in filled if is_monthly(part)]
        frames = daily = [to_days(part, parts) for part in filled if not is_monthly(part)]
        if time == "month" or monthly:
            days = settle(_joined(daily), "time", parts) if daily else None
            time, frames = "month", monthly + ([] if days is None else [to_months(days, parts)])
    elif time == "month":
        frames = [as_months(part, part.frame) for part in filled]
    return settle(_joined(frames), "time", parts), time, days


def _joined(frames: list[pd.DataFrame]) -> pd.DataFrame:
    return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)


def _days(parts: Sequence[Part], frame: pd.DataFrame) -> pd.DatetimeIndex:
    """A day with nothing but blanks for this resource is not covered."""
    none = np.array([], "datetime64[D]")
    days = np.unique(
        np.concatenate(
            [none, *(part.source.days for part in parts if part.source.resources or len(part.rows))]
        )
    )
    blank = np.concatenate([none, *(part.blank_times.astype("datetime64[D]") for part in parts)])
    if len(blank):
        days = np.setdiff1d(days, np.setdiff1d(blank, frame["timestamp"].to_numpy().astype("datetime64[D]")))
    return pd.DatetimeIndex(days.astype("datetime64[us]"))
