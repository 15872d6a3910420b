"""The views that only a round has: starting its audit, its reports, its rulings and its download."""

from flask import Blueprint, abort, request
from werkzeug import Response

from compliance.app.filing import files_in, zipped
from compliance.app.pages import back_to, download, job_of, page
from compliance.app.rounds import SETUP, YEARS, Round
from compliance.core.text import slug
from compliance.language import tr
from compliance.problems import InputError

routes = Blueprint("rounds", __name__)


@routes.post("/job/<id>/audit")
def audit() -> Response:
    job = job_of(Round)
    if "year" in request.form:  # else it is only to be repeated in the other language
        year = request.form.get("year", type=int)
        if request.form["year"].strip() and year not in YEARS:
            raise InputError.at(tr("The round's year"), tr("This value cannot be used here."))
        with job.changing():
            job.state.year, job.state.creg_binding = year, "creg_binding" in request.form
    job.start()
    return back_to(job)


@routes.post("/job/<id>/use/<any(round, metering, flows, previous):slot>")
def use(slot: str) -> Response:
    job, name = job_of(Round), request.form["name"]
    if name in job.names("round"):
        with job.changing():
            job.notices = job.use_as(name, slot)
    return back_to(job)


@routes.get("/job/<id>/files")
def files() -> str:
    job = job_of(Round)
    return job.page() if job.running else page("setup", "rounds.files", stopped=False, **SETUP)


@routes.get("/job/<id>/report/<name>")
def report(name: str) -> str:
    fleet = job_of(Round).fleet or abort(404)
    entry = next((entry for entry in fleet.entries if entry.name == name and entry.page), None) or abort(404)
    return page("entry", "rounds.report", arguments={"name": name}, entry=entry)


@routes.post("/job/<id>/typed")
def keep_typed() -> tuple[str, int]:
    """The script sends each field as it is typed, so that a shutdown loses none."""
    job_of(Round).keep_typed(request.form)
    return "", 204


@routes.post("/job/<id>/rulings")
def rule() -> Response:
    job = job_of(Round)
    job.require_shown(request.args.get("shown"))
    job.apply_rulings(request.form)
    return back_to(job)


@routes.post("/job/<id>/withdraw")
def withdraw_ruling() -> Response:
    """Removes one ruling. It is needed when the audit refuses that ruling, or a file contradicts it."""
    job = job_of(Round)
    with job.changing():
        job.state.rulings.pop(request.form["claim"], None)
    return back_to(job)


@routes.get("/job/<id>/all")
def everything() -> Response:
    job = job_of(Round)
    fleet, folder = job.fleet or abort(404), job.results() or abort(404)
    name = slug(f"{tr(job.heading)} {fleet.year or ''}")
    response = download(f"{name}.zip", zipped(files_in(folder)))
    job.state.rulings_downloaded = True
    job.save()
    return response
