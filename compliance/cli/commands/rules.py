from typing import Annotated, Any

import typer

from compliance.cli import options
from compliance.cli.application import app
from compliance.cli.console import Screen, print_json
from compliance.language import tr


@app.command("rules", help=tr("List the rules, or explain one."))
def list_rules(
    rule: Annotated[
        str | None, typer.Argument(metavar="[RULE]", help=tr("A rule's id, or its start, such as cno512.a1."))
    ] = None,
    rules: options.Rules = None,
    format: options.Format = "text",
    lang: options.Lang = None,
) -> None:
    from compliance.engine.rulebook import open_rulebook

    entries: list[dict[str, Any]] = [
        {
            "id": found.id,
            "on": [kind.block for kind in found.on],
            "binding": pack.manifest.binding,
            "title": pack.words(found.title),
            "reference": pack.reference(found),
            "checks": found.checks,
            "reading": pack.words(found.reading),
            "unless": [pack.words(exemption.reason) for exemption in found.unless],
        }
        for pack, found in open_rulebook([rule] if rule else (), rules).rules()
    ]
    if format == "json":
        print_json({"format": 1, "rules": entries})
        return
    screen = Screen()
    for entry in entries:
        screen.say(entry["id"], "bold")
        screen.say(entry["title"], indent=2)
        if rule:
            weight = tr("It counts towards the verdict.") if entry["binding"] else tr("It only advises.")
            screen.facts(
                (tr("Clause"), entry["reference"]),
                (tr("Runs on"), ", ".join(entry["on"])),
                (tr("Unless"), " ".join(entry["unless"])),
                (tr("Checks"), entry["checks"]),
                (tr("Weight"), weight),
                (tr("Our reading"), entry["reading"]),
            )
