import random
import shutil

import pytest

from compliance import load
from compliance.diff.compare import compare
from tests.formats.sddp.cases import RIVER, SURVEY, answer, declaration, exported, lines_of, write_case
from tests.formats.sddp.random_cases import random_declaration, through_sddp
from tests.support import SAMPLES, run, write_submission


def moved(old, new):
    differences = answer("diff", old, new, exit_code=1)["differences"]
    return {(each["subject"], each["key"]): each for each in differences}


def test_the_same_content_saved_another_way_has_not_moved(tmp_path):
    survey = "Cota (msnm);Volumen (miles de m³);Área (ha)\n"
    survey += "140;160000;800\n130;90000;600\n120;40000;400\n110;10000;200\n100;0;0\n"
    old = declaration(tmp_path / "old", plant={"penstock_flows_m3s": [1, 2]})
    new = declaration(
        tmp_path / "new",
        {"bathymetry": "otra.csv"},
        plant={"penstock_flows_m3s": [2, 1]},
        tables={"otra.csv": survey},
    )
    result = run("diff", old, new)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "No differences.")


def test_declared_values_come_first_then_assets_then_evidence(tmp_path):
    old = declaration(tmp_path / "old", plant={"units": [{"id": "u1", "net_capacity_mw": 37}]})
    new = declaration(
        tmp_path / "new",
        {"spill_level_m": 140},
        {"useful_volume_hm3": 135.0001, "min_guide_curve_hm3": None},
        {"units": [{"id": "u1", "net_capacity_mw": 38}]},
        withdrawals=[],
        pumps=[{"id": "bomba", "from": "baja", "to": "lago"}],
    )
    found = moved(old, new)
    assert [(*key, each["change"], each["old"], each["new"]) for key, each in found.items()] == [
        ("lago", "declared.useful_volume_hm3", "changed", 135, 135.0001),
        ("lago", "declared.min_guide_curve_hm3", "removed", [33.3333333] * 12, None),
        ("riego", None, "removed", None, None),
        ("bomba", None, "added", None, None),
        ("lago", "spill_level_m", "added", None, 140),
        ("alta", "units.u1.net_capacity_mw", "changed", 37, 38),
    ]
    place = found["lago", "declared.useful_volume_hm3"]["new_source"]
    assert "135.0001" in lines_of(new / "submission.yaml")[int(place.removeprefix("submission.yaml:")) - 1]


def test_a_table_says_which_rows_moved(tmp_path):
    survey = SURVEY.replace("120,40", "120,39").replace("130,90", "130,85") + "150,250,10\n"
    tables = {"survey.csv": survey, "river.csv": RIVER.replace("2001-12,", "2002-12,")}
    found = moved(declaration(tmp_path / "old"), declaration(tmp_path / "new", tables=tables))
    assert found["lago", "bathymetry"]["details"] == [
        "Rows that differ: 2 (from 120 m to 130 m).",
        "Rows only in the new one: 1 (150 m).",
        "Largest difference, at 130 m: 90 hm³ in the old one, 85 hm³ in the new one.",
    ]
    assert "Rows only in the old one: 1 (2001-12)." in found["rio", "flows"]["details"]


def test_the_dust_of_a_formula_has_not_moved(tmp_path):
    old = declaration(tmp_path / "old", declared={"dead_volume_hm3": 0.3, "min_guide_curve_hm3": 0.3})
    dusty = {"dead_volume_hm3": 0.1 + 0.2, "min_guide_curve_hm3": [0.1 + 0.2] * 11 + [40]}
    text = run("diff", old, declaration(tmp_path / "new", declared=dusty)).stdout
    assert [line.strip() for line in text.splitlines() if "→" in line] == ["Dec: 0.3 hm³ → 40 hm³"]


def test_a_new_id_is_paired_by_name_and_its_links_follow(tmp_path):
    old, new = (
        write_submission(
            tmp_path / id, reservoirs=[{"id": id, "name": "Peñol"}], plants=[{"id": "p", "draws_from": id}]
        )
        for id in ("uno", "dos")
    )
    assert list(moved(old, new)) == [("dos", "id")]


