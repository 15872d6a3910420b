"""The file that Windows users double-click. Only Windows runs it, so this tests its text."""

import re

from tests.support import ROOT

SCRIPT = (ROOT / "compliance.cmd").read_bytes().decode("ascii")


def test_windows_can_follow_every_jump():
    assert "\n" not in SCRIPT.replace("\r\n", "")  # with bare line feeds, cmd misses labels
    assert set(re.findall(r"goto (\w+)", SCRIPT)) == set(re.findall(r"^:(\w+)", SCRIPT, re.MULTILINE))


def test_it_tells_of_the_network_and_waits_before_pip_runs():
    assert re.search(r"only use of the network.*\npause\r.* -m pip install", SCRIPT, re.DOTALL)
    assert SCRIPT.count("-m pip") == 1
