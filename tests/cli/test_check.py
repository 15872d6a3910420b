"""The command as users run it."""

import csv
import json
import os
import shutil
import subprocess
import sys

import pytest

import compliance
from tests.rules.world import ASSETS, build
from tests.support import ROOT, SAMPLES, run, write_submission

MW = "plant.declared.net_capacity_mw"


def findings(report):
    return {(r.rule, r.status) for r in report.results if r.status in ("fail", "warning")}


def test_the_compliant_sample_passes_every_annex():
    report = compliance.check(SAMPLES / "compliant")
    assert (report.verdict, findings(report)) == ("compliant", set())
    assert [section.status for section in report.sections if section.binding] == ["pass"] * 14


def test_the_faulty_sample_fails_for_its_three_mistakes():
    report = compliance.check(SAMPLES / "faulty")
    assert {rule for rule, status in findings(report) if status == "fail"} == {
        "cno512.a1.metered",
        "cno512.a2.min_technical_level",
        "cno512.a2.min_technical_volume",
        "cno512.a3.max_technical_volume",
    }


def test_the_reference_submission_gives_its_expected_results():
    expected = ROOT / "tests" / "cli" / "reference" / "expected.csv"
    report = compliance.check(expected.parent)
    results = {(r.rule, r.subject): r for r in report.results}
    assert report.verdict == "compliant"
    for row in csv.DictReader(expected.read_text(encoding="utf-8").splitlines()):
        result = results[row["rule"], row["subject"]]
        assert result.status == row["status"]
        if row["computed"]:
            values = result.computed if isinstance(result.computed, tuple) else [result.computed]
            assert values == pytest.approx([float(row["computed"])] * len(values), abs=0.005)


@pytest.mark.parametrize(
    ("changes", "flags", "code", "verdict"),
    [
        ({}, [], 0, "COMPLIANT"),
        ({"lake.declared.total_volume_hm3": 1}, [], 0, "COMPLIANT"),
        ({"lake.declared.total_volume_hm3": 1}, ["--strict"], 1, "COMPLIANT"),
        ({}, ["--strict"], 0, "COMPLIANT"),
        ({MW: 72.5, "lake.bathymetry": None}, [], 1, "NON-COMPLIANT"),
        ({"lake.bathymetry": None}, [], 3, "INCOMPLETE"),
        ({}, ["--only", "physics"], 3, "INCOMPLETE (caveats: 1)"),
        ({}, ["--only", "cno512.a1.new_plant"], 3, "INCOMPLETE (caveats: 1)"),
        (
            {"lake.declared.useful_volume_hm3": 1},
            ["--only", "cno512.a1"],
            0,
            "the selected rules hold (caveats: 1)",
        ),
        (dict.fromkeys(ASSETS), [], 3, "INCOMPLETE"),
    ],
)
def test_exit_codes_and_the_verdict_last(tmp_path, changes, flags, code, verdict):
    result = run("check", build(tmp_path, changes), *flags)
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (code, f"Verdict: {verdict}")


OPTIONAL = {"surveyed_on", "flood_control", "other_uses", "flood_levels_m", "total_volume_hm3"}
OPTIONAL |= {"draws_from", "meter_code", "tailwater_level_m", "block", "from", "to", "principal", "method"}


@pytest.mark.parametrize(
    "path",
    [
        f"{id}.{prefix}{key}"
        for id, asset in ASSETS.items()
        for prefix, block in (("", asset), ("declared.", asset.get("declared", {})))
        for key in block
        if key not in OPTIONAL
    ],
)
def test_leaving_something_out_is_never_compliant(tmp_path, path):
    assert compliance.check(build(tmp_path, {path: None})).verdict != "compliant"


