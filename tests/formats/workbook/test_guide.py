"""Doing what the guide says, in either language, ends in a compliant declaration."""

import re
import shutil

import openpyxl
import pytest

from compliance import load
from tests.formats.workbook.books import Editor
from tests.support import ROOT, run


@pytest.mark.parametrize(
    ("language", "survey", "operating"),
    [
        ("en", "Survey", True),
        ("es", "Batimetría", True),
        ("en", "Survey", False),
        ("es", "Batimetría", False),
    ],
)
def test_the_guide_leads_from_an_empty_workbook_to_a_compliant_one(
    tmp_path, monkeypatch, language, survey, operating
):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / "docs" / language / "guide.md").read_text(encoding="utf-8")
    init, compute, check, forms = (line.split() for line in re.findall(r"(?m)^compliance (.*)", text))
    evidence, new_plant = (
        re.findall(r"(?m)^\| ([^|]+) \| ([^|]+) \| ([^|]+) \|$", part)[1:] for part in text.split("\n### ")
    )
    if not operating:
        evidence = evidence[: [row[2] for row in evidence].index("Generacion*")] + new_plant
    assert run(*init, "--lang", language).exit_code == 0
    if operating:
        shutil.copy(ROOT / "docs" / "examples" / "Generacion_2025.csv", "out")
    book = Editor(tmp_path)
    book.path, book.book = init[1], openpyxl.load_workbook(init[1])
    for sheet, label, value in evidence:
        book.set(sheet, label, value)
    for row in re.findall(r"(?m)^\| (\d+) \| (\d+) \|$", text):
        book.book[survey].append([int(cell) for cell in row])
    book.save()
    assert run(*compute).exit_code == 0
    # A new plant has no test or outages for CREG's audit to compare.
    assert run(*check[: check.index("--out" if operating else "--bind")]).exit_code == 0
    # By hand: V = 20 / (π 1.5²) = 2.829 m/s, and Gordon gives S = 0.5434 × V × √3 = 2.663 m above 1013 m.
    ready = load(check[1])
    declared = ready.reservoirs[0].declared
    assert (declared.min_technical_level_m, declared.useful_volume_hm3) == (1015.67, 114.33)
    assert ready.plants[0].declared.net_capacity_mw == 38
    if operating:
        assert ready.plants[0].declared.ihf_pct == 2.4  # (500 + 100) / (500 + 24,500)
        assert run(*forms).exit_code == 0
