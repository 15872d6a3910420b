"""Making a signing key, and opening one for a single request. No password is kept."""

from collections.abc import Sequence

from flask import Blueprint, abort, redirect, request, url_for
from werkzeug import Response

from compliance.app.pages import download, page, workspace
from compliance.app.workspace import MadeKey
from compliance.core.text import slug
from compliance.language import tr
from compliance.problems import InputError, Problem
from compliance.signing.certificates import MAX_KEY_BYTES
from compliance.signing.keys import MIN_PASSWORD_LENGTH, Key, make_key, open_key

routes = Blueprint("keys", __name__)


@routes.get("/key")
def show(problems: Sequence[Problem] = ()) -> str:
    back = workspace().jobs.get(request.args.get("back", ""))
    arguments = {"back": back.id} if back else {}
    name = request.form.get("name", "")
    return page(
        "key", "keys.show", problems, arguments=arguments, back=back, name=name, least=MIN_PASSWORD_LENGTH
    )


@routes.post("/key")
def make() -> Response | tuple[str, int]:
    password = request.form["password"]
    try:
        if loss := not_downloaded():
            raise InputError.at(tr("Key"), loss)
        if password != request.form["again"]:
            raise InputError.at(tr("Password"), tr("The two passwords differ. Try again."))
        workspace().key = MadeKey(*make_key(request.form["name"], password))
    except InputError as error:
        return show(error.problems), 400
    return redirect(url_for("keys.show", back=request.args.get("back")), 303)


@routes.get("/key/<any(p12, pem):part>")
def file(part: str) -> Response:
    key = workspace().key or abort(404)
    key.downloaded |= part == "p12"
    content = key.content if part == "p12" else key.certificate.pem
    return download(f"{slug(key.certificate.name)}.{part}", content)


def not_downloaded() -> str:
    key = workspace().key
    if not key or key.downloaded:
        return ""
    return tr("You have not downloaded the key of {name}.", name=key.certificate.name)


def key_from_form() -> Key:
    """Opens the key that was uploaded with the form, or else the one that was made on the page."""
    made = workspace().key
    if upload := request.files.get("key"):
        content = upload.stream.read(MAX_KEY_BYTES + 1)
    elif made:
        content = made.content
    else:
        raise InputError.at(tr("Key"), tr("Choose your key's file, or make a key."))
    with workspace().inbox() as inbox:
        (path := inbox / "key.p12").write_bytes(content)
        try:
            return open_key(path, request.form["password"])
        except InputError as error:
            raise InputError(Problem(tr("Key"), each.message) for each in error.problems) from None
