"""Anexo 4, and the study's ENFICC of a year and of a unit. The plant is fictional.

It has no reservoir, 2 MW per m³/s, and 10 m³/s in every month but June, which has 15.
So its base is 10 × 2 × 24,000 = 480,000 kWh a day, and June gives 720,000.
"""

import io
import json

import openpyxl
import pytest

import compliance
from compliance.formats.creg.workbook import fill_forms
from tests.rules.world import flows
from tests.support import run, write_submission

RIVER = {"r.csv": flows({year: [10] * 5 + [15] + [10] * 6 for year in range(2020, 2025)})}


def plant(id="alta", enficc=None, **keys):
    declared = {"net_capacity_mw": 100, "ihf_pct": 0, "enficc_kwh_per_day": enficc}
    keys = {"in_operation_since": "2020-01-01"} | keys
    return {"id": id, "conversion_factor_mw_per_m3s": 2, "declared": declared} | keys


def sent(folder, *plants, **blocks):
    rivers = [{"id": "rio", "flows": "r.csv", "flows_to": "alta"}]
    return write_submission(folder, RIVER, plants=list(plants), **({"rivers": rivers} | blocks))


def annex(folder):
    forms = fill_forms(compliance.load(folder))
    sheet = openpyxl.load_workbook(io.BytesIO(forms.workbook))["Anexo 4"]
    gaps = [gap.cell for gap in forms.unfilled if gap.sheet == "Anexo 4"]
    return [row[:3] for row in sheet.iter_rows(values_only=True)], gaps, " ".join(forms.notes)


@pytest.mark.parametrize(
    ("declared", "may", "june", "note"),
    [(400_000, 80_000, 320_000, ""), (None, 0, 240_000, "declares no"), (900_000, 0, 240_000, "replaced")],
)
def test_the_two_tables(tmp_path, declared, may, june, note):
    rows, gaps, notes = annex(sent(tmp_path, plant(enficc=declared)))
    assert rows[4] == ("alta", declared, None)
    assert rows[8][1:] == ("Energía Disponible Adicional (kWh/día)", "Mes")
    assert (rows[9], rows[10], rows[20][2]) == (("alta", may, 5), ("alta", june, 6), 4)
    assert gaps == (["C5", "D5"] if declared else ["B5", "C5", "D5"])
    assert note in notes


def test_a_chain_is_one_resource(tmp_path):
    chain = {"id": "cadena", "plants": ["alta", "baja"], "declared": {"enficc_kwh_per_day": 960_000}}
    rows, _, _ = annex(sent(tmp_path, plant(discharges_to="baja"), plant("baja"), chains=[chain]))
    assert (rows[4][:2], rows[5][0], rows[10]) == (("cadena", 960_000), None, ("cadena", 480_000, 6))


def test_energy_that_cannot_be_worked_out_is_marked_and_a_minor_plant_has_none(tmp_path):
    minor = plant("menor", 1000, centrally_dispatched=False)
    rows, gaps, _ = annex(sent(tmp_path, plant(enficc=1000), minor, rivers=[]))
    assert (rows[5][:2], rows[10], rows[11][0], gaps[-1]) == (
        ("menor", 1000),
        ("alta", None, None),
        None,
        "B11",
    )


@pytest.mark.parametrize(("declared", "counts"), [(300_000, 300_000), (None, 480_000), (900_000, 480_000)])
def test_the_study_gives_a_years_enficc_and_each_units(tmp_path, declared, counts):
    units = [{"id": f"u{at}", "net_capacity_mw": mw} for at, mw in enumerate((50, 30, 20))]
    folder = sent(tmp_path, plant(enficc=declared, units=units))
    found = json.loads(run("study", "enficc", folder, "--format", "json").stdout)["plants"]["alta"]
    assert (found["kwh_per_year"], found["kwh_per_leap_year"]) == (counts * 365, counts * 366)
    assert found["unit_kwh_per_day"] == counts / 3
