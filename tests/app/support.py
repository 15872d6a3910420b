"""Fictional files to upload, a visitor with no browser, and the real program."""

import html
import io
import os
import re
import subprocess
import sys
import zipfile
from contextlib import contextmanager

import openpyxl

import compliance
from compliance.app.jobs import reopen_jobs
from compliance.app.site import create_site
from compliance.app.workspace import Workspace
from compliance.formats.conversion import as_workbook
from tests.signing.authority import small_submission
from tests.support import ROOT

PORT = 8123
ORIGIN = f"http://127.0.0.1:{PORT}"
SLOW_APP = ("-m", "tests.app.slow_app", "--no-browser")


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def files_of(folder, prefix=""):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {prefix + path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def workbook(folder, metering=None, **settings):
    """`small_submission`, which supports 50 MW. With `metering`, it names that file for its readings."""
    content = as_workbook(compliance.load(small_submission(folder, **settings)))
    if not metering:
        return content
    book = openpyxl.load_workbook(io.BytesIO(content))
    del book["Metering alto"]
    (cell,) = [c for sheet in book for row in sheet.rows for c in row if c.value == "Metering alto"]
    cell.value = metering
    return saved(book)


def xm_file(peak_kwh=50_500):
    """A day of the meter ALTO, laid out as XM's downloads are."""
    book = openpyxl.Workbook()
    book.active.append(["Fecha", "Recurso", "Código Recurso", *range(24)])
    book.active.append(["2025-03-01", "EL ALTO", "ALTO", *[41_000] * 23, peak_kwh])
    return saved(book)


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


class InlineWorker:
    def __init__(self, scratch):
        pass

    def run(self, work, watch):
        return work(watch)

    def is_alive(self):
        return True

    def kill(self):
        pass


class Visitor:
    """Flask's test client, with the token and the right Host. Nothing here opens a socket."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.workspace = Workspace(folder, "en")
        reopen_jobs(self.workspace)
        self.site = create_site(self.workspace, PORT)
        self.client = self.site.test_client()

    @property
    def job(self):
        return list(self.workspace.jobs.values())[-1]

    def ask(self, method, path, token=None, query=None, **settings):
        path = path if path.startswith("/") else f"/job/{self.job.id}/{path}".rstrip("/")
        query = {"token": self.workspace.token if token is None else token} | (query or {})
        answer = self.client.open(path, method=method, base_url=ORIGIN, query_string=query, **settings)
        return self.client.get(answer.location, base_url=ORIGIN) if answer.status_code == 303 else answer

    def get(self, path="", **query):
        """A path without its first slash is the latest job's."""
        return self.ask("GET", path, query=query)

    def post(self, path, **form):
        """From a tab that shows the present reports."""
        shown = self.workspace.jobs and not path.startswith("/") and self.job.fingerprint
        return self.ask("POST", path, data=form, query={"shown": shown} if shown else None)

    def drop(self, files, path="/open"):
        return self.post(path, files=[(io.BytesIO(content), name) for name, content in files.items()])


@contextmanager
def running(folder, *arguments):
    """The program as users start it, with its work and temporary files in `folder`. Gives it and its link."""
    folder.mkdir(exist_ok=True)
    command = [sys.executable, *(arguments or ("-m", "compliance", "app", "--no-browser", "--port", "0"))]
    environment = os.environ | dict.fromkeys(
        ("TMPDIR", "TEMP", "TMP", "XDG_STATE_HOME", "LOCALAPPDATA"), str(folder)
    )
    environment.pop("PYTHONUNBUFFERED", None)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, env=environment, cwd=ROOT, **pipes) as process:
        try:
            yield process, process.stdout.readline().strip()
        finally:
            process.terminate()
