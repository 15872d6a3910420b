"""One reader behind every table."""

import io
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from compliance.model.submission import InputFile
from compliance.model.table import Reading, Table, TableData, TableKind
from compliance.readers.files import Files


class TableReader:
    """Reads a submission's tables, parsing each file once however many tables share it."""

    def __init__(self, files: Files) -> None:
        self.files = files

    def read(self, table: Table, kind: TableKind, place: str, meter_code: str | None = None) -> TableData:
        """Plain CSV only."""
        name = table.file[0]
        frame = pd.read_csv(io.BytesIO(self.files.read(name)))
        for column in {"month", "date", "timestamp"} & set(frame):
            frame[column] = pd.to_datetime(frame[column])
        reading = Reading(file=name, layout="plain", header_row=1, decimal=".", rows_used=len(frame))
        days = pd.DatetimeIndex(frame["timestamp"].dt.normalize().unique()) if kind == "metering" else None
        return TableData(frame, lambda row: f"{name}:{row + 2}", (reading,), days)


class MeteringRecord:
    """The regulator's own metering, read once for any number of plants."""

    files: tuple[InputFile, ...]

    def __init__(self, paths: Sequence[Path]) -> None:
        raise NotImplementedError

    def for_meter(self, meter_code: str | None) -> TableData:
        raise NotImplementedError
