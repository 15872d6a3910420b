"""The real program: its link, its ways of ending, and the launcher."""

import os
import re
import signal
import socket
import subprocess
import sys
import tempfile
from urllib.request import ProxyHandler, build_opener

import pytest

from compliance.app import server
from tests.app.support import running
from tests.support import SAMPLES, run

fetch = build_opener(ProxyHandler({})).open
# As Windows starts a gui-script. The link reaches the test in place of a browser.
LAUNCHER = """
import os, sys, webbrowser
sys.stdin = sys.stdout = sys.stderr = None
webbrowser.open = lambda link: os.write(1, f"{link}\\n".encode())
from compliance.cli import launch
launch()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows sends no signal to one process")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_it_and_removes_its_folder(tmp_path, number):
    with running(tmp_path) as (process, link):
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", link)
        assert fetch(link).status == 200
        assert len(list(tmp_path.iterdir())) == 1
        process.send_signal(number)
        out, errors = process.communicate(timeout=60)
    assert (process.returncode, out, errors.count("\n"), list(tmp_path.iterdir())) == (0, "", 1, [])


def test_the_launcher_needs_no_standard_streams(tmp_path):
    with running(tmp_path, "-c", LAUNCHER) as (process, link):
        assert b"has closed" in fetch(link.replace("/?", "/quit?"), b"").read()
        assert process.wait(60) == 0
    assert list(tmp_path.iterdir()) == []


def test_it_listens_on_loopback_and_says_when_the_port_is_taken():
    with server._listening(0) as taken:
        taken.listen()
        host, port = taken.getsockname()
        result = run("app", "--no-browser", "--port", port)
    assert (taken.family, host, result.exit_code) == (socket.AF_INET, "127.0.0.1", 2)
    assert f"Port {port} cannot be used" in result.stderr


def test_the_folder_of_a_killed_run_is_removed_a_day_later(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name in ("killed", "running", "users_own"):
        (tmp_path / f"compliance-app-{name}").mkdir()
    for name in ("killed", "running"):
        (tmp_path / f"compliance-app-{name}" / ".alive").touch()
    os.utime(tmp_path / "compliance-app-killed" / ".alive", (0, 0))
    with server._temporary_folder():
        pass
    assert sorted(path.name[15:] for path in tmp_path.iterdir()) == ["running", "users_own"]


def test_other_commands_do_not_load_flask():
    script = f"""
import sys
from compliance.cli import app
for arguments in (["--help"], ["check", {str(SAMPLES / "faulty")!r}]):
    app(arguments, standalone_mode=False)
sys.exit("flask" in sys.modules or "waitress" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
