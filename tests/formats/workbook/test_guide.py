"""Doing what the guide says, in either language, ends in a compliant declaration."""

import re

import openpyxl
import pytest

from compliance import load
from tests.formats.workbook.books import Editor
from tests.support import ROOT, run


@pytest.mark.parametrize(("page", "survey"), [("en/guide.md", "Survey"), ("es/guide.md", "Batimetría")])
def test_the_guide_leads_from_an_empty_workbook_to_a_compliant_one(tmp_path, monkeypatch, page, survey):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    init, compute, check = (line.split() for line in re.findall(r"(?m)^compliance (.*)", text)[:3])
    assert run(*init).exit_code == 0
    book = Editor(tmp_path)
    book.path, book.book = init[1], openpyxl.load_workbook(init[1])
    for sheet, label, value in re.findall(r"(?m)^\| ([^|]+) \| ([^|]+) \| ([^|]+) \|$", text)[1:]:
        book.set(sheet, label, value)
    for row in re.findall(r"(?m)^\| (\d+) \| (\d+) \|$", text):
        book.book[survey].append([int(cell) for cell in row])
    book.save()
    assert run(*compute).exit_code == 0
    assert run(*check[:2]).exit_code == 0
    # By hand: V = 20 / (π 1.5²) = 2.829 m/s, and Gordon gives S = 0.5434 × V × √3 = 2.663 m above 1013 m.
    ready = load(check[1])
    declared = ready.reservoirs[0].declared
    assert (declared.min_technical_level_m, declared.useful_volume_hm3) == (1015.67, 114.33)
    assert ready.plants[0].declared.net_capacity_mw == 38
