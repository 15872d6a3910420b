"""One validated table out of the parts that its files give."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.language import tr
from compliance.model.table import Reading, Table, TableData
from compliance.problems import InputError, Problem
from compliance.tables.doubts import doubts_of, has_stray_rows, note_strays, original_doubts_of
from compliance.tables.kinds import LEVEL, Kind, Wanted
from compliance.tables.log import Origin, shown
from compliance.tables.lookalikes import not_metering
from compliance.tables.numbers import undecided
from compliance.tables.part import MAX_VALUES, Part
from compliance.tables.restamping import apply_stamps, read_as_ends
from compliance.tables.selection import Choice
from compliance.tables.series import (
    as_energy,
    as_months,
    at_month_ends,
    is_monthly,
    settle,
    to_days,
    to_hours,
    to_months,
)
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
    problems = _read_parts(parts, table, place)
    for part in parts:
        note_strays(part, choice)
    as_written = apply_stamps(parts, table.stamps) if wanted.kind.is_metering else None
    rows, time, days = _rows([part for part in parts if len(part.frame)], parts, wanted.kind)
    frame, places = _plain_columns(rows, time, wanted.kind), _places(rows, parts)
    if wanted.kind.is_survey:
        refuse_increments(rows, parts)
    _check(frame, places, parts, wanted.kind, problems)
    if wanted.kind.is_metering:
        data = _metering(frame, places, parts, choice, names)
        return _with_other_stamps(data, as_written, table.stamps, wanted.kind) if as_written else data
    if frame.empty:
        raise _no_values(parts)
    readings = _readings(parts, choice)
    daily = None if days is None else _daily_flows(days, parts, readings)
    return TableData(
        frame,
        places,
        readings,
        titles=_titles(parts),
        daily=daily,
        doubts=doubts_of(parts),
        original_doubts=original_doubts_of(parts),
    )


def _read_parts(parts: Sequence[Part], table: Table, place: str) -> list[Problem]:
    """Read each part's values. Returns the problems that stopped one."""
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
    return problems + _guessed_marks(parts)


def _guessed_marks(parts: Sequence[Part]) -> list[Problem]:
    """A problem for each file whose decimal point was only assumed, if another file has decimal commas.

    Its 38.500 may then well mean thousands.
    """
    if not any(part.mark == "," for part in parts):
        return []
    guessed = (part for part in parts if part.assumed and part.mark == ".")
    return [Problem(str(part.log.origin), undecided(part.assumed)) for part in guessed]


def _with_other_stamps(data: TableData, parts: list[Part], stamps: str | None, kind: Kind) -> TableData:
    """`parts` have their times as written, and logs that nobody reads."""
    filled = [part for part in parts if len(part.frame)]
    readings = settle(_joined([as_energy(part, parts) for part in filled]), "time", parts)
    as_stamped = _plain_columns(readings.reset_index(drop=True), kind.time, kind)
    if stamps != "end":
        read_as_ends(parts, stamps)
    rows = _rows(filled, parts, kind)[0].reset_index(drop=True)
    other = replace(data, frame=_plain_columns(rows, kind.time, kind), where=_places(rows, parts))
    return replace(data, other_stamps=other, as_stamped=as_stamped)


def _plain_columns(rows: pd.DataFrame, time: str | None, kind: Kind) -> pd.DataFrame:
    times = {time: rows["time"].to_numpy().astype("datetime64[us]")} if time else {}
    names = kind.names[1:] if time else kind.names
    return pd.DataFrame(times | {name: rows[name].array for name in names if name in rows})


def _check(
    frame: pd.DataFrame, places: Places, parts: Sequence[Part], kind: Kind, problems: list[Problem]
) -> None:
    """Raise the `problems` found so far, with every breach of the kind's checks."""
    is_spoilt = bool(problems) or any(part.log.problems for part in parts)
    fewest_rows = 2 if is_spoilt else 1  # a survey that lost rows to other faults is not also too short
    if len(frame) >= fewest_rows:
        for row, column, message in kind.faults(frame):
            number, line, cell = places.cells[row].tolist()
            columns = parts[number].source.match.columns.get(column, [])
            parts[number].log.fault(line, columns[0] if len(columns) == 1 else cell, message)
    if problems := [problem for part in parts for problem in part.log.problems] + problems:
        raise InputError(problems)


