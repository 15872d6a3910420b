"""The views of any job: starting it, its files in and out, its progress, signing and discarding."""

import secrets
from pathlib import Path

from flask import Blueprint, abort, g, redirect, request, url_for
from werkzeug import Response

from compliance.app.declaration import Declaration
from compliance.app.filing import files_in, zipped
from compliance.app.guards import REPORT_POLICY
from compliance.app.job import Job, Kind, SavedState, read_state
from compliance.app.keys import key_from_form
from compliance.app.pages import back_to, download, page, without_flags, workspace
from compliance.app.rounds import Round
from compliance.app.sorting import kind_of
from compliance.app.submissions import is_another_submission, share_evidence
from compliance.app.uploads import check_room, names_in, receive, remove, remove_keys
from compliance.app.verification import ReportVerification
from compliance.app.workspace import Workspace
from compliance.language import tr
from compliance.problems import InputError

routes = Blueprint("jobs", __name__)
_KINDS: dict[Kind, type[Declaration | Round | ReportVerification]] = {
    "declaration": Declaration,
    "round": Round,
    "verification": ReportVerification,
}


def reopen_jobs(workspace: Workspace) -> None:
    """Those that an earlier run left in the folder, from the oldest."""
    for folder in sorted(workspace.folder.iterdir(), key=lambda path: path.stat().st_mtime):
        if state := read_state(folder):
            workspace.jobs[folder.name] = _KINDS[state.kind](workspace, folder.name, state)


@routes.post("/open")
def drop() -> Response:
    """Whatever the first screen is given."""
    with workspace().inbox() as inbox:
        _receive(inbox)
        return back_to(_open(kind_of(inbox), inbox))


@routes.post("/new/<any(round, verification):kind>")
def new(kind: Kind) -> Response:
    return back_to(_open(kind))


@routes.get("/job/<id>")
def show() -> str:
    return _job().page()


@routes.post("/job/<id>/add/<slot>")
def add(slot: str) -> Response:
    job = _job(slot)
    with workspace().inbox() as inbox:
        _receive(inbox)
        is_correction = isinstance(job, Declaration) and slot == "submission"
        if is_correction and is_another_submission(inbox, job.place(slot)):
            other = _open(kind_of(inbox), inbox)
            notice = tr(
                "This is of another agent or other assets, so it was opened apart. {title} is still on Home.",
                title=job.state.title,
            )
            other.notices = [notice, *other.notices, *share_evidence(job.place(slot), other.place(slot))]
            return back_to(other)
        _add(job, slot, inbox)
    return back_to(job)


@routes.post("/job/<id>/remove/<slot>")
def take_out(slot: str) -> Response:
    job = _job(slot)
    if request.form["name"] in job.names(slot):
        with job.changing():
            remove(job.place(slot) / request.form["name"])
    return back_to(job)


@routes.post("/job/<id>/check")
def check_again() -> Response:
    job = _job()
    with job.changing():
        job.state.creg_binding = "creg_binding" in request.form
    return back_to(job)


@routes.get("/job/<id>/progress")
def progress() -> dict[str, object]:
    task = _job().running
    stage, done, total = task.progress if task else ("", 0, 1)
    return {"running": bool(task), "stage": stage, "done": done, "total": total}


@routes.post("/job/<id>/stop")
def stop() -> Response:
    _job().stop()
    return back_to(_job())


@routes.post("/job/<id>/sign")
def sign() -> Response:
    job = _job()
    if not isinstance(job, Declaration | Round):
        abort(404)
    job.require_shown(request.args.get("shown"))
    if job.signer:  # in another tab
        raise InputError.at(tr("Signature"), tr("{name} has already signed this.", name=job.signer))
    job.sign(key_from_form())
    return redirect(url_for("jobs.show", _anchor="filing"), 303)


@routes.get("/job/<id>/view/<path:name>")
def view(name: str) -> Response:
    """A report, for the page's frame."""
    content = without_flags(_result(name).decode()) if name.endswith(".html") else abort(404)
    return Response(content, mimetype="text/html", headers={"Content-Security-Policy": REPORT_POLICY})


@routes.get("/job/<id>/file/<path:name>")
def file(name: str) -> Response:
    return download(_job().download_name(name), _result(name))


@routes.get("/job/<id>/signed/<fingerprint>")
def signed_earlier(fingerprint: str) -> Response:
    if fingerprint not in _job().signed_versions():
        abort(404)
    return download(f"{tr('signed-earlier')}.zip", zipped(files_in(_job().signed_folder(fingerprint))))


@routes.get("/job/<id>/discard")
def confirm_discard() -> str:
    return page("discard", "jobs.confirm_discard")


@routes.post("/job/<id>/discard")
def discard() -> Response:
    _job().discard()
    return redirect(url_for("site.home"), 303)


def _job(slot: str | None = None) -> Job:
    job: Job = g.job
    return job if slot is None or slot in job.slots else abort(404)


def _open(kind: Kind, inbox: Path | None = None) -> Job:
    job = _KINDS[kind](workspace(), secrets.token_hex(4), SavedState(kind=kind))
    try:
        if inbox:
            _add(job, next(iter(job.slots)), inbox)
        job.save()
    except BaseException:
        job.discard()
        raise
    workspace().jobs[job.id] = job
    return job


def _add(job: Job, slot: str, inbox: Path) -> None:
    with job.changing():
        keys = remove_keys(inbox)
        job.notices = job.add(slot, inbox) + keys + remove_keys(job.place(slot).parent)  # those in a zip


def _receive(inbox: Path) -> None:
    check_room(workspace().folder)
    receive(request.files.getlist("files"), inbox)


def _result(name: str) -> bytes:
    folder = _job().results() or abort(404)
    return (folder / name).read_bytes() if name in names_in(folder) else abort(404)
