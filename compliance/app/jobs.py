"""The views of any job: starting it, its files in and out, signing and closing."""

from pathlib import Path

from flask import Blueprint, abort, g, redirect, request, url_for
from werkzeug import Response

from compliance.app.declaration import Declaration
from compliance.app.desk import Job
from compliance.app.guards import REPORT_POLICY
from compliance.app.keys import key_from_form
from compliance.app.pages import back_to, desk, download, zipped
from compliance.app.rounds import Round
from compliance.app.sorting import kind_of
from compliance.app.uploads import check_room, names_in, receive, remove
from compliance.app.verification import Verifying
from compliance.core.text import slug
from compliance.language import tr

routes = Blueprint("jobs", __name__)
_KINDS: dict[str, type[Declaration | Round | Verifying]] = {
    "declaration": Declaration,
    "round": Round,
    "verification": Verifying,
}


@routes.post("/open")
def drop() -> Response:
    """Whatever the first screen is given."""
    with desk().inbox() as inbox:
        _receive(inbox)
        job = _KINDS[kind_of(inbox)](desk())
        job.add(next(iter(job.slots)), inbox)
    desk().jobs[job.id] = job
    return back_to(job)


@routes.post("/new/<any(round, verification):kind>")
def new(kind: str) -> Response:
    job = _KINDS[kind](desk())
    desk().jobs[job.id] = job
    return back_to(job)


@routes.get("/job/<id>")
def show() -> str:
    return _job().page()


@routes.post("/job/<id>/add/<slot>")
def add(slot: str) -> Response:
    job = _job(slot)
    with desk().inbox() as inbox:
        _receive(inbox)
        job.forget()
        job.add(slot, inbox)
    return back_to(job)


@routes.post("/job/<id>/remove/<slot>")
def take_out(slot: str) -> Response:
    job = _job(slot)
    if request.form["name"] in job.names(slot):
        job.forget()
        remove(job.place(slot) / request.form["name"])
    return back_to(job)


@routes.post("/job/<id>/sign")
def sign() -> Response:
    job = _job()
    if not isinstance(job, Declaration | Round):
        abort(404)
    job.sign(key_from_form())
    return back_to(job)


@routes.get("/job/<id>/view/<path:name>")
def view(name: str) -> Response:
    """A report, for the page's frame."""
    content = _result(name) if name.endswith(".html") else abort(404)
    return Response(content, mimetype="text/html", headers={"Content-Security-Policy": REPORT_POLICY})


@routes.get("/job/<id>/file/<path:name>")
def file(name: str) -> Response:
    return download(name.replace("/", "-"), _result(name))


@routes.get("/job/<id>/all")
def everything() -> Response:
    if not names_in(_results()):
        abort(404)
    response = download(f"{slug(tr(_job().heading))}.zip", zipped(_results()))
    _job().note_download()
    return response


@routes.post("/job/<id>/close")
def close() -> Response:
    job = desk().jobs.pop(_job().id)
    job.close()
    remove(job.folder)
    return redirect(url_for("site.home"), 303)


def _job(slot: str | None = None) -> Job:
    job: Job = g.job
    return job if slot is None or slot in job.slots else abort(404)


def _receive(inbox: Path) -> None:
    check_room(desk().folder)
    receive(request.files.getlist("files"), inbox)


def _results() -> Path:
    return _job().results() or abort(404)


def _result(name: str) -> bytes:
    folder = _results()
    return (folder / name).read_bytes() if name in names_in(folder) else abort(404)
