"""One submission or a round: `check` and `audit` agree. All data is fictional."""

import io
import shutil

import openpyxl
import pytest

from compliance.audit.contents import read_contents
from compliance.audit.roster import read_roster
from compliance.core.files import open_files
from tests.app.support import saved, workbook, xm_file
from tests.support import run


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    own, other = (workbook(tmp_path_factory.mktemp("a"), agent=name) for name in ("Alfa S.A.", "Beta S.A."))
    variants = {"nameless": retyped(other, "Beta S.A.", None), "second_plant": retyped(own, "alto", "bajo")}
    return {"own": own, "other": other, "xm": xm_file(), "tolerances": b"{}"} | variants


def retyped(content, old, new):
    book = openpyxl.load_workbook(io.BytesIO(content))
    for cell in [cell for sheet in book for row in sheet.rows for cell in row if cell.value == old]:
        cell.value = new
    return saved(book)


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


@pytest.mark.parametrize(
    ("other", "book"),
    [
        ("declaracion (1).xlsx", "other"),
        ("beta/declaracion.xlsx", "other"),
        ("beta/declaracion.xlsx", "nameless"),
        ("bajo.xlsx", "second_plant"),
    ],
)
def test_a_round_is_audited_whole_and_check_names_what_it_left(books, tmp_path, other, book):
    folder = folder_of(tmp_path / "in", books, {"declaracion.xlsx": "own", other: book})
    assert (read_contents(folder).count, len(read_roster(folder, None).candidates)) == (2, 2)
    checked = run("check", folder, "--only", "cno512.a1")
    assert checked.exit_code == 0
    note = " ".join(checked.stderr.split())
    assert f"only declaracion.xlsx was checked. Audit it to check the rest: {other}." in note


def test_a_previous_submission_kept_in_the_folder_is_neither_a_backup_nor_a_round(books, tmp_path):
    folder = folder_of(tmp_path / "a", books, {"declaracion.xlsx": "own", "2024/declaracion.xlsx": "own"})
    assert read_roster(folder, folder / "2024").paths == [
        folder / "declaracion.xlsx",
        folder / "2024/declaracion.xlsx",
    ]
    folder = folder_of(tmp_path / "b", books, {"planta.xlsx": "own", "2024/vieja.xlsx": "own"})
    assert "This is a round" in run("check", folder, "--only", "cno512.a1").stderr
    assert "round" not in run("check", folder, "--only", "cno512.a1", "--previous", folder / "2024").stderr


def test_last_round_may_be_one_submission_with_its_backups(books, tmp_path):
    now = folder_of(tmp_path / "now", books, {"alfa.xlsx": "own"})
    before = folder_of(tmp_path / "before", books, {"declaracion.xlsx": "own", "copia.xlsx": "own"})
    assert read_roster(now, before).earlier == [before / "declaracion.xlsx"]


def test_a_stray_yaml_file_makes_no_round_and_stops_no_audit(books, tmp_path):
    folder_of(tmp_path, books, {"declaracion.xlsx": "own", "tolerancias.yaml": "tolerances"})
    assert (read_contents(tmp_path).count, read_contents(tmp_path).is_no_round) == (1, False)


def test_a_workbook_named_for_filing_is_told_from_its_evidence(books, tmp_path):
    folder_of(tmp_path, books, {"alfa_s_a-2025-12-10-declaracion.xlsx": "own", "Generacion.xlsx": "xm"})
    assert open_files(tmp_path).document == "alfa_s_a-2025-12-10-declaracion.xlsx"
