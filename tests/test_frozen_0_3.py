"""What 0.3 stored must open in every later release. Never write these fictional files again."""

import io
import json
import shutil
import zipfile

import pytest

import compliance
from compliance.app import background, job
from compliance.app.storage import run_folder
from compliance.audit import run as auditing
from tests.app.support import InlineWorker, Visitor, words
from tests.support import ROOT, run

RELEASE = ROOT / "tests" / "frozen" / "format1" / "release-0.3"
RULED, TRUSTED = RELEASE / "ruled", RELEASE.parent / "signed" / "test_key.pem"


@pytest.mark.parametrize("name", ["report.pdf", "report.json"])
def test_a_report_with_firm_energy_flows_and_a_solver_verifies(name):
    inputs = [f"--{key}={RULED / key}" for key in ("submission", "previous")]
    result = run(
        "verify", RULED / name, "--trust", TRUSTED, *inputs, "--flows", RULED / "flows.csv", "--format=json"
    )
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["outcome"], answer["submission"]["results"]) == (0, "verified", "same")


@pytest.mark.parametrize(("lang", "decision"), [("en", "accepted"), ("es", "accepted"), (None, None)])
def test_a_ruling_on_a_claim_with_two_doubts_still_holds(lang, decision):
    rulings = RULED / f"rulings-{lang}.xlsx" if lang else ()
    report = compliance.check(
        RULED / "submission", previous=RULED / "previous", only="cno512.a1.metered", rulings=rulings
    )
    (claim,) = report.claims
    assert ("has generation" in claim.doubt, "had it in operation" in claim.doubt) == (True, True)
    assert claim.decision == decision


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    """Of a run that has taken over the stored work. Its tasks are done in this process."""
    monkeypatch.setattr(auditing, "in_parallel", lambda work, tasks, *_: ((t, work(t)) for t in tasks))
    monkeypatch.setattr(background, "Worker", InlineWorker)
    monkeypatch.setattr(job, "_QUICK_S", None)
    shutil.unpack_archive(RELEASE / "page-work.zip", tmp_path)
    with run_folder(tmp_path) as folder:
        yield Visitor(folder)


def stored(visitor, kind):
    (found,) = [each for each in visitor.workspace.jobs.values() if each.state.kind == kind]
    return found, f"/job/{found.id}"


def test_the_page_still_offers_what_was_signed(visitor):
    declaration, path = stored(visitor, "declaration")
    assert declaration.names("submission") == ["metering.csv", "submission.yaml"]
    ((fingerprint, signer),) = declaration.signed_versions().items()
    assert signer == "Clave de prueba (ficticia)"
    signed = zipfile.ZipFile(io.BytesIO(visitor.get(f"{path}/signed/{fingerprint}").data))
    assert {"report.pdf", "report.json", "report.json.p7s"} <= set(signed.namelist())


def test_the_page_still_trusts_the_certificate_that_it_was_given(visitor):
    _, path = stored(visitor, "verification")
    assert "The report verifies." in words(visitor.get(path))


def test_the_page_still_has_a_rounds_choices_and_rulings(visitor):
    round, path = stored(visitor, "round")
    assert (round.state.year, round.bound_packs) == (2025, ["creg071"])
    visitor.post(f"{path}/audit")
    for task in round.tasks.values():
        task.wait(None)
    assert {claim.subject: claim.decision for _, claim in round.claims()} == {
        "ajena0": "rejected",
        "ajena1": None,
    }
    assert 'value="A medio escr"' in visitor.get(path).text
