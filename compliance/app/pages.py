"""What the views share: the desk, the current job, pages, downloads and the wording of problems."""

import io
import re
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from flask import abort, current_app, g, redirect, send_file, url_for
from werkzeug import Response

from compliance.app.desk import Desk, Job
from compliance.app.uploads import MAX_FILES, MAX_UPLOAD_BYTES, names_in
from compliance.language import later, tr
from compliance.problems import Problem
from compliance.reports.html import render

J = TypeVar("J", bound=Job)
METERING, PREVIOUS = later("Metering"), later("Previous submission")
# The shared functions name these inputs by their flags.
_FLAGS = {"--metering": METERING, "--previous": PREVIOUS, "--name": later("Name")}
# Windows takes types from its registry, where programs change them.
TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".pdf": "application/pdf",
    ".svg": "image/svg+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


def desk() -> Desk:
    found: Desk = current_app.extensions["desk"]
    return found


def job_of(kind: type[J]) -> J:
    """The job that the address names."""
    job = g.get("job")
    return job if isinstance(job, kind) else abort(404)


def page(name: str, here: str, problems: Iterable[Problem] = (), /, **values: object) -> str:
    """`here` is the endpoint that shows the page again, in the other language."""
    return render(
        f"app/{name}.html.j2",
        **{"job": g.get("job"), "arguments": {}} | values,
        here=here,
        url=url_for,
        desk=desk(),
        problems=worded(problems),
        limits={"bytes": MAX_UPLOAD_BYTES, "files": MAX_FILES},
    ).decode()


def back_to(job: Job) -> Response:
    return redirect(url_for("jobs.show", id=job.id), 303)


def worded(problems: Iterable[Problem]) -> list[Problem]:
    """Without our temporary folder or the command line's flags, which this user never typed."""
    ours = re.compile(re.escape(str(desk().folder)) + r"[/\\]\w+[/\\](in[/\\])?\w+[/\\]?")

    def source(text: str) -> str:
        flag = next((flag for flag in _FLAGS if text.startswith(flag)), None)
        return ours.sub("", text.replace(flag, tr(_FLAGS[flag]), 1) if flag else text) or tr("Files")

    return [Problem(source(p.source), ours.sub("", p.message)) for p in problems]


def fault(error: Exception) -> Problem:
    message = tr("This is a fault in the tool, and says nothing about your files. Please report it.")
    return Problem(f"{type(error).__name__}: {error}", message)


def download(name: str, content: bytes) -> Response:
    kind = TYPES.get(Path(name).suffix.lower(), "application/octet-stream")
    return send_file(io.BytesIO(content), kind, as_attachment=True, download_name=name)


def zipped(folder: Path) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names_in(folder):
            archive.write(folder / name, name)
    return buffer.getvalue()
