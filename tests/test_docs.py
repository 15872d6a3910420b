"""The manual's commands run, its links lead somewhere, and it is in step with the code and its twin."""

import re
import runpy
import shlex
import shutil

import pytest

from compliance.engine.packs import bundled_packs
from tests.support import ROOT, SAMPLES, run

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
ENGLISH, SPANISH = (sorted((DOCS / language).glob("*.md")) for language in ("en", "es"))


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", text(page))


def commands(page):
    return re.findall(r"(?m)^compliance .*", "".join(blocks(page, r"\w+")))


def outline(page):
    """Each heading's level, each block's language and each table row's number of cells, in order."""
    found = re.findall(r"(?ms)^(#+) |^```(\w+).*?^```|^(\|[^\n]*)", text(page))
    return [level or language or row.count("|") for level, language, row in found]


# The Spanish pages have the same commands, so they run once.
@each([page for page in PAGES if blocks(page, "sh") and page not in SPANISH])
def test_commands(page, tmp_path, monkeypatch):
    for folder in (SAMPLES, DOCS / "examples"):
        shutil.copytree(folder, tmp_path / folder.relative_to(ROOT))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COMPLIANCE_KEY_PASSWORD", "a password for the manual")
    for line in filter(None, "".join(blocks(page, "sh")).splitlines()):
        program, *arguments = shlex.split(line, comments=True)
        result = run(*arguments)
        expected = int(line.partition("# exit ")[2] or 0)
        assert (program, result.exit_code) == ("compliance", expected), f"{line}\n{result.stderr}"


@each([page for page in PAGES if commands(page) and page not in SPANISH])
def test_commands_that_need_the_readers_files_have_real_options(page):
    for line in set(commands(page)) - set("".join(blocks(page, "sh")).splitlines()):
        arguments = shlex.split(line)[1:]
        usage = run(*arguments[: 2 if arguments[0] in ("import", "export", "study") else 1], "--help")
        assert usage.exit_code == 0, line
        assert {word for word in arguments if word.startswith("--")} <= set(
            re.findall(r"--[\w-]+", usage.stdout)
        )


def test_both_languages_have_the_same_pages():
    assert [page.name for page in ENGLISH] == [page.name for page in SPANISH]


@each(ENGLISH)
def test_a_page_and_its_twin_are_in_step(page):
    twin = DOCS / "es" / page.name
    assert outline(twin) == outline(page)
    assert commands(twin) == commands(page)
    assert blocks(twin, "(?:bash|bat|python|yaml|json)") == blocks(page, "(?:bash|bat|python|yaml|json)")
    assert f"(../es/{page.name})" in text(page)
    assert f"(../en/{page.name})" in text(twin)


def test_the_python_example(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec(blocks(DOCS / "en" / "commands.md", "python")[0], {})
    assert "cno512.a1.metered central_turpial 125.0 120.64" in capsys.readouterr().out


def test_the_simulators_python_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    exec(blocks(DOCS / "en" / "simulator.md", "python")[0], names := {})
    assert names["lowest_m"].shape == (1000,)
    assert len(names["plants"]) % (156 * 1000) == 0 < len(names["plants"])


def test_the_readme_shows_a_real_finding():
    assert blocks(ROOT / "README.md", "text")[0] in run("check", SAMPLES / "faulty").stdout


@each(PAGES)
def test_links(page):
    for path, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!http)([^)\s]+)\)", text(page))
    ):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", text(target))
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]


@pytest.mark.parametrize("section", ["en", "es", "dev"])
def test_each_index_lists_its_pages(section):
    index = DOCS / section / "README.md"
    assert f"(docs/{section}/README.md)" in text(ROOT / "README.md")
    assert [page for page in index.parent.glob("*.md") if f"({page.name})" not in text(index)] == [index]


def test_generated_parts_are_current():
    refreshed = runpy.run_path(str(DOCS / "generate.py"))["refreshed"]
    assert [page for page in ENGLISH + SPANISH if refreshed(text(page), page.parent.name) != text(page)] == []


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_table_of_clauses_names_exactly_the_binding_rules(language):
    named = set(re.findall(r"`(a\d+\.\w+)`", text(DOCS / language / "regulation.md")))
    assert {f"cno512.{id}" for id in named} == {
        rule.id for pack in bundled_packs() if pack.manifest.binding for rule in pack.rules
    }


@pytest.mark.parametrize(("language", "heading"), [("en", "Caveats"), ("es", "Salvedades")])
def test_the_table_of_caveats_names_exactly_those_in_the_code(language, heading):
    code = "".join(text(path) for folder in ("compliance", "rules") for path in (ROOT / folder).rglob("*.py"))
    table = text(DOCS / language / "rules.md").partition(f"## {heading}")[2].partition("\n## ")[0]
    named = re.findall(r"`(\w+)`", "".join(re.findall(r"(?m)^\|[^|]*", table)))
    assert set(named) == set(re.findall(r'(?:Caveat\(\s*code=|\.(?:caveat|claim)\(\s*)"(\w+)"', code))


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_table_of_cregs_clauses_names_exactly_its_rules(language):
    named = set(re.findall(r"`(creg071\.\w+)`", text(DOCS / language / "regulation.md")))
    assert named == {rule.id for pack in bundled_packs() if pack.id == "creg071" for rule in pack.rules}
