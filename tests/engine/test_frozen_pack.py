"""Regulators copy our packs to adapt them, so a copy of each release's must keep loading and judging."""

import shutil

import pytest

import compliance
from tests.engine.test_kit import private_uses
from tests.support import ROOT, SAMPLES

PACK = ROOT / "tests" / "frozen" / "format1" / "cno512"


def checked(sample):
    return compliance.check(
        SAMPLES / sample, rules=PACK, only=["cno512"], previous=SAMPLES / sample, lang="es"
    )


def test_it_passes_the_compliant_sample():
    assert checked("compliant").verdict == "compliant"


def test_it_finds_the_faulty_samples_volume_in_its_own_spanish():
    (result,) = [r for r in checked("faulty").results if r.rule == "cno512.a3.max_technical_volume"]
    assert (result.status, result.declared, result.computed) == ("fail", 303, 289.5)
    assert "volumen" in result.title


@pytest.fixture(scope="module")
def packs_of_0_2(tmp_path_factory):
    """All six, as `git archive 38bb131:rules` gives them."""
    folder = tmp_path_factory.mktemp("rules")
    shutil.unpack_archive(PACK.parent / "release-0.2" / "rules.zip", folder)
    return folder


def test_every_name_that_the_packs_of_0_2_use_is_still_public(packs_of_0_2):
    """Loading them would miss a name such as `meters.meters_of`, which is looked up when a rule runs."""
    modules = list(packs_of_0_2.glob("*/*.py"))
    assert len({path.parent for path in modules}) == 6
    assert [(path.name, name) for path in modules for name in private_uses(path)] == []


def judged_by(packs, sample):
    report = compliance.check(SAMPLES / sample, rules=packs, previous=SAMPLES / sample)
    return report.verdict, {(r.rule, r.status) for r in report.results}


def test_each_pack_of_0_2_passes_the_compliant_sample(packs_of_0_2):
    verdict, statuses = judged_by(packs_of_0_2, "compliant")
    assert verdict == "compliant"
    assert {rule.partition(".")[0] for rule, status in statuses if status == "pass"} == {
        folder.name for folder in packs_of_0_2.iterdir()
    }
    assert "creg071.horizon" not in dict(statuses)  # a later rule: these packs ran, and not today's


def test_the_packs_of_0_2_find_the_faulty_samples_mistakes(packs_of_0_2):
    _, statuses = judged_by(packs_of_0_2, "faulty")
    assert {rule for rule, status in statuses if status == "fail"} == {
        "cno512.a1.metered",
        "cno512.a2.min_technical_level",
        "cno512.a2.min_technical_volume",
        "cno512.a3.max_technical_volume",
    }


def test_the_packs_of_0_2_find_that_arenal_runs_dry(packs_of_0_2):
    assert ("operation.firm_energy", "warning") in judged_by(packs_of_0_2, "arenal")[1]
