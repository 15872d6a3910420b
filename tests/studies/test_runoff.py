import json

import numpy as np
import pandas as pd
import pytest

import compliance
from benchmarks.runoff import gr4j_runoff_mm
from compliance.hydrology import calibration
from compliance.hydrology.runoff import fit
from compliance.hydrology.sma import SMA
from compliance.studies.runoff.climate import climate_for, read_period
from compliance.tables import read_standalone
from tests.hydrology.builders import EXAMPLES, refusal, shown, study, written
from tests.support import ROOT, run, write_submission

GAUGED = EXAMPLES / "gauged_basin.csv"
PERIODS = "--calibrate 2016-01:2018-12 --validate 2019-01:2020-12"
FROZEN = ROOT / "tests" / "frozen" / "format1"
SAVED = {model: FROZEN / f"runoff_{model}.json" for model in ("two-bucket", "sma")}


@pytest.fixture
def brief_search(monkeypatch):
    monkeypatch.setattr(calibration, "GENERATIONS", 8)


def steady(folder, years=3, first="2001-01-01", **cells):
    """Daily rows with 4 mm of rain and no evapotranspiration. `rain={40: -1}` changes row 40."""
    days = np.arange(np.datetime64(first), np.datetime64(f"{2001 + years}-01-01"))
    rows = [
        f"{day},{cells.get('rain', {}).get(row, 4)},0,{cells.get('runoff', {}).get(row, 4)}\n"
        for row, day in enumerate(days)
        if row not in cells.get("drop", ())
    ]
    return written(folder, "date,rain_mm,pet_mm,runoff_mm\n" + "".join(rows))


@pytest.mark.parametrize(("model", "floor"), [("two-bucket", 0.80), ("sma", 0.69)])
def test_validation_on_a_real_basin(real_data, tmp_path, model, floor):
    """In calibration the low flows must come out too: on 86.4 km², a day's mm are m³/s."""
    table = real_data / "runoff" / "camels_01031500.csv"
    flags = f"--model {model} --calibrate 1981-10:1991-09 --validate 1991-10:2001-09 --area-km2 86.4 --out"
    assert study("runoff", table, flags, tmp_path)["validation"]["nse"] >= floor
    measured = pd.read_csv(table, index_col=0, parse_dates=True)["runoff_mm"]["1981-10":"1991-09"]
    measured = measured if model == "sma" else measured.resample("MS").mean()
    modelled = pd.read_csv(tmp_path / "flows.csv", skiprows=1)["flow_m3s"][: len(measured)]
    assert modelled.quantile(0.1) == pytest.approx(measured.quantile(0.1), rel=0.25)


@pytest.mark.parametrize(("model", "scored"), [("two-bucket", 24 - 3), ("sma", 731 - 56)])
def test_saved_parameters_give_the_calibrations_own_flows(brief_search, tmp_path, model, scored):
    """The gauge was out for 56 days, which touch three months."""
    first, again = tmp_path / "first", tmp_path / "again"
    fitted = study("runoff", GAUGED, f"--model {model} {PERIODS} --area-km2 120 --out", first)
    assert fitted["validation"]["nse"] > 0.7
    assert fitted["validation"]["count"] == scored
    flags = "--validate 2019-01:2020-12 --area-km2 120 --parameters"
    applied = study("runoff", GAUGED, flags, first / "parameters.json", "--out", again)
    assert (applied["calibration"], applied["validation"]) == (None, fitted["validation"])
    assert (first / "flows.csv").read_bytes() == (again / "flows.csv").read_bytes()
    assert "Monthly hydrograph" in (page := (first / "runoff.html").read_text(encoding="utf-8"))
    assert "<title>Runoff from rain: gauged_basin.csv" in page


def test_two_years_of_a_real_basin_validate_as_well_as_gr4j(real_data):
    table = real_data / "runoff" / "camels_01031500.csv"
    ours = study("runoff", table, "--model sma --calibrate 1985-10:1987-09 --validate 1987-10:2001-09")
    climate = climate_for(SMA, read_standalone(table, "climate"))
    rival_mm = gr4j_runoff_mm(climate, read_period("", "1985-10:1987-09"))
    assert (
        ours["validation"]["nse"]
        >= fit(rival_mm, climate.observed_in(read_period("", "1987-10:2001-09"))).nse
    )


