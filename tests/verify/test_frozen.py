"""A report signed in format 1 must verify in every release. Never regenerate these files.

The data is fictional, and the key is public: its password is PASSWORD.
"""

import json
import shutil
from datetime import UTC, datetime

import pytest

from compliance.signing import keys
from tests.signing.authority import PASSWORD
from tests.support import ROOT, run

SIGNED = ROOT / "tests" / "frozen" / "format1" / "signed"


@pytest.mark.parametrize("name", ["report.pdf", "report.json"])
def test_the_stored_report_verifies_against_its_submission(name):
    options = ("--trust", SIGNED / "test_key.pem", "--submission", SIGNED / "submission")
    result = run("verify", SIGNED / name, *options, "--format", "json")
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["outcome"]) == (0, "verified")
    assert answer["signer"]["name"] == "Clave de prueba (ficticia)"
    caveats = [caveat["code"] for caveat in answer["report"]["caveats"]]
    assert caveats == ["only", "changed_tolerances", "no_reservoir"]


def test_it_verifies_with_a_remark_after_the_signer_and_the_authority_have_expired(tmp_path):
    shutil.copy(SIGNED / "report.json", tmp_path)
    shutil.copy(SIGNED / "expired.p7s", tmp_path / "report.json.p7s")
    result = run("verify", tmp_path / "report.json", "--trust", SIGNED / "expired_authority.pem")
    said = " ".join(result.stdout.split())
    assert result.exit_code == 0
    assert "The certificate expired on 2026-12-18" in said
    assert "capacity_mw = 0,25" in said  # a caveat, in the report's own words


RULED = SIGNED.parent / "release-0.2" / "ruled"


@pytest.mark.parametrize("name", ["report.pdf", "report.json"])
def test_a_stored_report_with_a_ruling_verifies_against_its_submission(name):
    options = ("--trust", SIGNED / "test_key.pem", "--submission", RULED / "submission", "--format", "json")
    answer = json.loads(run("verify", RULED / name, *options).stdout)
    assert (answer["outcome"], answer["report"]["verdict"]) == ("verified", "compliant")
    assert {"ruling", "bound_pack", "changed_parameters"} <= {c["code"] for c in answer["report"]["caveats"]}


@pytest.mark.parametrize(("lang", "exit_code"), [("en", 0), ("es", 0), (None, 3)])
def test_a_stored_ruling_still_holds(lang, exit_code):
    rulings = ("--rulings", RULED / f"rulings-{lang}.xlsx") if lang else ()
    assert run("check", RULED / "submission", *rulings).exit_code == exit_code


def test_the_stored_key_opens(monkeypatch):
    class InItsTime(datetime):
        @classmethod
        def now(cls, _):
            return datetime(2027, 1, 1, tzinfo=UTC)

    monkeypatch.setattr(keys, "datetime", InItsTime)
    assert keys.open_key(SIGNED / "test_key.pfx", PASSWORD).name == "Clave de prueba (ficticia)"