def test_a_finding_has_all_that_is_needed_to_fix_it(tmp_path):
    folder = build(tmp_path, {"lake.declared.useful_volume_hm3": 55})
    line = (
        (folder / "submission.yaml")
        .read_text(encoding="utf-8")
        .splitlines()
        .index("    useful_volume_hm3: 55")
    )
    assert run("check", folder).stdout.splitlines()[2:10] == [
        "FAILS  lake  cno512.a13.useful_volume",
        "  Useful volume. It differs from the maximum less the minimum technical volume",
        "  by 5 hm³.",
        "  Declared  55 hm³",
        "  Computed  50 hm³",
        "  Clause    Acuerdo CNO 512, Anexo 13 §1",
        f"  Where     submission.yaml:{line + 1}",
        "  Fix       Declare 50 hm³, or correct the evidence.",
    ]


@pytest.mark.parametrize(("encoding", "word"), [("cp1252", "mínimo técnico"), ("ascii", "minimo tecnico")])
def test_spanish_fits_80_columns_on_an_old_console(encoding, word):
    command = [sys.executable, "-m", "compliance", "check", SAMPLES / "faulty", "--verbose"]
    environment = os.environ | {"PYTHONIOENCODING": encoding, "COMPLIANCE_LANG": "es"}
    result = subprocess.run(command, capture_output=True, env=environment, cwd=ROOT, check=False)
    text = result.stdout.decode(encoding)
    assert (result.returncode, result.stderr) == (1, b"")
    assert word in text
    assert "1525,71 m" in text
    assert max(map(len, text.splitlines())) <= 80
    assert text.splitlines()[-1] == "Veredicto: NO CONFORME (salvedades: 2)"


def test_a_name_cannot_drive_the_terminal(tmp_path):
    result = run("check", write_submission(tmp_path, agent={"name": "\x1b[2J\u202e[red]A"}), color=True)
    assert r"\x1b[2J\u202e[red]A" in result.stdout


def test_json_is_the_same_from_any_folder_and_names_none(tmp_path):
    one, other = (run("check", build(tmp_path / name), "--format", "json").stdout for name in ("a", "ñ b"))
    assert one == other
    assert tmp_path.name not in one
    assert json.loads(one)["submission"]["files"][0]["path"] == "submission.yaml"


def test_changed_tolerances_apply_and_are_a_caveat(tmp_path):
    folder = build(
        tmp_path / "s", {"lake.declared.dead_volume_hm3": 10.4, "lake.declared.total_volume_hm3": None}
    )
    (tmp_path / "t.toml").write_text("volume_hm3 = 0.5", encoding="utf-8")
    report = compliance.check(folder, tolerances=tmp_path / "t.toml")
    assert (report.verdict, [c.code for c in report.caveats]) == ("compliant", ["changed_tolerances"])
    assert compliance.check(folder).verdict == "non_compliant"


@pytest.mark.parametrize(
    "text", ["volume = 1", "level_m = -1", "level_m = nan", "level_m = 0,5", 'level_m = "1"']
)
def test_bad_tolerances_are_refused(tmp_path, text):
    (tmp_path / "t.toml").write_text(text, encoding="utf-8")
    result = run("check", build(tmp_path / "s"), "--tolerances", tmp_path / "t.toml")
    assert (result.exit_code, "t.toml" in result.stderr.replace("\n", "")) == (2, True)


@pytest.mark.parametrize(
    ("name", "text", "cure"),
    [
        ("tolerances.toml", "# ours\nlevel_m = 0,5", "with a decimal dot"),
        ("tolerances.toml", "level_m = 0.5\nlevel_m = 0.6", "given twice"),
        ("es.toml", '"Yes" = "Sí"\n"Yes" = "Sí"', "given twice"),
        ("es.toml", '"Yes" = "Sí"\n"No" = No', '"El español."'),
    ],
)
def test_a_mistake_in_toml_gets_its_line_and_its_own_cure(tmp_path, name, text, cure):
    pack = shutil.copytree(ROOT / "rules" / "history", tmp_path / "ours")
    (pack / name).write_text(text, encoding="utf-8")
    with pytest.raises(compliance.InputError) as raised:
        compliance.check(build(tmp_path / "s"), rules=pack)
    (problem,) = raised.value.problems
    assert problem.source.endswith(f"{name}:2")
    assert cure in problem.message


