import pytest

from compliance.audit import run as auditing
from tests.app.support import Visitor


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    """Its audits run in this process. Those in the browser have real workers."""
    monkeypatch.setattr(auditing, "in_parallel", lambda work, tasks, *_: ((t, work(t)) for t in tasks))
    return Visitor(tmp_path / "desk")
