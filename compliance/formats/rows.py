"""A table's rows in the plainest form that the rules cannot tell from the original."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from compliance.language import fold, tr
from compliance.model import Table
from compliance.model.table import TableData
from compliance.tables.lookalikes import not_metered
from compliance.tables.preamble import declaration
from compliance.tables.series import FEWEST_IN_A_PATTERN

# What a file's own form made necessary. The rows no longer need it.
_SPENT = {"file", "sheet", "select", "column", "unit", "decimal", "date_order"}
_HOUR = pd.Timedelta(hours=1)
_NOON = pd.Timedelta(hours=12)  # blank rows at midnight would look like a daily table
_ANY_DAY = pd.Timestamp("2000-01-01")


@dataclass(frozen=True)
class Rows:
    frame: pd.DataFrame
    titles: tuple[str, ...] = ()  # they say where the figures come from, or that they are modelled
    settings: dict[str, Any] = field(default_factory=dict)


def rows_of(table: Table, meter_code: str | None) -> Rows:
    data = table.data if table.data.days is None else replace(table.data, frame=_hourly(table.frame))
    names_resources = data.days is not None and bool(data.resources)
    spent = _SPENT - {"select"} if names_resources else _SPENT
    frame = _with_resources(data, meter_code) if names_resources else data.frame
    return Rows(frame, _titles(data), table.model_dump(exclude_unset=True, exclude=spent))


def _hourly(metering: pd.DataFrame) -> pd.DataFrame:
    """Energy at a step of several hours would be refused. One blank hour shows that the rest are gaps."""
    times = metering["timestamp"]
    if len(times) < FEWEST_IN_A_PATTERN or times.diff().min() == _HOUR:
        return metering
    beside = times[0] + (_HOUR if times[0].hour < 23 else -_HOUR)
    both = pd.concat([metering, pd.DataFrame({"timestamp": [beside]})])
    return both.sort_values("timestamp", ignore_index=True)


def _titles(data: TableData) -> tuple[str, ...]:
    lines = list(data.titles[:12])
    if data.days is not None and not_metered("", lines):  # its column said that it was
        lines += declaration("hourly_metering", ["true"])
    lines += declaration("not_metering", [f"{key} {file}" for file, key in data.lookalikes])
    return tuple(lines)


def _with_resources(data: TableData, meter_code: str | None) -> pd.DataFrame:
    """One resource's readings. Blank rows stand for the others where their being there decides a rule.

    A day on which only others have a row is a day without generation, not a gap in the record.
    """
    own = (
        data.frame
        if len(data.frame) or not data.matched
        else data.frame.reindex([0]).assign(timestamp=_ANY_DAY + _NOON)
    )
    days = own["timestamp"].dt.normalize()
    if len(own) == 24 * days.nunique() > 0:  # a day a row, as XM publishes it
        by_hour = own["energy_kwh"].to_numpy().reshape(-1, 24)
        own = pd.DataFrame(by_hour, columns=[f"{hour} (kWh)" for hour in range(24)])
        own.insert(0, "date", days.unique())
    time = own.columns[0]
    code, *names = data.matched or ("",)
    own = own.assign(code=code, resource=(names + (names[:1] or [""]) * len(own))[: len(own)])
    covered = pd.DatetimeIndex([] if data.days is None else data.days)
    claimed = [name for name in data.resources if not data.matched or fold(name) == fold(meter_code or "")]
    others = [
        (covered[0] if len(covered) else _ANY_DAY, name) for name in claimed if name not in data.matched
    ]
    others += [(day, tr("(others)")) for day in covered.difference(pd.DatetimeIndex(days))]
    others = [(day + _NOON if time == "timestamp" else day, name) for day, name in others]
    frame = pd.concat([own, pd.DataFrame(others, columns=[time, "code"])]) if others else own
    front = [time, "code", "resource"]
    return frame[[*front, *frame.columns.drop(front)]].sort_values(time, kind="stable", ignore_index=True)