def test_only_takes_whole_segments(tmp_path):
    report = compliance.check(build(tmp_path), only=["cno512.a1"])
    assert {result.rule.split(".")[1] for result in report.results} == {"a1"}
    result = run("check", tmp_path, "--only", "cno512.a1.meter")
    assert (result.exit_code, "cno512.a1.metered" in result.stderr) == (2, True)


def test_signing_needs_a_folder(tmp_path):
    assert "Add --out" in run("check", build(tmp_path), "--sign", "key.p12").stderr


def test_rules_lists_and_explains():
    listed = json.loads(run("rules", "--format", "json").stdout)["rules"]
    assert len({rule["id"].split(".")[1] for rule in listed if rule["binding"]}) == 14
    assert "Anexo 13 §1" in run("rules", "cno512.a13.useful_volume").stdout
    assert run("rules", "cno512.a15").exit_code == 2


def test_the_schema_names_keys_as_users_write_them():
    schema = json.loads(run("schema").stdout)
    assert schema["required"] == ["format", "agent", "declared_on"]
    assert schema["$defs"]["Conduit"]["required"] == ["id", "from", "to"]


def test_help_and_version_import_nothing_heavy():
    code = "import sys, compliance.cli; print(*{'numpy', 'pydantic', 'rich', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b""
    assert run("--version").stdout == f"compliance {compliance.__version__}\n"


def test_every_public_name_exists():
    assert all(callable(getattr(compliance, name)) for name in compliance.__all__)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["chek"], "Did you mean check"),
        (["check", "x", "--stric"], "Did you mean --strict"),
        (["check", "--lang", "es"], "Es obligatorio"),
        (["check", "x", "--format", "xml"], "Choose from: text, json"),
        (["audit", "x", "--out", "y", "--jobs", "many"], "--jobs"),
        (["check", "x", "y"], "extra argument"),
        (["check", "mi", "carpeta", "--lang", "es"], "entre comillas"),
        (["check", "x", "--out"], "too few values"),
        (["--lang", "es", "check", "x"], "after the command"),
        (["audit", "x", "--out", "y", "--jobs", "0", "--lang", "es"], "número entero. El mínimo es 1."),
    ],
)
def test_a_mistake_on_the_command_line_says_how_to_mend_it(arguments, words):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert compliance.tr("Interrupted.") == "Interrupted."  # --lang ended with the command


def test_help_speaks_the_chosen_language():
    text = run("check", "--lang", "es", "--help").stdout
    assert text.startswith("Uso: ")
    assert "Verifica una declaración" in text


@pytest.mark.parametrize(
    ("flow_m3s", "lang", "typed"),
    [
        (19.147, "es", "19,1470"),
        (12345, "es", "12\xa0345"),
        (12345, "en", "12\xa0345"),
        (0.01234, "en", "0.01234"),
    ],
)
def test_a_remedy_can_be_typed_back(tmp_path, flow_m3s, lang, typed):
    changes = {"tunnel.design_flow_m3s": flow_m3s}
    failure = compliance.check(build(tmp_path, changes), only=["cno512.a8"], lang=lang).results[0]
    assert f"Declare {typed} m³/s" in failure.remedy
    assert (
        compliance.check(build(tmp_path, changes | {"tunnel.declared.discharge_arc_m3s": typed})).verdict
        == "compliant"
    )


def test_an_id_without_its_pack_gets_the_whole_one():
    assert "Did you mean cno512.a1.metered?" in run("rules", "a1.metered").stderr


@pytest.mark.parametrize("command", ["check", "compute"])
def test_an_assumed_unit_shows_without_verbose(tmp_path, command):
    survey = {"survey.csv": "Cota (m),Volumen\n100,0\n110,10\n120,30\n130,60\n140,100\n"}
    assert "Assumed: survey.csv" in run(command, build(tmp_path, survey)).stdout
