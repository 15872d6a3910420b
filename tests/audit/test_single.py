"""`check --out` on a submission that cannot be read."""

from pathlib import Path

import pytest

from tests.signing.authority import WITH_PASSWORD, issue, small_submission
from tests.support import run


@pytest.fixture(autouse=True)
def sent(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return small_submission(tmp_path / "sent")


def check(*options, submission="sent"):
    return run("check", submission, "--out", "out", *options, **WITH_PASSWORD)


def files():
    return {path.name: path.read_bytes() for path in Path("out").iterdir()}


def test_a_page_of_problems_and_a_report_take_each_others_place(sent):
    check()
    (sent / "metering.csv").write_text("timestamp,energy_kwh\n2025-03-01 10:00,<b>\n")
    result = check()
    assert (result.exit_code, list(files())) == (2, ["problems.html"])
    assert "back to the agent" in result.stderr
    page = files()["problems.html"].decode()
    assert all(text in page for text in ("metering.csv:2", "&lt;b&gt;", "This is not a report"))
    small_submission(sent)
    assert (check().exit_code, sorted(files())) == (0, ["report.html", "report.json", "report.pdf"])


def test_a_signed_report_is_kept_and_said_to_be_old_until_force(sent, tmp_path):
    check("--sign", issue("Auditoría").save(tmp_path / "key.p12"))
    signed = files()
    (sent / "submission.yaml").unlink()
    assert "earlier submission" in " ".join(check(submission=sent).stderr.split())
    now = files()
    page = now.pop("problems.html").decode()
    assert (now, "of an earlier submission" in page, tmp_path.name in page) == (signed, True, False)
    check("--force")
    assert list(files()) == ["problems.html"]


@pytest.mark.parametrize("option", ["--metering", "--previous", "--rulings", "--bind"])
def test_a_fault_in_an_option_is_not_sent_to_the_agent(option):
    assert (check(option, "absent").exit_code, Path("out").exists()) == (2, False)


def test_a_folder_that_cannot_be_written_is_not_called_unusable_input():
    Path("out").touch()
    result = check()
    assert (result.exit_code, "could not be written" in result.stderr) == (2, True)
    assert "Unusable" not in result.stderr
