"""A reference to a table, and the rows that were read through it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BaseModel, BeforeValidator, PrivateAttr

from compliance.model.base import About, Node
from compliance.model.values import ANY_CASE, ONE_OR_MORE, Text

if TYPE_CHECKING:
    import pandas as pd

TableKind = Literal[
    "bathymetry",
    "metering",
    "flows",
    "daily_volumes",
    "seepage_curve",
    "area_curve",
    "conversion_factor_curve",
    "tailwater_curve",
    "recorded_levels",
    "energy",
]


@dataclass(frozen=True)
class TableOf:
    """The field refers to a table of this kind."""

    kind: TableKind


class Reading(BaseModel, frozen=True, defer_build=True):
    """How one file was understood."""

    file: str
    sheet: str | None = None
    layout: str  # plain, year_by_month, xm_download, xm_api, xm_simem or xm_inflows
    encoding: str | None = None
    separator: str | None = None
    header_row: int
    decimal: str
    units: dict[str, str] = {}  # plain column to the unit that the file had it in
    selected: str | None = None
    rows_used: int
    notes: tuple[str, ...] = ()  # whatever was set aside or assumed
    assumptions: tuple[str, ...] = ()  # those of the notes that could change a verdict


@dataclass(frozen=True, eq=False)
class TableData:
    """Validated rows under their plain column names, sorted by the first column and indexed from 0.

    Times are datetime64. `flows` come as `month` (its first day) and `flow_m3s`; a missing month has no row.
    """

    frame: "pd.DataFrame"
    where: Callable[[int], str]  # a row's index to its place in the user's file
    readings: tuple[Reading, ...]
    # Metering only.
    days: "pd.DatetimeIndex | None" = None  # days on which the files have a row for any resource
    resources: tuple[str, ...] = ()  # every code and name in the files
    matched: tuple[str, ...] = ()  # the code and name of the chosen resource; none, and no rows, if not found
    not_metering: tuple[str, ...] = ()  # a sentence on each file that holds something else, and gave no rows
    lookalikes: tuple[tuple[str, str], ...] = ()  # the same as data: each file, and the key of what it holds
    # Where a file does not say whether its times start or end their readings: the hours that the other answer
    # gives, and the readings at their times as written, as `timestamp` and `energy_kwh`.
    other_stamps: "TableData | None" = None
    as_stamped: "pd.DataFrame | None" = None
    # Any kind.
    titles: tuple[str, ...] = ()  # the lines above the headers of the files that gave rows
    daily: "TableData | None" = None  # for flows, the days that were averaged, as `date` and `flow_m3s`
    doubts: tuple[str, ...] = ()  # the assumptions about what the rows are, or whose, each after its file
    original_doubts: tuple[str, ...] = ()  # the same as first said, however many exports ago
    has_stray_rows: bool = False  # rows that may be the chosen resource's were set aside, under another code


class Table(Node):
    """Where a table is, and what its file cannot say for itself."""

    file: Annotated[
        tuple[Text, ...], ONE_OR_MORE, About("File", "A path, a list of paths, or a pattern with *.")
    ]
    sheet: Annotated[Text | None, About("Sheet")] = None
    select: Annotated[
        Text | None, About("Selection", "The resource or river to take from a file of many.")
    ] = None
    column: Annotated[Text | None, About("Column", "The header of the column that holds the values.")] = None
    unit: Annotated[
        Text | None, About("Unit", "The unit of the values, where the file does not give it.")
    ] = None
    decimal: Annotated[Literal[".", ","] | None, About("Decimal mark")] = None
    date_order: Annotated[Literal["dmy", "mdy"] | None, ANY_CASE, About("Date order")] = None
    stamps: Annotated[
        Literal["start", "end"] | None,
        ANY_CASE,
        About("Time stamps", "Whether a meter's times mark the start or the end of each reading."),
    ] = None
    _data: TableData = PrivateAttr()

    def holding(self, data: TableData) -> Self:
        """A copy that has its rows."""
        table = self.model_copy()
        table._data = data
        return table

    @property
    def is_read(self) -> bool:
        return hasattr(self, "_data")

    @property
    def data(self) -> TableData:
        return self._data

    @property
    def frame(self) -> "pd.DataFrame":
        """The rows, under their plain column names. Treat it as read-only."""
        return self._data.frame


def _from_path(value: Any) -> Any:
    return value if isinstance(value, dict | Table) else {"file": value}


TableRef = Annotated[Table, BeforeValidator(_from_path, json_schema_input_type=str | list[str] | Table)]


def assumptions_in(tables: Iterable[Table]) -> list[str]:
    """What their readers took for granted, such as the unit of a bare column."""
    readings = (reading for table in tables if table.is_read for reading in table.data.readings)
    return sorted({f"{reading.file}: {text}" for reading in readings for text in reading.assumptions})
