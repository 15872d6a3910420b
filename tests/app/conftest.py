import pytest
from playwright.sync_api import sync_playwright

from compliance.app import background, job
from compliance.audit import run as auditing
from tests.app.browser import FLAGS
from tests.app.support import SLOW_APP, InlineWorker, Visitor, running
from tests.reports.support import program


@pytest.fixture(autouse=True)
def own_work_folder(tmp_path, monkeypatch):
    for name in ("XDG_STATE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "state"))


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    """Its work is done in this process, and awaited. The tests in the browser have real workers."""
    monkeypatch.setattr(auditing, "in_parallel", lambda work, tasks, *_: ((t, work(t)) for t in tasks))
    monkeypatch.setattr(background, "Worker", InlineWorker)
    monkeypatch.setattr(job, "_QUICK_S", None)
    return Visitor(tmp_path / "work")


@pytest.fixture
def browser():
    """For one test alone: nothing can be signed in this thread while Playwright's event loop runs."""
    chromium = program("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture(scope="session")
def link(tmp_path_factory):
    """Of one program, for the tests that never quit it."""
    with running(tmp_path_factory.mktemp("state"), *SLOW_APP) as (_, link):
        yield link
