"""The Flask application: the guards on every request, the first screen, and errors as pages."""

import hashlib
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import resources
from pathlib import Path
from typing import Any

from flask import Blueprint, Flask, Response, abort, g, request
from werkzeug import Response as Answer
from werkzeug.exceptions import HTTPException

from compliance.app import declaration, guards, jobs, keys, round_views
from compliance.app.background import our_fault
from compliance.app.pages import TYPES, download, page, workspace
from compliance.app.storage import links_to_other_runs
from compliance.app.uploads import MAX_FILES, MAX_UPLOAD_BYTES
from compliance.app.workspace import Workspace
from compliance.formats import starter
from compliance.language import LANGUAGES, active, tr, using_language
from compliance.problems import InputError, Problem, reason_of
from compliance.reports.html import render

routes = Blueprint("site", __name__)
_ASSETS = {"style.css": "style.css"} | {name: f"app/{name}" for name in ("app.css", "app.js", "icon.svg")}
# These act on the reports that a tab shows, and are refused if those are no longer the present ones.
_BOUND_TO_SHOWN = (
    "jobs.sign",
    "jobs.file",
    "declaration.computed",
    "declaration.forms_file",
    "declaration.filing",
    "rounds.rule",
    "rounds.everything",
)
_NEVER_WAIT = ("jobs.progress", "jobs.stop")  # for another request on the same job


def create_site(workspace: Workspace, port: int) -> Flask:
    site = Flask(__name__, static_folder=None)
    site.extensions["workspace"] = workspace
    site.config.update(
        DEBUG=False,
        MAX_CONTENT_LENGTH=MAX_UPLOAD_BYTES,
        MAX_FORM_PARTS=MAX_FILES,
        MAX_FORM_MEMORY_SIZE=8 * 2**20,
    )
    for blueprint in (routes, jobs.routes, declaration.routes, round_views.routes, keys.routes):
        site.register_blueprint(blueprint)

    @site.before_request
    def admit() -> Response | None:
        g.held = ExitStack()
        asked = request.args.get("lang")
        g.held.enter_context(using_language(asked if asked in LANGUAGES else workspace.language))
        if not guards.is_allowed(request, workspace.token, port):  # plain text: our pages carry the token
            message = tr(
                "This link is old or incomplete. Start the program again, and it will open the page."
            )
            return Response(message, 403, mimetype="text/plain")
        workspace.idle_s = 0
        if request.view_args and "id" in request.view_args:
            _enter_job(request.view_args.pop("id"))
        return None

    @site.teardown_request
    def release(_: BaseException | None) -> None:
        g.pop("held", ExitStack()).close()

    @site.url_defaults
    def carry(endpoint: str, values: dict[str, Any]) -> None:
        values.setdefault("lang", active())
        values["token"] = workspace.token
        if "job" in g and site.url_map.is_endpoint_expecting(endpoint, "id"):
            values.setdefault("id", g.job.id)
            if endpoint in _BOUND_TO_SHOWN and g.job.fingerprint:
                values["shown"] = g.job.fingerprint

    site.after_request(guards.protected)
    site.register_error_handler(Exception, _explain)
    return site


def _enter_job(id: str) -> None:
    """Only requests on one job wait for each other. A link from a stale tab downloads nothing."""
    job = workspace().jobs.get(id) or abort(404)
    if request.endpoint not in _NEVER_WAIT:
        g.held.enter_context(job.lock)
    g.job = workspace().jobs.get(id) or abort(404)  # it may have been discarded meanwhile
    if "shown" in request.args:
        job.require_shown(request.args["shown"])


@routes.get("/")
def home(problems: Sequence[Problem] = ()) -> str:
    jobs, elsewhere = list(workspace().jobs.values()), links_to_other_runs(workspace().folder)
    return page("home", "site.home", problems, job=None, jobs=jobs, elsewhere=elsewhere)


@routes.get("/help")
def help() -> str:
    return page("help", "site.help")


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
    """Work is deleted only from the screen that lists it, and only if that list is still true."""
    jobs = list(workspace().jobs.values())
    states = "".join(job.id + job.state.model_dump_json() + job.loss_if_discarded() for job in jobs)
    listing = hashlib.sha256((states + keys.not_downloaded()).encode()).hexdigest()[:20]
    if (jobs or keys.not_downloaded()) and listing not in request.form.values():
        return page("quit", "site.home", jobs=jobs, key_loss=keys.not_downloaded(), listing=listing)
    for job in jobs if "delete" in request.form else ():
        job.discard()
    workspace().quitting.set()
    # With its styles inside, since nothing will be there to serve them.
    farewell = render("app/closed.html.j2", kept=workspace().jobs and workspace().folder.parent)
    return Response(farewell, headers={"Content-Security-Policy": guards.REPORT_POLICY})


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
    if isinstance(error, OSError):
        message = tr(
            "They could not be stored ({reason}). Free some disk space, or shorten their names.",
            reason=reason_of(error),
        )
        return [Problem(tr("Files"), message)], 400
    return [our_fault(error)], 500
