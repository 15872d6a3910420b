"""What a release offered is still offered. `python -m tests.test_surface` adds what is new to the list."""

import inspect
import json

from typer.main import get_command

import compliance
from compliance.cli import app
from compliance.cli.application import Exit
from compliance.engine.packs import bundled_packs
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


def surface():
    yield from flags(get_command(app))
    yield from (f"exit {code.name} {code.value}" for code in Exit)
    yield from (f"rule {rule.id}" for pack in bundled_packs() for rule in pack.rules)
    for name in compliance.__all__:
        yield f"python {name}"
        if inspect.isfunction(function := getattr(compliance, name)):
            yield from (f"python {name}({argument})" for argument in inspect.signature(function).parameters)
    yield from (f"python Case.{name}" for name in vars(compliance.Case) if not name.startswith("_"))
    schema = compliance.Submission.model_json_schema()
    for block in (schema, *schema["$defs"].values()):
        yield from (f"key {block['title']}.{key}" for key in block.get("properties", ()))
    for name, arguments in ANSWERS.items():
        yield from fields(json.loads(run(*arguments, "--format", "json").stdout), f"json {name}")


def test_nothing_that_was_offered_is_gone():
    assert set(json.loads(FROZEN.read_text(encoding="utf-8"))) - set(surface()) == set()


if __name__ == "__main__":
    offered = {*json.loads(FROZEN.read_text(encoding="utf-8")), *surface()}
    FROZEN.write_text(json.dumps(sorted(offered), indent=0) + "\n", encoding="utf-8", newline="\n")
