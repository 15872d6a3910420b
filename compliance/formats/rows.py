"""A table's rows in the plainest form that the rules cannot tell from the original."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from compliance.language import fold
from compliance.model import Table
from compliance.model.table import TableData
from compliance.tables.kinds import KINDS
from compliance.tables.lookalikes import lookalike
from compliance.tables.preamble import day_spans, declaration

# What a file's own form made necessary. The rows no longer need it.
_SPENT = {"file", "sheet", "select", "column", "unit", "decimal", "date_order"}


@dataclass(frozen=True)
class Rows:
    frame: pd.DataFrame
    titles: tuple[str, ...] = ()  # they say where the figures come from, or that they are modelled
    settings: dict[str, Any] = field(default_factory=dict)


def rows_of(table: Table, meter_code: str | None) -> Rows:
    data = table.data
    settings = table.model_dump(exclude_unset=True, exclude=_SPENT - {"select"} if data.resources else _SPENT)
    frame = data.frame if data.as_stamped is None else data.as_stamped  # hours would hide the doubt
    if data.as_stamped is None:
        settings.pop("stamps", None)
    if data.matched and len(frame):
        frame = _with_resource(frame, data)
    titles = data.titles[:12]
    if data.days is None:  # its own header overruled these, and the new header may not
        kind = KINDS["bathymetry" if "level_m" in frame and "volume_hm3" in frame else "flows"]
        own = "volume" if kind.is_survey else "flow"
        if kind.main.name in frame:
            titles = tuple(title for title in titles if not lookalike(kind, [own], [title]))
    return Rows(frame, (*titles, *_doubts(data), *_declarations(data, meter_code)), settings)


def _doubts(data: TableData) -> Iterator[str]:
    """Title lines that carry over the doubts about the original file, which the new header would hide."""
    for doubt in data.original_doubts[:12]:
        yield from declaration("doubt", [doubt.replace("|", "/")])


def _declarations(data: TableData, meter_code: str | None) -> Iterator[str]:
    """Title lines for what the rules need to know of a meter and its own rows do not show.

    For example, a day on which the file had rows only for other resources is no gap.
    """
    if data.days is None:
        return
    times = data.frame["timestamp"]
    is_sparse = len(times) > 1 and times.diff().min() > pd.Timedelta(hours=1)
    if is_sparse or lookalike(KINDS["metering"], ["kWh"], data.titles[:12]):
        yield from declaration("hourly_metering", ["true"])
    if len(data.days) > times.dt.normalize().nunique():
        yield from declaration("days_covered", day_spans(data.days.to_numpy()))
    if len(data.matched) > 2 or times.empty:
        yield from declaration("resource", data.matched)
    others = [name for name in data.resources if not data.matched or fold(name) == fold(meter_code or "")]
    yield from declaration("other_resources", [name for name in others if name not in data.matched])
    if data.has_stray_rows:
        yield from declaration("stray_rows", ["true"])
    yield from declaration("not_metering", [f"{key} {file}" for file, key in data.lookalikes])


def _with_resource(frame: pd.DataFrame, data: TableData) -> pd.DataFrame:
    own = frame.copy()
    days = own["timestamp"].dt.normalize()
    if data.as_stamped is None and len(own) == 24 * days.nunique():  # a day a row, as XM publishes it
        by_hour = own["energy_kwh"].to_numpy().reshape(-1, 24)
        own = pd.DataFrame(by_hour, columns=[f"{hour} (kWh)" for hour in range(24)])
        own.insert(0, "date", days.unique())
    own.insert(1, "code", data.matched[0])
    own.insert(2, "resource", "".join(data.matched[1:2]))
    return own