def _no_values(parts: Sequence[Part]) -> InputError:
    return InputError.at(parts[0].log.origin, tr("The table has no values. Fill it in, or leave it out."))


def _readings(parts: Sequence[Part], choice: Choice) -> tuple[Reading, ...]:
    selected = " ".join(choice.matched[:2]) or None
    return tuple(part.reading(selected) for part in parts)


def _titles(parts: Sequence[Part]) -> tuple[str, ...]:
    above = (part.source.preamble.titles for part in parts if not part.source.holds)
    return tuple(dict.fromkeys(shown(title, 200) for titles in above for title in titles[:12]))


def _daily_flows(days: pd.DataFrame, parts: Sequence[Part], readings: tuple[Reading, ...]) -> TableData:
    flows = pd.DataFrame({"date": days["time"].astype("datetime64[us]"), "flow_m3s": days["flow_m3s"]})
    return TableData(flows.reset_index(drop=True), _places(days, parts), readings)


def _metering(
    frame: pd.DataFrame, places: Places, parts: Sequence[Part], choice: Choice, names: tuple[str, ...]
) -> TableData:
    """It may have no rows, if its files hold only other resources or other quantities."""
    lookalikes = tuple(found for part in parts for found in part.source.lookalikes)
    if frame.empty and parts and not (names or lookalikes):
        raise _no_values(parts)
    negative_hours = np.bincount(places.cells[frame["energy_kwh"].to_numpy() < 0, 0])
    for part, count in zip(parts, negative_hours.tolist(), strict=False):
        if count:
            part.log.note(tr("Hours with negative energy: {count}.", count=count))
    return TableData(
        frame,
        places,
        _readings(parts, choice),
        days=_days(parts, frame),
        resources=names,
        matched=choice.matched,
        not_metering=tuple(not_metering(*found) for found in lookalikes),
        lookalikes=lookalikes,
        titles=_titles(parts),
        doubts=doubts_of(parts),
        original_doubts=original_doubts_of(parts),
        has_stray_rows=has_stray_rows(parts, choice),
    )


def _places(rows: pd.DataFrame, parts: Sequence[Part]) -> Places:
    cells = np.column_stack([rows[name].to_numpy(np.int32) for name in ("part", "line", "cell")])
    return Places(tuple(part.log.origin for part in parts), cells)


def _rows(
    filled: list[Part], parts: Sequence[Part], kind: Kind
) -> tuple[pd.DataFrame, str | None, pd.DataFrame | None]:
    """The rows in order, the plain name of their time, and any days that were averaged to months."""
    if not filled:
        return _no_rows(kind), kind.time, None
    if kind.time is None:
        return _curve(filled, parts, kind), None, None
    if kind.is_flows:
        return _flows(filled, parts, kind.time)
    if kind.is_metering:
        frames = [to_hours(part, parts) for part in filled]
    elif kind.time == "month":
        frames = [
            as_months(part, at_month_ends(part) if kind.main is LEVEL else part.frame) for part in filled
        ]
    else:
        frames = [part.frame for part in filled]
    return settle(_joined(frames), "time", parts), kind.time, None


def _no_rows(kind: Kind) -> pd.DataFrame:
    names = (*(column.name for column in kind.required), "part", "line", "cell")
    columns = {name: np.array([], float) for name in names}
    return pd.DataFrame(columns | {"time": np.array([], "datetime64[s]")})


def _curve(filled: list[Part], parts: Sequence[Part], kind: Kind) -> pd.DataFrame:
    """The rows of a table with no time."""
    frames = [merge_rounded_levels(part) if kind.is_survey else part.frame for part in filled]
    if kind.has_labels:
        return _joined(frames)
    joined = frames[0] if len(frames) == 1 else pd.concat(frames, join="inner", ignore_index=True)
    return settle(joined, kind.names[0], parts)


def _flows(
    filled: list[Part], parts: Sequence[Part], time: str
) -> tuple[pd.DataFrame, str, pd.DataFrame | None]:
    """Days stay days only if they were asked for, and no file gives months."""
    monthly = [as_months(part, to_days(part, parts)) for part in filled if is_monthly(part)]
    daily = [to_days(part, parts) for part in filled if not is_monthly(part)]
    days = settle(_joined(daily), "time", parts) if daily else None
    if days is not None:
        if time == "date" and not monthly:
            return days, time, None
        monthly.append(to_months(days, parts))
    return settle(_joined(monthly), "time", parts), "month", days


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
