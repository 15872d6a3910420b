"""Files are written whole or not at all."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from compliance import InputError
from compliance.core.output import write_files

NEW = {"a.txt": b"new", "deep/b.txt": b"new"}


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


def fail_on_call(monkeypatch, owner, name, number, error):
    real, calls = getattr(owner, name), []

    def stand_in(*arguments):
        calls.append(arguments)
        if len(calls) == number:
            raise error
        return real(*arguments)

    monkeypatch.setattr(owner, name, stand_in)


def test_a_users_file_is_replaced_only_when_asked(tmp_path):
    (tmp_path / "a.txt").write_bytes(b"old")
    with pytest.raises(InputError, match="--force"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == {"a.txt": b"old"}
    write_files(tmp_path, NEW, force=True)
    assert contents(tmp_path) == NEW | {"deep": False}


@pytest.mark.parametrize(
    ("owner", "name", "number", "error", "raised"),
    [
        (os, "fsync", 2, OSError(errno.ENOSPC, "No space left on device"), InputError),
        (os, "open", 1, PermissionError(errno.EACCES, "Permission denied"), InputError),
        (Path, "replace", 3, PermissionError(errno.EACCES, "In use by Excel"), InputError),
        (os, "fsync", 2, KeyboardInterrupt(), KeyboardInterrupt),
        (Path, "replace", 2, KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_fault_halfway_leaves_the_folder_as_it_was(
    tmp_path, monkeypatch, owner, name, number, error, raised
):
    (tmp_path / "a.txt").write_bytes(b"old")
    fail_on_call(monkeypatch, owner, name, number, error)
    with pytest.raises(raised):
        write_files(tmp_path, NEW, force=True)
    assert contents(tmp_path) == {"a.txt": b"old"}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
def test_a_full_disk_behind_standard_output_is_no_bug():
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "compliance", "rules"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, check=False)
    assert result.returncode == 2
    assert b"the disk is full" in result.stderr