def test_the_fit_depends_on_the_seed_and_on_no_runoff_outside_its_period(brief_search, tmp_path):
    lines = GAUGED.read_text(encoding="utf-8").splitlines()
    changed = [line + "9" if line[:4] in ("2015", "2020") else line for line in lines]
    flags = f"--model two-bucket {PERIODS}"
    parameters = study("runoff", GAUGED, flags)["parameters"]
    assert study("runoff", written(tmp_path, "\n".join(changed)), flags)["parameters"] == parameters
    assert study("runoff", GAUGED, f"{flags} --seed 1")["parameters"] != parameters


@pytest.mark.parametrize("lang", ["en", "es"])
@pytest.mark.parametrize("model", SAVED)
def test_frozen_parameters_give_a_marked_table_that_a_submission_reads(tmp_path, model, lang):
    """With no loss, 4 mm a day on 21.6 km² is 1 m³/s. January 2001 is partial, and twelve months warm up."""
    table = steady(tmp_path, years=6, first="2001-01-15")
    study(
        "runoff",
        table,
        f"--lang {lang} --area-km2 21,6 --parameters",
        SAVED[model],
        "--out",
        tmp_path / "out",
    )
    tables = {"flows.csv": (tmp_path / "out" / "flows.csv").read_bytes()}
    submission = compliance.load(
        write_submission(tmp_path / "s", tables, rivers=[{"id": "r", "flows": "flows.csv"}])
    )
    flows = submission.rivers[0].flows.frame
    assert (str(flows["month"][0])[:7], len(flows)) == ("2002-02", 59)
    assert flows["flow_m3s"][-12:].tolist() == pytest.approx([1] * 12, rel=0.06)
    assert flows["flow_m3s"][-12:].mean() == pytest.approx(1, rel=0.005)
    (reading,) = compliance.check(submission, only=["hydrology"]).submission.tables
    assert {"en": "MODELLED", "es": "MODELADOS"}[lang] in " ".join(reading.notes)


def test_a_table_in_spanish_gives_the_same_fit(tmp_path):
    rows = GAUGED.read_text(encoding="utf-8").splitlines()[2:]
    text = "\n".join(row.replace(",", ";").replace(".", ",") for row in rows)
    table = written(tmp_path, "Fecha;Precipitación (mm);ETP (mm);Escorrentía (mm)\n" + text)
    flags = ("--validate 2019-01:2020-12 --parameters", SAVED["two-bucket"])
    assert study("runoff", table, *flags) == study("runoff", GAUGED, *flags)


def test_monthly_rain_suits_only_the_monthly_model():
    table = EXAMPLES / "ungauged_basin.csv"
    assert "not tested on this basin" in shown("runoff", table, "--parameters", SAVED["two-bucket"])
    assert "needs daily rows" in refusal("runoff", table, "--parameters", SAVED["sma"])
    assert "24 months of measured runoff_mm, and has 0" in refusal(
        "runoff", table, f"--model two-bucket {PERIODS}"
    )


