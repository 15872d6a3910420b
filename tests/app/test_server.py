"""The real program: its link, its ways of ending, and the launcher."""

import re
import signal
import socket
import subprocess
import sys
from urllib.request import ProxyHandler, build_opener

import pytest

from compliance.app import server
from tests.app.support import files_of, running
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
def test_a_signal_ends_it_and_with_no_work_leaves_no_file(tmp_path, number):
    with running(tmp_path) as (process, link):
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", link)
        assert fetch(link).status == 200
        assert files_of(tmp_path)
        process.send_signal(number)
        out, errors = process.communicate(timeout=60)
    assert (process.returncode, out, errors.count("\n"), files_of(tmp_path)) == (0, "", 1, {})


def test_the_launcher_needs_no_standard_streams(tmp_path):
    with running(tmp_path, "-c", LAUNCHER) as (process, link):
        assert b"has closed" in fetch(link.replace("/?", "/quit?"), b"").read()
        assert process.wait(60) == 0
    assert files_of(tmp_path) == {}


def test_it_listens_on_loopback_and_says_when_the_port_is_taken():
    with server._listening(0) as taken:
        taken.listen()
        host, port = taken.getsockname()
        result = run("app", "--no-browser", "--port", port)
    assert (taken.family, host, result.exit_code) == (socket.AF_INET, "127.0.0.1", 2)
    assert f"Port {port} cannot be used" in result.stderr


def test_other_commands_do_not_load_flask():
    script = f"""
import sys
from compliance.cli import app
for arguments in (["--help"], ["check", {str(SAMPLES / "faulty")!r}]):
    app(arguments, standalone_mode=False)
sys.exit("flask" in sys.modules or "waitress" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
