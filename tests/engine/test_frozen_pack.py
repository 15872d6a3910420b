"""Regulators copy our packs to adapt them, so a copy of each release's must keep loading and judging."""

import shutil

import numpy as np
import pytest

import compliance
from tests.engine.test_kit import private_uses
from tests.hydrology.builders import EXAMPLES, flows_csv, months_of
from tests.simulator.test_hec5 import arenal
from tests.support import ROOT, SAMPLES, write_submission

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


def unpacked(release, tmp_path_factory):
    """A release's packs, as `git archive COMMIT:rules` gives them."""
    folder = tmp_path_factory.mktemp("rules")
    shutil.unpack_archive(PACK.parent / f"release-{release}" / "rules.zip", folder)
    return folder


@pytest.fixture(scope="module")
def packs_of_0_1(tmp_path_factory):
    """All four, from commit 897122b."""
    return unpacked("0.1", tmp_path_factory)


@pytest.fixture(scope="module")
def packs_of_0_2(tmp_path_factory):
    """All six, from commit 38bb131."""
    return unpacked("0.2", tmp_path_factory)


@pytest.fixture(scope="module")
def packs_of_0_3(tmp_path_factory):
    """All six, from commit 0f52aad."""
    return unpacked("0.3", tmp_path_factory)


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


def test_each_pack_of_0_1_passes_the_compliant_sample(packs_of_0_1):
    verdict, statuses = judged_by(packs_of_0_1, "compliant")
    assert verdict == "compliant"
    passing = {rule.partition(".")[0] for rule, status in statuses if status == "pass"}
    assert passing >= {"cno512", "hydrology", "operation", "physics"}


def test_the_hydrology_pack_of_0_1_finds_a_jump_and_a_trend(packs_of_0_1, tmp_path):
    steady = np.array([10.0, 12, 9, 11, 8, 13, 10, 9, 12, 11] * 2)
    means = {"a": steady * np.repeat([1, 2], 10), "b": steady, "c": 3 * steady}
    tables = {f"{id}.csv": flows_csv(months_of(each)) for id, each in means.items()}
    tables["coranchay.csv"] = (EXAMPLES / "coranchay.csv").read_bytes()

    def warnings(*ids):
        rivers = [{"id": id, "flows": f"{id}.csv"} for id in ids]
        submission = write_submission(tmp_path, tables, rivers=rivers)
        report = compliance.check(submission, rules=packs_of_0_1, only=["hydrology"])
        return {(r.rule, r.subject): r.computed for r in report.results if r.status == "warning"}

    found = warnings("a", "b", "c")
    assert {subject for _, subject in found} == {"a"}
    assert found["hydrology.jump", "a"] == found["hydrology.double_mass", "a"] == 1991
    # That pack takes the years as independent, so it warns where today's passes.
    assert warnings("coranchay")["hydrology.trend", "coranchay"] == pytest.approx(-2.598, abs=5e-4)


def test_the_operation_pack_of_0_1_finds_arenals_faults(packs_of_0_1, tmp_path):
    assert ("operation.firm_energy", "warning") in judged_by(packs_of_0_1, "arenal")[1]
    submission = arenal(tmp_path, efficiency=0.85, target="recorded_energy.csv")
    report = compliance.check(submission, rules=packs_of_0_1, only=["operation.history_reproduced"])
    (result,) = report.results
    assert result.status == "warning"
    assert result.computed == pytest.approx(529.34 - 526.98, abs=0.005)  # as in test_hec5.py
    assert "An efficiency of 0.866 would fit best." in result.message


def test_the_packs_of_0_3_use_public_names_and_pass_the_compliant_sample(packs_of_0_3):
    modules = list(packs_of_0_3.glob("*/*.py"))
    assert len({path.parent for path in modules}) == 6
    assert [(path.name, name) for path in modules for name in private_uses(path)] == []
    assert judged_by(packs_of_0_3, "compliant")[0] == "compliant"
