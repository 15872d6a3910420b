"""Fixtures for the tests that need a signed report."""

import shutil

import pytest

from tests.signing.authority import WITH_PASSWORD, small_submission
from tests.support import run


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("signed")
    made = run("keygen", "--name", "Auditoría Ficticia", "--out", folder / "key.p12", **WITH_PASSWORD)
    assert made.exit_code == 0, made.stderr
    submission = small_submission(folder / "submission")
    checked = run("check", submission, "--out", folder / "out", "--sign", folder / "key.p12", **WITH_PASSWORD)
    assert checked.exit_code == 0, checked.output
    return folder


@pytest.fixture
def workdir(original, tmp_path, monkeypatch):
    """A working folder with key.p12, key.pem, submission/ and its signed report in out/."""
    shutil.copytree(original, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path
