"""A regulator's own rules, written as docs/dev/adding-a-rule.md says."""

import re
import shutil

import pytest

import compliance
from tests.rules.world import NEW, build
from tests.support import ROOT, run

(EXAMPLE,) = re.findall(
    r"(?s)```python\n(.*?)```", (ROOT / "docs" / "dev" / "adding-a-rule.md").read_text(encoding="utf-8")
)


def pack(folder, code=EXAMPLE, **files):
    folder.mkdir(parents=True)
    for name, text in {"surveys.py": code, **{f"{name}.toml": text for name, text in files.items()}}.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.mark.parametrize(
    ("surveyed_on", "binding", "status", "verdict"),
    [
        ("2021-01-01", "true", "pass", "compliant"),
        ("2010-01-01", "true", "fail", "non_compliant"),
        ("2010-01-01", "false", "warning", "compliant"),
        (None, "true", "not_evaluated", "incomplete"),
    ],
)
def test_the_documented_pack(tmp_path, surveyed_on, binding, status, verdict):
    rules = pack(tmp_path / "packs" / "office", pack=f"binding = {binding}")
    report = compliance.check(build(tmp_path / "s", {"lake.surveyed_on": surveyed_on}), rules=rules.parent)
    assert [(r.rule, r.status) for r in report.results][-1] == ("office.recent_survey", status)
    assert report.verdict == verdict


def test_a_rule_that_raises_is_our_bug_and_no_violation(tmp_path):
    rules = pack(tmp_path / "office", EXAMPLE.replace("365.25", "0"))
    result = run("check", build(tmp_path / "s"), "--rules", rules)
    assert (result.exit_code, result.stdout) == (70, "")
    assert "office.recent_survey on lake" in result.stderr


def test_a_pack_that_does_not_load_is_named(tmp_path):
    result = run("check", build(tmp_path / "s"), "--rules", pack(tmp_path / "office", "import"))
    assert (result.exit_code, "SyntaxError" in result.stderr) == (2, True)


def test_replacing_a_bundled_pack_is_a_caveat(tmp_path):
    copy = shutil.copytree(ROOT / "rules" / "cno512", tmp_path / "cno512")
    assert compliance.check(build(tmp_path / "s"), rules=copy).caveats == ()
    (copy / "a14_dead_volume.py").unlink()
    assert [c.code for c in compliance.check(tmp_path / "s", rules=copy).caveats] == ["replaced_pack"]


def test_nothing_inside_a_submission_is_run(tmp_path):
    trace = tmp_path / "ran"
    inside = pack(build(tmp_path / "s") / "rules", f"open({str(trace)!r}, 'w').close()")
    assert run("check", tmp_path / "s").exit_code == 0
    assert run("check", tmp_path / "s", "--rules", inside).exit_code == 2
    assert not trace.exists()


def results(tmp_path, code, changes=(), lang=None, **files):
    head = "from compliance import Plant, rule, tr\nfrom compliance.kit import Unless\n"
    rules = pack(tmp_path / "office", head + code, **files)
    return compliance.check(build(tmp_path / "s", changes), rules=rules, only=["office"], lang=lang).results


def test_two_rules_may_share_a_functions_name(tmp_path):
    code = "".join(
        f"@rule('{id}', on=Plant)\ndef same(plant, case):\n    return case.passes('')\n" for id in "ab"
    )
    assert [result.rule for result in results(tmp_path, code)] == ["office.a", "office.b"]


@pytest.mark.parametrize(
    ("read", "changes", "status", "words"),
    [
        ("lambda: plant.commissioning.power_mw", {}, "not_evaluated", "Give commissioning for plant"),
        ("lambda: plant.commissioning.power_mw", NEW, "pass", "75.0"),
        ("lambda: 2 * plant.efficiency", {}, "not_evaluated", "Give efficiency for plant"),
        (
            "lambda asset=plant: asset.declared.ihf_pct",
            {},
            "not_evaluated",
            "Give declared.ihf_pct for plant",
        ),
    ],
)
def test_need_names_the_first_key_that_is_absent(tmp_path, read, changes, status, words):
    code = f"@rule('a', on=Plant)\ndef a(plant, case):\n    return case.passes(str(case.need({read})))\n"
    (result,) = results(tmp_path, code, changes)
    assert (result.status, words in result.message + result.remedy) == (status, True)


def test_a_packs_spanish_stays_in_the_pack(tmp_path):
    code = "@rule('a', on=Plant)\ndef a(plant, case):\n    return case.passes(tr('It is a whole number.'))\n"
    (own,) = results(tmp_path, code, lang="es", es='"It is a whole number." = "Otra cosa."')
    (bundled,) = compliance.check(tmp_path / "s", only=["cno512.a1.whole_mw"], lang="es").results
    assert own.message == "Otra cosa." != bundled.message


def test_a_parameter_needs_its_source(tmp_path):
    with pytest.raises(compliance.InputError, match=r"parameters\.toml:limit.*cites"):
        results(tmp_path, EXAMPLE, parameters="limit = { value = 3 }")


@pytest.mark.parametrize("text", ["survey_age_years = 5", "[cno512]\nsurvey_age_years = 5"])
def test_a_regulator_may_change_a_parameter_of_ours(tmp_path, text):
    (tmp_path / "t.toml").write_text(text, encoding="utf-8")
    report = compliance.check(
        build(tmp_path / "s"), only=["cno512.a3.survey_date"], tolerances=tmp_path / "t.toml"
    )
    (result,) = report.results  # the survey is 5.9 years old
    assert (result.status, "at most 5 years" in result.title) == ("warning", True)
    assert "changed_parameters" in [caveat.code for caveat in report.caveats]


def test_but_not_one_of_the_regulations(tmp_path):
    (tmp_path / "t.toml").write_text("window_years = 9", encoding="utf-8")
    with pytest.raises(compliance.InputError, match="window_years is neither"):
        compliance.check(build(tmp_path / "s"), tolerances=tmp_path / "t.toml")


def test_a_submission_made_in_python_is_checked_or_says_what_to_call():
    top = {"format": 1, "agent": {"name": "Ficticia"}, "declared_on": "2025-12-10"}

    def made(**plant):
        return compliance.Submission.model_validate(top | {"plants": [{"id": "p"} | plant]})

    assert compliance.check(made(declared={"net_capacity_mw": 20.5})).verdict == "non_compliant"
    with pytest.raises(compliance.InputError, match=r"compliance\.load"):
        compliance.check(made(metering="meter.csv"))
    with pytest.raises(compliance.InputError, match="nowhere"):
        compliance.check(made(draws_from="nowhere"))
