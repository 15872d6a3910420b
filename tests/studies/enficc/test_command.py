import json
import subprocess
import sys

import pytest

from compliance import load
from compliance.formats.conversion import as_workbook
from tests.studies.enficc.cascades import plant, record, reservoir, written
from tests.support import run


@pytest.fixture
def cascade(tmp_path):
    """Two plants with no reservoir on a river of 30 m³/s, but of 25 in the second and third Junes."""

    def of(upper=(), lower=(), **blocks):
        flows = record([25 if month in (13, 25) else 30 for month in range(36)])
        plants = [
            plant("lower", factor=0.5) | dict(lower),
            plant("upper", discharges_to="lower") | dict(upper),
        ]
        rivers = [{"id": "river", "flows_to": "upper"}]
        return written(tmp_path / "sub", {"river": flows}, rivers=rivers, plants=plants, **blocks)

    return of


def answer(*arguments):
    result = run("study", "enficc", *arguments, "--format=json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_the_json_has_each_plant_and_chain(cascade):
    folder = cascade(chains=[{"id": "both", "plants": ["upper", "lower"]}])
    found = answer(folder)
    upper = found["plants"]["upper"]
    assert list(found["plants"]) == ["upper", "lower"]
    assert (upper["base_kwh_per_day"], upper["pss_kwh_per_day"], upper["critical_year"]) == (
        600_000,
        None,
        2002,
    )
    assert upper["years"][:2] == [
        {"year": 2001, "kwh_per_day": 720_000},
        {"year": 2002, "kwh_per_day": 600_000},
    ]
    assert {id: chain["base_kwh_per_day"] for id, chain in found["chains"].items()} == {"both": 900_000}
    assert "not CREG's program" in found["notes"][0]
    alone = answer(folder, "--plant=lower", "--pss=24,5 %")
    assert (list(alone["plants"]), alone["chains"]) == (["lower"], {})
    assert alone["plants"]["lower"]["pss_kwh_per_day"] == 360_000
    assert answer(folder, "--plant=both")["chains"] == found["chains"]


@pytest.mark.parametrize(("declared", "may", "june"), [(None, 120_000, 0), (500_000, 220_000, 100_000)])
def test_additional_energy_is_over_the_declared_enficc_or_the_base(cascade, declared, may, june):
    folder = cascade(plant("upper", declared={"enficc_kwh_per_day": declared}))
    assert answer(folder, "--plant=upper")["plants"]["upper"]["additional_energy"][:2] == [
        {"month": "2002-05", "kwh_per_day": may},
        {"month": "2002-06", "kwh_per_day": june},
    ]


def test_another_agents_plant_counts_upstream_and_is_not_listed(cascade):
    plants = answer(cascade({"owner": "Otra S.A. (ficticia)"}))["plants"]
    assert {id: found["base_kwh_per_day"] for id, found in plants.items()} == {"lower": 300_000}


def test_each_figure_that_compute_changes_has_its_worth(cascade):
    def overstated(id, factor, arc_m3s):
        return plant(id, factor=factor, declared={"generation_arc_m3s": arc_m3s}, penstock_flows_m3s=[20])

    folder = cascade(overstated("upper", 1, 24), overstated("lower", 0.5, 22))
    worth = answer(folder)["worth"]
    arcs = [f for f in worth["figures"] if f["key"] == "generation_arc_m3s"]
    assert {f["subject"]: (f["declared"], f["computed"], f["worth_kwh_per_day"]) for f in arcs} == {
        "upper": (24, 20, 4 * 24_000),
        "lower": (22, 20, 2 * 12_000),
    }
    assert worth["together"]["worth_kwh_per_day"] == 120_000
    assert worth["together"]["plants"]["lower"] == {"base_kwh_per_day": 240_000, "worth_kwh_per_day": 24_000}
    assert {f["subject"] for f in answer(folder, "--plant=upper")["worth"]["figures"]} == {"upper"}
    assert "+96,000" in run("study", "enficc", folder).stdout


def test_a_figure_that_cannot_be_run_alone_says_why(tmp_path):
    from compliance.studies.enficc.data import enficc_data
    from compliance.studies.enficc.page import enficc_page
    from compliance.studies.enficc.study import study

    blocks = {"reservoirs": [reservoir()], "plants": [plant(draws_from="lake")]}
    folder = written(tmp_path, {"r": record([10] * 24)}, rivers=[{"id": "r", "flows_to": "lake"}], **blocks)
    changes = {
        "lake": {"min_technical_volume_hm3": 120.0, "max_technical_volume_hm3": 220.0},
        "plant": {"conversion_factor_mw_per_m3s": 0.9},
    }
    found = study(load(folder), changes=lambda: changes)
    low, _, factor = enficc_data(found)["worth"]["figures"]
    assert (low["worth_kwh_per_day"], factor["worth_kwh_per_day"], factor["declared"]) == (None, 24_000, 1)
    assert "above its maximum" in low["problem"]
    assert any(low["problem"] in note for note in enficc_page(found).notes)


@pytest.mark.parametrize(("lang", "words"), [("en", "not CREG"), ("es", "No es el programa de la CREG")])
def test_the_page_has_charts_and_says_whose_reading_it_is(cascade, tmp_path, lang, words):
    result = run("study", "enficc", cascade({"name": "<b>Alta"}), "--out", tmp_path / "out", "--lang", lang)
    page = (tmp_path / "out" / "enficc.html").read_text(encoding="utf-8")
    assert (result.exit_code, page.count("<figure")) == (0, 4)
    assert words in page
    assert words in " ".join(result.stdout.split())
    assert "<b>Alta" not in page


@pytest.mark.parametrize(
    ("flag", "words"),
    [("--pss=101", "0 to 100"), ("--pss=nan", "such as 12.5"), ("--plant=uper", "Did you mean upper")],
)
def test_a_bad_flag_is_refused(cascade, flag, words):
    result = run("study", "enficc", cascade(), flag)
    assert (result.exit_code, words in result.stderr) == (2, True)


def test_a_workbooks_user_is_asked_for_labels_and_not_keys(cascade, tmp_path):
    folder = cascade(plant("upper", declared={"ihf_pct": None}))
    (book := tmp_path / "book.xlsx").write_bytes(as_workbook(load(folder)))
    for command in (("study", "enficc", book), ("export", "creg", book, "--out", tmp_path / "forms.xlsx")):
        said = " ".join(run(*command).output.split())
        assert "“IHF (%)”" in said
        assert "_pct" not in said
        assert "operating_h" not in said


def test_a_check_with_nothing_to_optimise_loads_no_solver(cascade):
    code = f"import sys, compliance; compliance.check({str(cascade())!r}); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "compliance.kit.firm_energy" in modules
    assert not {"compliance.studies.enficc.optimisation", "highspy"} & set(modules)
