"""Workbooks that users have stored must open in every later release. Never write these files again.

To reword a label, a sheet's name or an option, keep the old wording among the names that
compliance/formats/workbook/layout.py reads. A new field needs no new workbook: a missing row is a blank.
"""

import pytest

from compliance import load
from compliance.formats.workbook.layout import forms
from compliance.formats.workbook.reader import Book
from compliance.language import LANGUAGES, fold
from tests.formats.workbook.books import FROZEN, content

RELEASES = [FROZEN, FROZEN / "release-0.2", FROZEN / "release-0.3"]


@pytest.mark.parametrize("folder", RELEASES)
@pytest.mark.parametrize("lang", LANGUAGES)
def test_a_stored_workbook_reads_as_it_did(folder, lang):
    stored = load(folder / f"workbook-{lang}.xlsx")
    assert content(stored) == content(load(folder / "workbook-source"))
    assert (stored.agent.code, stored.reservoirs[0].declared.flood_volume_hm3[11]) == ("010", 11)


@pytest.mark.parametrize("folder", RELEASES)
@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_stored_label_is_still_known_even_where_its_cells_are_blank(folder, lang):
    book = Book((folder / f"workbook-{lang}.xlsx").read_bytes(), "book.xlsx")
    assert len(book.grids) == 13
    for key, grid in book.grids.items():
        # Only the heading, and the bands that have nothing beside them, are not fields.
        lines = [cells for cells in list(grid.cells.values())[1:] if len(cells) > 1 or "·" in cells[0]]
        assert [cells[0] for cells in lines if fold(cells[0]).rstrip(" *") not in forms()[key].by_label] == []
