"""Workbooks to test with, and a way to say that two submissions hold the same."""

import io
import os
import shutil
import subprocess
from functools import cache

import openpyxl
import pytest

from compliance import InputError, load
from compliance.core.files import open_files
from compliance.formats.editing import with_declared
from compliance.formats.loading import read_submission
from compliance.formats.workbook.writer import workbook_bytes
from compliance.language import using_language
from compliance.model import Node, Table
from tests.support import ROOT

FROZEN = ROOT / "tests" / "frozen" / "format1"
SOURCE = FROZEN / "release-0.2" / "workbook-source"


def content(value):
    """All that a submission says, whatever its form and wherever its tables were."""
    if isinstance(value, Table):
        days = None if value.data.days is None else list(value.data.days)
        return value.frame.to_dict("list"), days, value.data.matched
    if isinstance(value, Node):
        return {name: content(inner) for name, inner in value}
    return [content(inner) for inner in value] if isinstance(value, tuple) else value


@cache
def _small(lang):
    document = {
        "format": 1,
        "agent": {"name": "Ficticia"},
        "declared_on": "2025-12-10",
        "reservoirs": [
            {"id": "alto", "declared": {"useful_volume_hm3": 130, "flood_volume_hm3": list(range(12))}}
        ],
        "plants": [
            {"id": "uno", "units": [{"id": "u1"}], "declared": {"net_capacity_mw": 80}},
            {"id": "dos"},
        ],
        "withdrawals": [{"id": "riego", "from": "alto"}],
    }
    with using_language(lang):
        return workbook_bytes(document, {})


class Editor:
    """A small workbook, changed as a user would change it."""

    def __init__(self, folder, lang="en"):
        self.path = folder / "book.xlsx"
        self.book = openpyxl.load_workbook(io.BytesIO(_small(lang)))

    def cell(self, sheet, label, column="C"):
        """On the row whose label is `label`."""
        (row,) = [cell.row for cell in self.book[sheet]["A"] if str(cell.value).rstrip(" *") == label]
        return self.book[sheet][f"{column}{row}"]

    def set(self, sheet, label, value, column="C"):
        """Gives the cell's place."""
        cell = self.cell(sheet, label, column)
        cell.value = value
        return f"book.xlsx:{sheet}!{cell.coordinate}"

    def add_sheet(self, name, *rows):
        sheet = self.book.create_sheet(name)
        for row in rows:
            sheet.append(row)

    def save(self):
        self.book.save(self.path)
        return self.path

    def load(self):
        return load(self.save())

    def problems(self):
        with pytest.raises(InputError) as caught:
            self.load()
        return {problem.source: problem.message for problem in caught.value.problems}


def edited(path, changes):
    files = open_files(path)
    read_submission(files)
    copy = path.with_name("copy.xlsx")
    copy.write_bytes(with_declared(files, changes)[path.name])
    return copy


def saved_by_libreoffice(folder, *paths):
    """Each workbook opened, recalculated and saved again."""
    if not shutil.which("soffice") and os.environ.get("CI") != "true":
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "saved", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return [folder / "saved" / path.name for path in paths]
