"""The Flask application: the guards on every request, the first screen, and errors as pages."""

import os
import traceback
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import resources
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, Response, abort, g, request
from werkzeug import Response as Answer
from werkzeug.exceptions import HTTPException

from compliance.app import declaration, guards, jobs, keys, rounds
from compliance.app.desk import Desk
from compliance.app.pages import TYPES, desk, download, fault, page
from compliance.app.uploads import MAX_FILES, MAX_UPLOAD_BYTES
from compliance.formats import starter
from compliance.language import LANGUAGES, active, speaking, tr
from compliance.problems import InputError, Problem, reason_of
from compliance.reports.html import render

routes = Blueprint("site", __name__)
_ASSETS = {"style.css": "style.css"} | {name: f"app/{name}" for name in ("app.css", "app.js", "icon.svg")}
_NEVER_WAIT = ("site.asset", "site.alive", "site.quit", "rounds.progress")  # for a check in another tab


def create_site(desk: Desk, port: int) -> Flask:
    site = Flask(__name__, static_folder=None)
    site.extensions["desk"] = desk
    site.config.update(
        DEBUG=False,
        MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES,
        MAX_FORM_PARTS=MAX_FILES,
        MAX_FORM_MEMORY_SIZE=8 * 2**20,
    )
    for blueprint in (routes, jobs.routes, declaration.routes, rounds.routes, keys.routes):
        site.register_blueprint(blueprint)

    @site.before_request
    def admit() -> Response | None:
        g.held = ExitStack()
        asked = request.args.get("lang")
        g.held.enter_context(speaking(asked if asked in LANGUAGES else desk.language))
        if not guards.is_allowed(request, desk.token, port):  # plain text: our pages carry the token
            message = tr("Open this page by the link that compliance app gave, or start it again.")
            return Response(message, 403, mimetype="text/plain")
        desk.idle_s = 0
        if request.endpoint not in _NEVER_WAIT:
            g.held.enter_context(desk.lock)
        if request.view_args and "id" in request.view_args:
            g.job = desk.jobs.get(request.view_args.pop("id")) or abort(404)
        return None

    @site.teardown_request
    def release(_: BaseException | None) -> None:
        g.pop("held", ExitStack()).close()

    @site.url_defaults
    def carry(endpoint: str, values: dict[str, Any]) -> None:
        values.setdefault("lang", active())
        values["token"] = desk.token
        if "job" in g and site.url_map.is_endpoint_expecting(endpoint, "id"):
            values.setdefault("id", g.job.id)

    site.after_request(guards.protected)
    site.register_error_handler(Exception, _explain)
    return site


@routes.get("/")
def home(problems: Sequence[Problem] = ()) -> str:
    return page("home", "site.home", problems, job=None)


@routes.get("/workbook/<any(blank, compliant, faulty):sample>")
def workbook(sample: str) -> Answer:
    names = {"blank": tr("submission"), "compliant": tr("sample-compliant"), "faulty": tr("sample-faulty")}
    return download(f"{names[sample]}.xlsx", starter.workbook(None if sample == "blank" else sample))


@routes.get("/assets/<name>")
def asset(name: str) -> Response:
    file = resources.files("compliance_templates").joinpath(_ASSETS.get(name) or abort(404))
    return Response(file.read_bytes(), mimetype=TYPES[Path(name).suffix])


@routes.get("/alive")
def alive() -> tuple[str, int]:
    return "", 204


@routes.post("/quit")
def quit() -> str | Response:
    losses = [job.unsaved() for job in list(desk().jobs.values())] + [keys.unsaved()]
    if any(losses) and not request.form.get("anyway"):
        return page("quit", "site.home", losses=list(filter(None, losses)))
    desk().quitting.set()
    # With its styles inside, since nothing will be there to serve them.
    return Response(render("app/closed.html.j2"), headers={"Content-Security-Policy": guards.REPORT_POLICY})


def _explain(error: Exception) -> tuple[str, int]:
    """The page that the user was on, with what went wrong. Nothing of the request is logged."""
    problems, status = _problems_of(error)
    if isinstance(error, InputError) and "job" in g:
        return g.job.page(problems), status
    return home(problems), status


def _problems_of(error: Exception) -> tuple[Sequence[Problem], int]:
    if isinstance(error, InputError):
        return error.problems, 400
    if isinstance(error, HTTPException) and error.code == 413:
        message = tr(
            "That is too much at once. The limit is {limit} MB, in {count} files.",
            limit=MAX_UPLOAD_BYTES // 2**20,
            count=MAX_FILES,
        )
        return [Problem(tr("Files"), message)], 413
    if isinstance(error, HTTPException):
        return [Problem("compliance", tr("That page is not here. Start again below."))], error.code or 400
    if os.environ.get("COMPLIANCE_DEBUG"):
        traceback.print_exception(error)
    if isinstance(error, OSError):
        message = tr(
            "They could not be stored ({reason}). Free some disk space, or shorten their names.",
            reason=reason_of(error),
        )
        return [Problem(tr("Files"), message)], 400
    return [fault(error)], 500
