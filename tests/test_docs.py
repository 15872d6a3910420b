"""The manual's commands run, its links lead somewhere, and what comes from the code is up to date."""

import re
import runpy
import shlex
import shutil

import pytest

from compliance.engine.packs import bundled_packs
from tests.support import ROOT, SAMPLES, run

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", text(page))


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
def test_commands(page, tmp_path, monkeypatch):
    for folder in (SAMPLES, ROOT / "docs" / "examples"):
        shutil.copytree(folder, tmp_path / folder.relative_to(ROOT))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COMPLIANCE_KEY_PASSWORD", "a password for the manual")
    for line in filter(None, "".join(blocks(page, "sh")).splitlines()):
        program, *arguments = shlex.split(line, comments=True)
        result = run(*arguments)
        expected = int(line.partition("# exit ")[2] or 0)
        assert (program, result.exit_code) == ("compliance", expected), f"{line}\n{result.stderr}"


def test_the_python_example(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(blocks(ROOT / "docs" / "en" / "commands.md", "python")[0], {})
    assert "cno512.a1.metered central_turpial 125.0 120.64" in capsys.readouterr().out


def test_the_simulators_python_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(blocks(ROOT / "docs" / "en" / "simulator.md", "python")[0], names := {})
    assert names["lowest_m"].shape == (1000,)
    assert len(names["plants"]) % (156 * 1000) == 0 < len(names["plants"])


def test_the_readme_shows_a_real_finding():
    assert blocks(ROOT / "README.md", "text")[0] in run("check", SAMPLES / "faulty").stdout


@each_page
def test_links(page):
    for path, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!http)([^)\s]+)\)", text(page))
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text(target))
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"{page.name})" not in text(ROOT / "README.md")] == []


def test_generated_parts_are_current():
    refreshed = runpy.run_path(str(ROOT / "docs" / "generate.py"))["refreshed"]
    assert [page.name for page in PAGES if refreshed(text(page)) != text(page)] == []


def test_the_table_of_clauses_names_exactly_the_binding_rules():
    named = set(re.findall(r"`(a\d+\.\w+)`", text(ROOT / "docs" / "en" / "regulation.md")))
    assert {f"cno512.{id}" for id in named} == {
        rule.id for pack in bundled_packs() if pack.manifest.binding for rule in pack.rules
    }


def test_the_table_of_caveats_names_exactly_those_in_the_code():
    code = "".join(text(path) for folder in ("compliance", "rules") for path in (ROOT / folder).rglob("*.py"))
    table = text(ROOT / "docs" / "en" / "rules.md").partition("## Caveats")[2].partition("## Tolerances")[0]
    named = re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\|[^|]*", table)))
    assert set(named) == set(re.findall(r'(?:Caveat\(\s*code=|\.(?:caveat|claim)\(\s*)"(\w+)"', code))


def test_the_table_of_cregs_clauses_names_exactly_its_rules():
    named = set(re.findall(r"`(creg071\.\w+)`", text(ROOT / "docs" / "en" / "regulation.md")))
    assert named == {rule.id for pack in bundled_packs() if pack.id == "creg071" for rule in pack.rules}
