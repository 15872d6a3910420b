"""What a release offered is still offered. `python -m tests.test_surface` adds what is new to the list."""

import inspect
import json
import os
import shlex
from functools import reduce
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from typer.main import get_command

import compliance
from compliance import kit
from compliance.cli import app
from compliance.cli.application import Exit
from compliance.engine.case import Context
from compliance.engine.packs import bundled_packs
from compliance.engine.tolerances import Tolerances
from tests.engine.test_kit import MODULES
from tests.formats.xm.test_fleet import LIST, text
from tests.formats.xm.test_paratec import AGGREGATE, LAKE, registry
from tests.support import ROOT, SAMPLES, run

FROZEN = ROOT / "tests" / "frozen" / "surface.json"
FAULTY, ARENAL = SAMPLES / "faulty", SAMPLES / "arenal"
SIGNED = ROOT / "tests" / "frozen" / "format1" / "signed"
ANSWERS = {
    "check": ["check", SAMPLES / "compliant"],
    "invalid": ["check", SAMPLES / "absent"],
    "compute": ["compute", FAULTY],
    "rules": ["rules"],
    "diff": ["diff", FAULTY, SAMPLES / "compliant"],
    "verify": ["verify", next(SIGNED.rglob("report.pdf"))],
    "simulate": ["simulate", ARENAL],
    "firm-energy": ["study", "firm-energy", ARENAL, "--plant=arenal"],
    "recovery": [
        "study",
        "recovery",
        ARENAL,
        "--reservoir=arenal_reservoir",
        "--start=1995-06",
        "--level=540",
    ],
    "storage-yield": ["study", "storage-yield", ARENAL, "--plant=arenal", "--energy=480000"],
    "flow-duration": ["study", "flow-duration", SAMPLES / "compliant" / "flows_cedro.csv"],
}
RULED = ROOT / "tests" / "frozen" / "format1" / "release-0.2" / "ruled"
EXAMPLES = ROOT / "docs" / "examples"
MONEY = shlex.split("--upkeep-pct 3 --rate-pct 10 --life 30 --price 0.07 --cost-per-kw 2500")
RUNOFF = shlex.split(
    "--model two-bucket --calibrate 2016-01:2018-12 --validate 2019-01:2020-12 --area-km2 120"
)
ANSWERS |= {
    "design-flow": ["study", "design-flow", EXAMPLES / "coranchay.csv", "--head=120", *MONEY],
    "enficc": ["study", "enficc", EXAMPLES / "enficc", "--pss=95"],
    "sites": ["study", "sites", EXAMPLES / "amacuzac.csv", *MONEY],
    "runoff": ["study", "runoff", EXAMPLES / "gauged_basin.csv", *RUNOFF],
}
TABLE_DATA = ("frame", "where", "readings", "daily", "days", "resources", "matched", "not_metering")
# What the docs offer on the objects that a script or a rule is handed.
MEMBERS = {
    "case": "submission previous computed unit source parameters "
    "submission.get submission.chain_of submission.recorded submission.recorded_resources "
    "tolerances.level tolerances.volume tolerances.flow tolerances.capacity",
    "reservoir": "where bathymetry.frame " + " ".join(f"bathymetry.data.{name}" for name in TABLE_DATA),
    "report": "to_json verdict results caveats sections interpretations settings submission rule_packs tool "
    "claims rulings",
    "simulation": "months balance_error_hm3 reservoirs plants rivers withdrawals conduits pumps system "
    "tables to_json to_html",
    "error": "problems",
    "problem": "source message",
}


def answers_that_write(folder):
    return {
        "audit": ["audit", SAMPLES, "--out", folder / "round"],
        "keygen": ["keygen", "--name=Ficticia", "--out", folder / "key.p12"],
        "export sddp": ["export", "sddp", SAMPLES / "compliant", "--out", folder / "case"],
        "import sddp": ["import", "sddp", folder / "case", "--out", folder / "model"],
        "import xm": [
            "import",
            "xm",
            text(folder / "list.csv", LIST),
            "--on=2030-06-15",
            "--out",
            folder / "fleet",
        ],
        "export creg": ["export", "creg", EXAMPLES / "enficc", "--out", folder / "forms.xlsx"],
        "check with rulings": ["check", RULED / "submission", "--rulings", RULED / "rulings-es.xlsx"],
        "import paratec": [
            "import",
            "paratec",
            registry(folder, [LAKE, AGGREGATE]),
            "--out",
            folder / "lakes",
        ],
    }


def members():
    submission = compliance.load(SAMPLES / "compliant")
    reservoir, error = submission.reservoirs[0], compliance.InputError.at("file", "message")
    objects = {
        "case": compliance.Case(reservoir, None, Context(submission, Tolerances())),
        "reservoir": reservoir,
        "report": compliance.check(submission),
        "simulation": compliance.simulate(submission),
        "error": error,
        "problem": error.problems[0],
    }
    for name, paths in MEMBERS.items():
        for path in paths.split():
            reduce(getattr, path.split("."), objects[name])
            yield f"python {name}.{path}"


def flags(command, path="compliance"):
    yield path
    yield from (f"{path} {flag}" for option in command.params for flag in option.opts if flag.startswith("-"))
    for name, inner in getattr(command, "commands", {}).items():
        yield from flags(inner, f"{path} {name}")


def fields(value, path):
    yield path
    if isinstance(value, list):
        yield from (field for item in value for field in fields(item, path))
    if isinstance(value, dict):
        yield from (field for key, item in value.items() for field in fields(item, f"{path}.{key}"))


def callable_with(name, member):
    yield f"python {name}"
    if inspect.isfunction(member):
        yield from (f"python {name}({key})" for key in inspect.signature(member).parameters if key != "self")


def surface():
    yield from flags(get_command(app))
    yield from (f"exit {code.name} {code.value}" for code in Exit)
    yield from (f"rule {rule.id}" for pack in bundled_packs() for rule in pack.rules)
    for name in compliance.__all__:
        yield from callable_with(name, getattr(compliance, name))
    for module in (kit, *MODULES.values()):
        for name in module.__all__:
            yield from callable_with(f"{module.__name__}.{name}", getattr(module, name))
    for name, member in vars(compliance.Case).items():
        if not name.startswith("_") and name != "awaiting_a_ruling":  # that one is the engine's
            yield from callable_with(f"Case.{name}", member)
    schema = compliance.Submission.model_json_schema()
    for block in (schema, *schema["$defs"].values()):
        yield from (f"key {block['title']}.{key}" for key in block.get("properties", ()))
    yield from members()
    with TemporaryDirectory() as folder, patch.dict(os.environ, COMPLIANCE_KEY_PASSWORD="only for a test"):
        for name, arguments in (ANSWERS | answers_that_write(Path(folder))).items():
            answer = json.loads(run(*arguments, "--format", "json").stdout)
            assert (answer.get("verdict") == "invalid") == (name == "invalid"), answer
            yield from fields(answer, f"json {name}")
    # A count appears only where some result has that status.
    yield from fields(json.loads(run("check", FAULTY, "--format", "json").stdout), "json check")


def test_nothing_that_was_offered_is_gone():
    assert set(json.loads(FROZEN.read_text(encoding="utf-8"))) - set(surface()) == set()


if __name__ == "__main__":
    offered = {*json.loads(FROZEN.read_text(encoding="utf-8")), *surface()}
    FROZEN.write_text(json.dumps(sorted(offered), indent=0) + "\n", encoding="utf-8", newline="\n")
