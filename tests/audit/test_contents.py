"""One submission or a round: `check` and `audit` agree. All data is fictional."""

import shutil

import pytest

from compliance.audit.contents import read_contents
from compliance.core.files import open_files
from tests.app.support import workbook, xm_file
from tests.support import run


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    own, other = (workbook(tmp_path_factory.mktemp("a"), agent=name) for name in ("Alfa S.A.", "Beta S.A."))
    return {"own": own, "other": other, "xm": xm_file()}


def folder_of(folder, books, files):
    for name, book in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(books[book])
    return folder


@pytest.mark.parametrize(
    "files",
    [
        {"declaracion.xlsx": "own", "declaracion - copia.xlsx": "own"},
        {"Declaración.xlsx": "own", "respaldo/marzo.xlsx": "own", "Generacion.xlsx": "xm"},
        {"planta.xlsx": "own", "old/Copia de planta.xlsx": "own"},
        {"submission.xlsx": "own", "beta.xlsx": "other"},
    ],
)
def test_a_submission_with_its_backups_is_one_to_both_commands(books, tmp_path, files):
    folder = folder_of(tmp_path / "in", books, files)
    archive = shutil.make_archive(tmp_path / "in", "zip", folder)
    assert [read_contents(path).count for path in (folder, tmp_path / archive)] == [1, 1]
    assert run("check", folder, "--only", "cno512.a1").exit_code == 0
    assert "This is one submission" in run("audit", folder, "--out", tmp_path / "out").stderr


@pytest.mark.parametrize("other", ["declaracion (1).xlsx", "beta/declaracion.xlsx"])
def test_two_agents_are_a_round_whatever_their_files_are_called(books, tmp_path, other):
    folder = folder_of(tmp_path / "in", books, {"declaracion.xlsx": "own", other: "other"})
    assert (read_contents(folder).count, read_contents(folder).is_no_round) == (2, False)
    refused = run("check", folder)
    assert (refused.exit_code, "This is a round" in refused.stderr) == (2, True)


def test_a_workbook_named_for_filing_is_told_from_its_evidence(books, tmp_path):
    folder_of(tmp_path, books, {"alfa_s_a-2025-12-10-declaracion.xlsx": "own", "Generacion.xlsx": "xm"})
    assert open_files(tmp_path).document == "alfa_s_a-2025-12-10-declaracion.xlsx"