def test_the_text_names_the_months_and_fits_the_screen_in_both_languages(tmp_path):
    old = declaration(tmp_path / "old", declared={"min_guide_curve_hm3": 30.5})
    new = declaration(tmp_path / "new", declared={"min_guide_curve_hm3": [30.5] * 10 + [40, 40]})
    for lang, words in (("en", "Nov, Dec: 30.5 hm³ → 40 hm³"), ("es", "30,5 Mm³ → 40 Mm³")):
        text = run("diff", old, new, "--lang", lang).stdout
        assert words in text
        assert max(map(len, text.splitlines())) <= 80


def test_problems_say_which_side_they_are_on(tmp_path):
    old, new = (write_submission(tmp_path / name, plants=[{"id": "p", "x": 1}]) for name in ("old", "new"))
    first, second = answer("diff", old, new, exit_code=2)["problems"]
    assert (first["source"].startswith(str(old)), second["source"].startswith(str(new))) == (True, True)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    exported(declaration(folder / "declared", {"initial_level_m": 123.456789}), folder / "case")
    return folder


def model(original, tmp_path, *edits):
    """The exported case, imported after each (file, line, first column, text) is typed over it."""
    case = shutil.copytree(original / "case", tmp_path / "case")
    for name, at, first, text in edits:
        lines = lines_of(case / name)
        lines[at - 1] = lines[at - 1][: first - 1] + text + lines[at - 1][first - 1 + len(text) :]
        (case / name).write_text("\n".join(lines), encoding="latin-1")
    (case / "sddp.dat").write_text("ETAPA 2\nMES/SEMANA INICIAL 1\nANO INICIAL 2025\n", encoding="ascii")
    answer("import", "sddp", case, "--out", tmp_path / "model")
    return tmp_path / "model"


def test_a_faithful_model_raises_no_alarm_from_either_side(original, tmp_path):
    declared, imported = original / "declared", model(original, tmp_path)
    for side, pair, lacks in (
        ("new", (declared, imported), "removed"),
        ("old", (imported, declared), "added"),
    ):
        said = answer("diff", *pair)
        assert (said["planning_model"], said["differences"]) == (side, [])
        assert [(each["key"], each["change"]) for each in said["not_compared"]] == [
            ("declared.min_physical_level_m", lacks),
            ("declared.dead_volume_hm3", lacks),
        ]


def test_the_sample_comes_back_with_no_departure(tmp_path):
    answer("export", "sddp", SAMPLES / "compliant", "--out", tmp_path / "case")
    answer("import", "sddp", tmp_path / "case", "--out", tmp_path / "model")
    result = run("diff", SAMPLES / "compliant", tmp_path / "model")
    assert (result.exit_code, "Only in the declaration" in result.stdout) == (0, True)


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("chidroco.dat", 2, 44, "    75."), {("alta", "declared.net_capacity_mw")}),
        (("chidroco.dat", 2, 52, "1.23458"), {("alta", "conversion_factor_mw_per_m3s")}),
        (("chidroco.dat", 2, 68, "99999.9"), {("alta", "declared.generation_arc_m3s")}),
        (("chidroco.dat", 2, 29, "    "), {("alta", "discharges_to")}),
        (("chidroco.dat", 2, 388, "120.002"), {("lago", "bathymetry")}),
        (("chidroco.dat", 2, 228, "    4.1"), {("lago", "area_curve")}),
        (("chidroco.dat", 2, 457, "130."), {("lago", "evaporation_mm")}),
        (
            ("chidroco.dat", 2, 436, "   141."),
            {("lago", "bathymetry"), ("lago", "declared.max_physical_level_m")},
        ),
        (
            ("chidroco.dat", 3, 84, "    50."),
            {("baja", f"declared.{k}_volume_hm3") for k in ("max_technical", "useful")},
        ),
        (("chidroco.dat", 3, 6, "OTRA"), {("baja", None), ("alta", "discharges_to"), ("lago", "spills_to")}),
        (("vminmeco.dat", 3, 5, "     30."), {("lago", "declared.min_guide_curve_hm3")}),
        (("vminmeco.dat", 7, 5, "     30."), {("lago", "declared.min_guide_curve_hm3")}),
        (("vespmeco.dat", 3, 5, "    149."), {("lago", "declared.flood_volume_hm3")}),
        (("riegmeco.dat", 3, 5, "    1."), {("lago", "declared.net_withdrawal_m3s")}),
        (("hinflw.dat", 2, 15, "    2.3"), {("baja", "flows")}),
        (("htopol.dat", 1, 56, "*"), {("lago", "flows")}),
        (("chidroco.dat", 3, 19, "   1"), {("baja", "flows")}),
    ],
)
def test_each_departure_is_found_and_no_other(original, tmp_path, edit, expected):
    assert set(moved(original / "declared", model(original, tmp_path, edit))) == expected


