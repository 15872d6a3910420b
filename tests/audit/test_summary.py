"""A round's summary names the figures that fail, and gives each ENFICC, in all four of its forms."""

import json
import shutil

import openpyxl
import pytest

from tests.reports.support import Html
from tests.support import SAMPLES, run, write_submission

pytestmark = pytest.mark.xdist_group("summary")  # one process, so that the round is audited once
VOLUME = "embalse_turpial, Maximum technical volume: declared 303 hm³, computed 289.5 hm³."


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    """The minor plant's base is 10,000 kW × 0.35 × 24 h = 84,000 kWh a day."""
    folder = tmp_path_factory.mktemp("summary")
    shutil.copytree(SAMPLES / "faulty", folder / "round" / "faulty")
    declared = {"net_capacity_mw": 10, "enficc_kwh_per_day": 80_000}
    plant = {"id": "menor", "centrally_dispatched": False, "declared": declared}
    write_submission(folder / "round" / "minor", plants=[plant])
    shown = run("audit", folder / "round", "--out", folder / "out", "--jobs", 1, "--bind", "creg071").stdout
    return folder / "out", " ".join(shown.split())


def test_the_terminal_and_the_page_name_each_failing_figure_once(audited):
    out, shown = audited
    page = Html((out / "index.html").read_bytes()).text
    assert (shown.count(VOLUME), page.count(VOLUME)) == (1, 1)
    assert page.count("Fails:") == 4
    assert "menor: ENFICC in kWh a day, base 84,000, declared 80,000" in shown
    assert "menor84,00080,000-4000" in page  # the cells of its row


def test_the_json_and_the_workbook_hold_the_same(audited):
    out, _ = audited
    faulty, minor = json.loads((out / "summary.json").read_bytes())["submissions"]
    assert [each["declared"] for each in faulty["failing"]] == [125, 1525.71, 11.71, 303]
    assert [(e["base_kwh_per_day"], e["declared_kwh_per_day"]) for e in minor["firm_energy"]] == [
        (84e3, 80e3)
    ]
    book = openpyxl.load_workbook(out / "summary.xlsx")
    assert any(VOLUME in str(cell.value) for cell in book["Submissions"][2])
    assert ("menor", 84_000, 80_000) in [row[2:5] for row in book["ENFICC"].values]
