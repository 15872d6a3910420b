"""A regulator's own rules, written as docs/rule-packs.md says."""

import re
import shutil

import pytest

import compliance
from tests.rules.world import build
from tests.support import ROOT, run

(EXAMPLE,) = re.findall(
    r"(?s)```python\n(.*?)```", (ROOT / "docs" / "rule-packs.md").read_text(encoding="utf-8")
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
