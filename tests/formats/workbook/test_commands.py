"""`init`, `export xlsx` and `export yaml`."""

import re

import openpyxl
import pytest

from compliance import load
from compliance.formats.workbook.layout import OWNER, forms
from compliance.formats.yaml.reader import read_yaml
from compliance.language import LANGUAGES
from tests.formats.workbook.books import FROZEN, SOURCE, Editor, content
from tests.support import run, write_submission

SMALL = FROZEN / "signed" / "submission"


@pytest.mark.parametrize("lang", LANGUAGES)
@pytest.mark.parametrize("name", ["mi declaración", "mi declaración.XLSX"])
def test_an_untouched_starter_asks_for_what_is_required(tmp_path, name, lang):
    assert run("init", tmp_path / "new" / name, "--lang", lang).exit_code == 0
    result = run("check", tmp_path / "new" / name)
    assert result.exit_code == 2
    messages = [line for line in result.stderr.splitlines() if line.startswith("  ")]
    assert messages[0].strip().startswith(("agent.name", "Agent's name", "Nombre del agente"))
    assert all("required" in message for message in messages)


def test_a_starter_with_only_its_heading_is_not_compliant(tmp_path):
    book = Editor(tmp_path)
    run("init", book.path)
    book.book = openpyxl.load_workbook(book.path)
    book.set("General", "Agent's name", "Ficticia")
    book.set("General", "Date of the declaration", "2025-12-10")
    assert run("check", book.save()).exit_code == 3


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_starter_folder_has_every_key_once_its_blocks_are_switched_on(tmp_path, lang):
    run("init", tmp_path, "--lang", lang)
    text = (tmp_path / "submission.yaml").read_text(encoding="utf-8")
    assert {"en": "Annex 13.", "es": "Anexo 13."}[lang] in text
    document, problems = read_yaml(
        re.sub(r"(?m)^( *)# (?= *(- )?[a-z_0-9]+:( +#|$))", r"\1", text).encode(), "x"
    )
    assert problems == []
    for form in forms().values():
        if form.key != "tables":
            owner = document[form.owners[0]][0] if form.owners else document
            entry = document if form.key == "submission" else owner[form.key][0]
            for path in {item.path for item in form.fields} - {OWNER, ("sddp",)}:
                assert path[-1] in (entry[path[0]] if path[1:] else entry)


def test_export_goes_both_ways_and_gives_the_same_bytes_each_time(tmp_path):
    for _ in range(2):  # the second time finds its own files, and leaves them
        assert run("export", "xlsx", SOURCE, "--out", tmp_path / "a.xlsx").exit_code == 0
        assert run("export", "yaml", tmp_path / "a.xlsx", "--out", tmp_path / "a").exit_code == 0
    assert b"{}" not in (tmp_path / "a" / "submission.yaml").read_bytes()
    assert content(load(tmp_path / "a")) == content(load(SOURCE))


@pytest.mark.parametrize(
    ("command", "target", "kept"),
    [
        (["init"], "a.xlsx", "a.xlsx"),
        (["init"], "", "submission.yaml"),
        (["export", "xlsx", SMALL, "--out"], "a.xlsx", "a.xlsx"),
        (["export", "yaml", SMALL, "--out"], "", "submission.yaml"),
    ],
)
def test_a_users_file_is_replaced_only_when_asked(tmp_path, command, target, kept):
    (tmp_path / kept).write_bytes(b"mine")
    result = run(*command, tmp_path / target)
    assert (result.exit_code, "--force" in result.stderr) == (2, True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]
    assert run(*command, tmp_path / target, "--force").exit_code == 0
    assert (tmp_path / kept).read_bytes() != b"mine"


@pytest.mark.parametrize(
    ("command", "target"),
    [
        (["init"], "a.xls"),
        (["export", "xlsx", SOURCE, "--out"], "a"),
        (["export", "yaml", SOURCE, "--out"], "a.yaml"),
    ],
)
def test_a_misleading_name_is_refused(tmp_path, command, target):
    assert run(*command, tmp_path / target).exit_code == 2
    assert list(tmp_path.iterdir()) == []


def test_what_no_cell_can_hold_is_refused_not_cut(tmp_path):
    folder = write_submission(tmp_path / "in", plants=[{"id": "p", "sddp": {"text": "x" * 40_000}}])
    result = run("export", "xlsx", folder, "--out", tmp_path / "a.xlsx")
    assert (result.exit_code, "too large" in result.stderr) == (2, True)