def test_only_the_month_that_departs_is_shown(original, tmp_path):
    imported = model(original, tmp_path, ("chidroco.dat", 2, 457, " 99."))
    for pair in ((original / "declared", imported), (imported, original / "declared")):
        assert [text.strip() for text in run("diff", *pair).stdout.splitlines() if "; model" in text] == [
            "Feb: declared 130.8 mm; model 99 mm"
        ]


def test_a_code_pairs_a_plant_that_the_model_names_otherwise(original, tmp_path):
    imported = model(original, tmp_path, ("chidroco.dat", 2, 6, "OTRO NOMBRE "))
    declared = declaration(tmp_path / "declared", plant={"sddp": {"code": 1}})
    assert answer("diff", declared, imported)["pairs"][0] == {"old": "alta", "new": "otro_nombre"}


def test_a_given_system_and_code_outrank_a_name(original, tmp_path):
    edits = ("chidroco.dat", 2, 6, "BAJA        "), ("chidroco.dat", 3, 6, "ALTA        ")
    declared = declaration(tmp_path / "declared", plant={"sddp": {"system": "co", "code": 1}})
    pairs = answer("diff", declared, model(original, tmp_path, *edits), exit_code=1)["pairs"]
    assert pairs == [{"old": "alta", "new": "baja"}]


def test_another_start_is_no_departure(original, tmp_path):
    imported = model(original, tmp_path, ("chidroco.dat", 2, 92, "   130."))
    assert answer("diff", original / "declared", imported)["differences"] == []


@pytest.mark.parametrize("name", ["vminmeco.dat", "vespmeco.dat"])
def test_a_limit_of_a_year_before_the_declaration_is_no_departure(original, tmp_path, name):
    imported = model(original, tmp_path, (name, 3, 5, "     30."))  # January 2025
    declared = declaration(tmp_path / "declared", declared_on="2026-03-01")
    assert answer("diff", declared, imported)["differences"] == []


def test_an_undeclared_withdrawal_that_starts_in_a_later_year_departs(original, tmp_path):
    imported = model(original, tmp_path, ("riegmeco.dat", 3, 5, "    0." * 12))
    found = moved(declaration(tmp_path / "declared", withdrawals=[]), imported)
    assert "other values in 2026" in found["lago", "declared.net_withdrawal_m3s"]["details"][0]


def test_seepage_that_the_model_lacks_departs(original, tmp_path):
    tables = {"seepage.csv": "volume_hm3,flow_m3s\n0,0\n160,2\n"}
    declared = declaration(tmp_path / "declared", {"seepage_curve": "seepage.csv"}, tables=tables)
    assert list(moved(declared, model(original, tmp_path))) == [("lago", "seepage_curve")]


