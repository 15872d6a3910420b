"""A path that exists means itself, and patterns work where the shell leaves them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from compliance.cli.patterns import expand_arguments
from tests.signing.authority import small_submission


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("check hidro[1]", "check hidro[1]"),
        ("check $PLANT", "check $PLANT"),
        ("check ${PLANT}", "check hidro1"),
        ("check hidro?", "check hidro1"),
        ("--out x[m]", "--out x[m]"),
        ("--metering hidro[1]/*.csv", "--metering hidro[1]/own.csv"),
        ("--metering hidro[1]/own.csv", "--metering hidro[1]/own.csv"),
        ("--metering xm/*.xlsx -v", "--metering xm/1.xlsx --metering xm/2.xlsx -v"),
        ("--trust=xm/[12].xlsx", "--trust xm/1.xlsx --trust xm/2.xlsx"),
        ("--metering none/*.csv", "--metering none/*.csv"),
        ("--metering", "--metering"),
    ],
)
def test_on_windows(tmp_path, monkeypatch, typed, meant):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLANT", "hidro1")
    for name in ("hidro[1]/own.csv", "hidro1/own.csv", "$PLANT/a", "xm/1.xlsx", "xm/2.xlsx", "xm/~$1.xlsx"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()
    assert " ".join(expand_arguments(typed.split(), windows=True)).replace("\\", "/") == meant


def test_elsewhere_the_shell_has_expanded_all_but_quoted_patterns(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.csv").touch()
    typed = ["--name", "*", "--metering", "*"]
    assert list(expand_arguments(typed, windows=False)) == ["--name", "*", "--metering", "a.csv"]


def test_the_program_checks_the_folder_named_and_not_its_neighbour(tmp_path):
    small_submission(tmp_path / "hidro[1]", agent="Nombrada")
    small_submission(tmp_path / "hidro1", agent="Vecina")
    command = [sys.executable, "-m", "compliance", "check", tmp_path / "hidro[1]", "--format", "json"]
    said = subprocess.run(command, capture_output=True, check=True).stdout
    assert json.loads(said)["submission"]["agent"] == "Nombrada"