def test_a_poor_fit_and_impossible_runoff_are_pointed_out(tmp_path):
    table = steady(tmp_path, runoff={row: 40 + row % 2 for row in range(1095)})
    saved = SAVED["sma"].read_text(encoding="utf-8").replace('coefficient": 1.0', 'coefficient": 0.4')
    text = shown(
        "runoff", table, "--validate 2002-01:2003-12 --parameters", written(tmp_path, saved, "p.json")
    )
    assert "at the end of its range" in text
    assert "The validation is poor" in text
    assert "More runoff was measured than rain fell" in text


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"rain": {40: -1}}, "table.csv:42: "),
        ({"rain": {40: ""}}, "table.csv:42: "),
        ({"rain": {40: 2500}}, "table.csv:42: rain_mm must be from 0 to 2000 mm"),
        ({"runoff": {40: -999}}, "table.csv:42: "),
        ({"drop": (40, 41)}, "table.csv:42: The rain has gaps: 2001-02-10:2001-02-11"),
        ({"years": 1}, "too short. Whole months: 12"),
        ({"years": 1, "first": "2001-12-20"}, "too short. Whole months: 0"),
        ({}, "--validate: The measured runoff never changes"),
    ],
)
def test_unusable_records(tmp_path, cells, expected):
    flags = "--validate 2002-01:2003-12 --parameters"
    assert expected in refusal("runoff", steady(tmp_path, **cells), flags, SAVED["sma"])


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (
            "--calibrate 2016-01:2018-12 --validate 2018-12:2020-12",
            "overlaps the calibration in 2018-12:2018-12",
        ),
        (
            "--calibrate 2015-12:2018-12 --validate 2019-01:2020-12",
            "--calibrate: Choose months within 2016-01:2020-12",
        ),
        ("--calibrate 2016-01:2018-12 --validate 2019-01:2021-01", "--validate: Choose months within"),
        (
            "--calibrate 2016-01:2017-11 --validate 2019-01:2020-12",
            "needs 24 months of measured runoff_mm, and has 23",
        ),
        (
            "--calibrate 2016-01:2018-12 --validate 2019-01:2019-12",
            "needs 12 months of measured runoff_mm, and has 10",
        ),
        ("--calibrate 2018-01:2016-12 --validate 2019-01:2020-12", "ends before it starts"),
        ("--calibrate 2016-13:2018-12 --validate 2019-01:2020-12", "such as 1981-10:1991-09"),
        ("--calibrate 2016-01:2018-12", "--validate: A calibration needs this"),
        (f"{PERIODS} --parameters saved.json", "not both"),
        (f"{PERIODS} --area-km2 1.200 --lang es", "--area-km2: '1.200' es ambiguo"),
        (f"{PERIODS} --area-km2 0", "--area-km2: It must be above 0"),
    ],
)
def test_unusable_flags(flags, expected):
    assert expected in refusal("runoff", GAUGED, f"--model sma {flags}")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"format": 1', '"format": 2', "reads format 1"),
        ('"format": 1', '"format": true', "reads format 1"),
        ('"two-bucket"', '"weap"', "weap is not an option"),
        ('"parameters"', '"values"', "not a file of runoff parameters"),
        ('"crop_coefficient": 1.0', '"crop_coefficient": NaN', "from 0.4 to 1.6"),
        ('"crop_coefficient": 1.0', '"crop_coefficient": true', "from 0.4 to 1.6"),
        ('"crop_coefficient": 1.0', '"crop_coefficient": 1,1', "saved.json:5: This is not valid JSON"),
        ('"crop_coefficient"', '"crop_coeficient"', "Did you mean crop_coefficient"),
        ('"crop_coefficient"', '"interflow_share"', "interflow_share is written twice"),
    ],
)
def test_unusable_saved_parameters(tmp_path, old, new, expected):
    text = SAVED["two-bucket"].read_text(encoding="utf-8").replace(old, new)
    assert expected in refusal("runoff", GAUGED, "--parameters", written(tmp_path, text, "saved.json"))


def test_saved_parameters_keep_their_model_in_any_encoding(tmp_path):
    text = SAVED["sma"].read_text(encoding="utf-8")
    (tmp_path / "saved.json").write_text(text, encoding="utf-16")
    answer = study("runoff", GAUGED, "--parameters", tmp_path / "saved.json")
    assert answer["parameters"] == json.loads(text)["parameters"]
    assert "are for sma" in refusal("runoff", GAUGED, "--model two-bucket --parameters", SAVED["sma"])


@pytest.mark.parametrize(("low_mm", "doubted"), [(2, True), (3.5, False)])
def test_low_flows_are_compared(tmp_path, low_mm, doubted):
    """The model settles at the rain's 4 mm a day. The gauge reads lower on one day in five."""
    table = steady(tmp_path, years=6, runoff=dict.fromkeys(range(0, 2200, 5), low_mm))
    text = shown("runoff", table, "--validate 2006-01:2006-12 --parameters", SAVED["sma"])
    assert f"Measured Q90 (mm/day) {low_mm} " in text
    assert ("misses the measured one" in text) == doubted


def test_stored_parameters_with_a_bypass_and_stormflow_open_whole(tmp_path):
    stored = FROZEN / "release-0.2" / "runoff_sma.json"
    result = run("study", "runoff", GAUGED, "--parameters", stored, "--format", "json")
    assert (
        json.loads(result.stdout)["parameters"]
        == json.loads(stored.read_text(encoding="utf-8"))["parameters"]
    )