def test_a_list_of_reservoirs_does_not_deny_their_plants(tmp_path):
    volumes = {"min_technical_volume_hm3": 8, "max_technical_volume_hm3": 8}
    listed = write_submission(tmp_path / "listed", reservoirs=[{"id": "sta_ana", "declared": volumes}])
    case = write_case(tmp_path / "case", {"riegmeno.dat": None})
    answer("import", "sddp", case, "--out", tmp_path / "model")
    said = answer("diff", listed, tmp_path / "model")
    assert (said["differences"], said["pairs"]) == ([], [{"old": "sta_ana", "new": "sta_ana"}])


def test_a_declaration_cannot_pass_for_a_model_to_hide_its_evidence(tmp_path):
    old = write_submission(tmp_path / "old", plants=[{"id": "p", "connection_contract_mw": 10}])
    new = write_submission(
        tmp_path / "new", plants=[{"id": "p", "connection_contract_mw": 20, "sddp": {"source": "x"}}]
    )
    assert ("p", "connection_contract_mw") in moved(old, new)


@pytest.mark.parametrize("seed", [0, 1, 2, 1853])
def test_no_cascade_departs_from_its_own_export(tmp_path, seed):
    declared = load(random_declaration(tmp_path / "declared", random.Random(seed)))
    comparison = compare(declared, through_sddp(declared, tmp_path))
    assert (comparison.differences, len(comparison.pairs) >= 3) == ([], True)


def test_a_limit_is_shown_in_the_year_of_the_declaration_whenever_the_study_starts(original, tmp_path):
    model(original, tmp_path, ("vespmeco.dat", 3, 5, "    149."))
    start = "ETAPA 2\nMES/SEMANA INICIAL 1\nANO INICIAL 2028\n"
    (tmp_path / "case" / "sddp.dat").write_text(start, encoding="ascii")
    answer("import", "sddp", tmp_path / "case", "--out", tmp_path / "later")
    assert "Jan: declared 0 hm³; model 1 hm³" in run("diff", original / "declared", tmp_path / "later").stdout


def test_claims_and_the_other_optional_keys_show(tmp_path):
    port = {"id": "toma", "orientation": "horizontal", "invert_level_m": 112, "method": "knauss"}
    water = {"id": "riego", "from": "lago", "demand_by_year_m3s": list(range(12))}
    old = declaration(tmp_path / "old", {"intakes": [port]}, withdrawals=[water])
    new = declaration(
        tmp_path / "new",
        {
            "intakes": [port | {"tower": "torre", "for_generation": False}],
            "restriction": {"level_m": 138, "source": "ANLA"},
            "conversion_factor_gwh_per_hm3": 2,
        },
        {"useful_energy_gwh": 270},
        {"owner": "Otra S.A.", "factor_test": {"factor_mw_per_m3s": 1.2}},
        withdrawals=[water | {"demand_by_year_m3s": list(range(12))[::-1]}],
    )
    assert {key: (each["new"], each["unit"]) for (_, key), each in moved(old, new).items()} == {
        "declared.useful_energy_gwh": (270, "GWh"),
        "restriction.level_m": (138, "m"),
        "restriction.source": ("ANLA", ""),
        "intakes.toma.tower": ("torre", ""),
        "intakes.toma.for_generation": (False, ""),
        "conversion_factor_gwh_per_hm3": (2, "GWh/hm3"),
        "owner": ("Otra S.A.", ""),
        "factor_test.factor_mw_per_m3s": (1.2, "MW/(m3/s)"),
        "factor_test.for_audit": (False, ""),
        "demand_by_year_m3s": ([11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0], "m3/s"),
    }
    assert "Jan" not in run("diff", old, new).stdout  # twelve years are not months


def test_another_agents_reservoir_need_not_give_the_limits_that_the_model_has(tmp_path):
    exported(declaration(tmp_path / "full"), tmp_path / "case")
    answer("import", "sddp", tmp_path / "case", "--out", tmp_path / "model")
    bare = {"min_guide_curve_hm3": None}
    assert moved(declaration(tmp_path / "own", {}, bare), tmp_path / "model")
    listed = declaration(tmp_path / "other", {"owner": "Otra S.A."}, bare)
    assert answer("diff", listed, tmp_path / "model")["differences"] == []
