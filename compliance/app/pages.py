"""What the views share: the workspace, the current job, pages, downloads and the wording of problems."""

import io
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

from flask import abort, current_app, g, redirect, send_file, url_for
from werkzeug import Response

from compliance.app.job import Job
from compliance.app.uploads import MAX_FILES, MAX_UPLOAD_BYTES
from compliance.app.workspace import Workspace
from compliance.language import later, tr
from compliance.problems import Problem
from compliance.reports.html import render

J = TypeVar("J", bound=Job)
METERING, PREVIOUS = later("Metering"), later("Previous submission")
FLOWS = later("The regulator's flows")
# The shared functions name these inputs by their flags.
_FLAGS = {
    "--metering": METERING,
    "--previous": PREVIOUS,
    "--flows": FLOWS,
    "--rulings": later("Rulings"),
    "--name": later("Name"),
    "--rules": later("The signer's own rules"),
}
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


def workspace() -> Workspace:
    found: Workspace = current_app.extensions["workspace"]
    return found


def job_of(kind: type[J]) -> J:
    """The job that the address names."""
    job = g.get("job")
    return job if isinstance(job, kind) else abort(404)


def page(name: str, here: str, problems: Iterable[Problem] = (), /, **values: object) -> str:
    """`here` is the endpoint that shows the page again, in the other language. Its help goes by `name`."""
    html = render(
        f"app/{name}.html.j2",
        **{"job": g.get("job"), "arguments": {}} | values,
        here=here,
        screen=name,
        url=url_for,
        workspace=workspace(),
        problems=worded(problems),
        limits={"bytes": MAX_UPLOAD_BYTES, "files": MAX_FILES},
    )
    return without_flags(html.decode())


def back_to(job: Job) -> Response:
    return redirect(url_for("jobs.show", id=job.id), 303)


def worded(problems: Iterable[Problem]) -> list[Problem]:
    """The problems without the path of our working folder, which this user never typed."""
    ours = re.compile(re.escape(str(workspace().folder)) + r"[/\\]\w+[/\\](in[/\\])?\w+[/\\]?")
    return [Problem(ours.sub("", p.source) or tr("Files"), ours.sub("", p.message)) for p in problems]


def without_flags(text: str) -> str:
    """A place such as "--previous: planta.xlsx" gets the label of that input's box."""
    return re.sub(rf"(?<![\w-])({'|'.join(_FLAGS)})\b", lambda flag: tr(_FLAGS[flag[0]]), text)


def download(name: str, content: bytes) -> Response:
    kind = TYPES.get(Path(name).suffix.lower(), "application/octet-stream")
    return send_file(io.BytesIO(content), kind, as_attachment=True, download_name=name)
