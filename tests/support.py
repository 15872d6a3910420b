"""Builders that tests share."""

import io
from functools import cache
from pathlib import Path

import typer.testing
from ruamel.yaml import YAML

from compliance.cli import app

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "sample_submissions"
TESTED_STATUSES = set()  # (rule, status) of each result that a test has picked out
_DUMPED = {}
# The runner would build every command again for each run, which takes longer than most runs.
typer.testing._get_command = cache(typer.testing._get_command)


def _yaml_of(block):
    """Remembered, since dumping is slow and most tests change one block of the same submission."""
    if repr(block) not in _DUMPED:
        yaml, text = YAML(), io.StringIO()
        yaml.representer.ignore_aliases = lambda _: True
        yaml.dump(block, text)
        _DUMPED[repr(block)] = text.getvalue()
    return _DUMPED[repr(block)]


def write_submission(folder, tables=None, **blocks):
    """A submission folder from blocks such as `plants=[...]`, and `tables` as {file name: text or bytes}."""
    folder.mkdir(parents=True, exist_ok=True)
    document = {"format": 1, "agent": {"name": "Ficticia S.A."}, "declared_on": "2025-12-10"} | blocks
    text = "".join(_yaml_of({key: value}) for key, value in document.items())
    (folder / "submission.yaml").write_text(text, encoding="utf-8")
    for name, content in (tables or {}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def run(*arguments, **settings):
    """Run the command line in this process. The result has exit_code, stdout and stderr."""
    return typer.testing.CliRunner().invoke(app, [str(argument) for argument in arguments], **settings)


def result_of(report, rule, subject=None):
    (result,) = [r for r in report.results if r.rule == rule and subject in (None, r.subject)]
    TESTED_STATUSES.add((rule, result.status))
    return result
