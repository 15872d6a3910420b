"""`compliance keygen`"""

from pathlib import Path
from typing import Annotated

import typer

from compliance.cli.application import app
from compliance.cli.console import Screen, print_json
from compliance.cli.options import Force, Format, Lang
from compliance.cli.password import new_password
from compliance.core.output import write_files
from compliance.language import tr
from compliance.problems import InputError


@app.command(help=tr("Make a self-signed key, and a certificate to hand to readers."))
def keygen(
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help=tr("The person or the office that will sign."))
    ],
    out: Annotated[
        Path, typer.Option("--out", metavar="KEY.p12", help=tr("The key's file. KEY.pem goes beside it."))
    ],
    force: Force = False,
    format: Format = "text",
    lang: Lang = None,
) -> None:
    from compliance.signing.keys import check_name, make_key

    if out.suffix.lower() not in (".p12", ".pfx"):
        raise InputError.at(out, tr("Give a file name that ends in .p12 or .pfx."))
    name = check_name(name)
    key, certificate = make_key(name, new_password())
    public = out.with_suffix(".pem")
    files = {out.name: key, public.name: certificate.pem}
    write_files(out.parent, files, force=force, private=[out.name])

    sha256, last_day = certificate.fingerprint, certificate.valid_until.date().isoformat()
    if format == "json":
        paths = {"key": str(out), "certificate": str(public)}
        print_json({"format": 1, "name": name, **paths, "sha256": sha256, "valid_until": last_day})
        return
    screen = Screen()
    screen.say(tr("{name} can sign until {date}.", name=name, date=last_day), "good")
    screen.say(tr("Keep {file} and its password to yourself.", file=out), label="- ")
    screen.say(tr("Give {file} to those who will verify your reports.", file=public), label="- ")
    screen.say(tr("They can confirm it with you by its SHA-256 fingerprint:"), label="- ")
    screen.say(sha256, indent=2)
    screen.say()
    screen.say(tr("A self-signed key proves identity only to someone who already trusts its certificate."))
