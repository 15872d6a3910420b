"""No text that can reach the page cites a flag or a command, and each screen has its help."""

import re

from compliance.app import pages
from compliance.cli import app
from tests.app.support import files_of, words
from tests.support import ROOT
from tests.test_translations import CORE, IN_TEMPLATE, PACKS, entries, pack_texts, texts_in_code

COMMANDS = [c.name or c.callback.__name__ for c in app.registered_commands]
COMMANDS += [group.name or group.typer_instance.info.name for group in app.registered_groups]
CITATION = re.compile(rf"(?<![\w-])--[a-z]|\bcompliance ({'|'.join(COMMANDS)})\b|COMPLIANCE_")
# Any module that is not listed here may speak on the page.
NOT_ON_THE_PAGE = (
    # What only commands call.
    "cli/",
    "formats/sddp/",
    "formats/xm/",
    "simulator/page.py",
    "studies/enficc/page.py",
    "studies/reservoir/",
    "studies/run_of_river/",
    "studies/runoff/",
    # Instructions inside files, for whichever way their reader works.
    "formats/starter.py",
    "formats/workbook/instructions.py",
    "rulings/workbook.py",
)
# These meet an earlier run's files in the folder of results. The page always writes into an empty one.
OF_AN_EARLIER_RUN = re.compile(r"add --force to|^The decisions in \{file\} count only")


def texts_that_may_reach_the_page():
    for path in (ROOT / "compliance").rglob("*.py"):
        if not (name := path.relative_to(ROOT / "compliance").as_posix()).startswith(NOT_ON_THE_PAGE):
            yield from ((name, text) for text in texts_in_code(path))
    for path in (ROOT / "templates").rglob("*.j2"):
        yield from ((path.name, text[1:-1]) for text in IN_TEMPLATE.findall(path.read_text(encoding="utf-8")))
    for pack in PACKS:
        yield from ((pack.name, text) for text in pack_texts(pack))


def test_no_text_cites_a_flag_or_a_command_in_either_language():
    spanish = dict(entries([*CORE, *(ROOT / "rules").glob("*/es.toml")]))
    assert CITATION.search("Run compliance study enficc.")
    texts = [
        (name, text) for name, text in texts_that_may_reach_the_page() if not OF_AN_EARLIER_RUN.search(text)
    ]
    assert [(name, text) for name, text in texts if CITATION.search(f"{text} {spanish.get(text)}")] == []


def test_every_flag_that_stands_for_a_place_has_a_label():
    never_given = {"--bind", "--tolerances", "--plant", "--port"}  # the page has no way to get these wrong
    paths = [*(ROOT / "compliance").rglob("*.py"), *(ROOT / "rules").rglob("*.py")]
    shared = [
        path for path in paths if not any(f"compliance/{p}" in path.as_posix() for p in NOT_ON_THE_PAGE)
    ]
    flags = {
        flag for path in shared for flag in re.findall(r'"(--[a-z][a-z-]*)', path.read_text(encoding="utf-8"))
    }
    assert [flag for flag in flags - never_given if pages.without_flags(flag) == flag] == []


def test_a_problem_names_its_box_and_not_its_flag(visitor, original):
    visitor.drop(files_of(original / "submission"))
    page = words(visitor.drop({"submission.yaml": b"format: 1"}, "add/previous"))
    assert "Previous submission: submission.yaml" in page
    assert not CITATION.search(page)


def test_each_screen_has_its_place_in_the_help(visitor):
    templates = (ROOT / "templates" / "app").glob("*.j2")
    screens = {
        p.name.partition(".")[0] for p in templates if 'extends "app/base' in p.read_text(encoding="utf-8")
    }
    assert screens - set(re.findall(r' id="(\w+)"', visitor.get("/help").text)) == set()
    assert re.search(r'href="/help\?[^"]*#setup"', visitor.post("/new/round").text)
