"""Real processes, and real signals."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support import ROOT, write_submission

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

PACK = '''
import os, pathlib, time
from compliance import Plant, rule

@rule("slow", on=Plant)
def slow(plant, case):
    """It never ends."""
    pathlib.Path("pid.part").write_text(str(os.getpid()))
    os.rename("pid.part", "pid")
    time.sleep(600)
'''
BUSY = """
from compliance.cli.signals import stopping_on_signals
from compliance.core.highs import WorkBudget, minimise
from tests.core.test_highs import market_split
import hashlib, threading
with stopping_on_signals():
    threading.Timer(0.5, print, ["busy"], {{"flush": True}}).start()
    {}
"""


def eventually(condition):
    for _ in range(2400):
        if condition():
            return True
        time.sleep(0.05)
    return False


def has_ended(pid):
    try:
        return ") Z" in Path(f"/proc/{pid}/stat").read_text(encoding="utf-8")
    except OSError:
        return True


@pytest.mark.parametrize(
    "work",
    ["minimise(market_split(), WorkBudget(1e15))", "hashlib.pbkdf2_hmac('sha256', b'', b'', 2**31 - 1)"],
)
def test_ctrl_c_is_heard_inside_the_solver_and_other_libraries(work):
    with subprocess.Popen(
        [sys.executable, "-c", BUSY.format(work)], stdout=subprocess.PIPE, cwd=ROOT
    ) as process:
        try:
            assert process.stdout.readline() == b"busy\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()


@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_an_audit_that_is_ended_leaves_no_worker(tmp_path, name):
    write_submission(tmp_path / "round/one", plants=[{"id": "plant"}])
    for folder in ("rules/own", "temp"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "rules/own/slow.py").write_text(PACK, encoding="utf-8")
    (tmp_path / "rules/own/pack.toml").write_text('version = "1"\n', encoding="utf-8")
    command = [sys.executable, "-m", "compliance", "audit", "round", "--out", "out", "--rules", "rules"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=os.environ | {"TMPDIR": str(tmp_path / "temp")}
    ) as audit:
        try:
            assert eventually(lambda: (tmp_path / "pid").exists() or audit.poll() is not None)
            worker = int((tmp_path / "pid").read_text(encoding="utf-8"))
            audit.send_signal(getattr(signal, name))
            code = audit.wait(60)
        finally:
            audit.kill()
    assert eventually(lambda: has_ended(worker))
    if name == "SIGTERM":
        assert (code, list((tmp_path / "temp").iterdir())) == (130, [])
