"""Fictional tables, built in memory."""

import io
import tempfile
from pathlib import Path

import openpyxl
import pytest

from compliance.problems import InputError
from compliance.tables import read_standalone

HOURS = ",".join(map(str, range(24)))
MONTHS = "ENE,FEB,MAR,ABR,MAY,JUN,JUL,AGO,SET,OCT,NOV,DIC"


def read(content, kind, name="t.csv", **settings):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_standalone(path, kind, **settings)


def refused(content, kind, name="t.csv", **settings):
    with pytest.raises(InputError) as caught:
        read(content, kind, name, **settings)
    return str(caught.value)


def rows(data):
    """Rows as tuples, with times as text."""
    return [
        tuple(
            str(cell).removesuffix(":00").removesuffix(" 00:00") if hasattr(cell, "year") else cell
            for cell in row
        )
        for row in data.frame.itertuples(index=False)
    ]


def notes(data):
    return " ".join(note for reading in data.readings for note in reading.notes)


def day(start=0):
    """An hourly row's cells: start, start + 1, and so on."""
    return ",".join(str(start + hour) for hour in range(24))


def book(**sheets):
    """An .xlsx from lists of rows, or from {address: value}."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, content in sheets.items():
        sheet = workbook.create_sheet(name)
        if isinstance(content, dict):
            for address, value in content.items():
                sheet[address] = value
        else:
            for row in content:
                sheet.append(row)
    workbook.save(stream := io.BytesIO())
    return stream.getvalue()
