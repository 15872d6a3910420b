"""Files are written whole or not at all."""

import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from compliance.core.output import OutputError, write_files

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
    with pytest.raises(OutputError, match="--force"):
        write_files(tmp_path, NEW)
    assert contents(tmp_path) == {"a.txt": b"old"}
    write_files(tmp_path, NEW, force=True)
    assert contents(tmp_path) == NEW | {"deep": False}


@pytest.mark.parametrize(
    ("owner", "name", "number", "error", "raised"),
    [
        (os, "fsync", 2, OSError(errno.ENOSPC, "No space left on device"), OutputError),
        (os, "open", 1, PermissionError(errno.EACCES, "Permission denied"), OutputError),
        (Path, "replace", 3, PermissionError(errno.EACCES, "In use by Excel"), OutputError),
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


def test_stale_files_go_on_the_terms_of_replacing(tmp_path):
    for name in ("ours", "theirs"):
        (tmp_path / name).write_bytes(b"old")
    stale = ["ours", "theirs", "absent", "a.txt"]
    write_files(tmp_path, NEW, stale=stale, replaceable=lambda path: path.name == "ours")
    assert contents(tmp_path) == NEW | {"deep": False, "theirs": b"old"}
    write_files(tmp_path, NEW, stale=stale, force=True)
    assert contents(tmp_path) == NEW | {"deep": False}


@pytest.mark.parametrize("number", [1, 2, 3, 4])
def test_a_stale_file_returns_on_a_fault(tmp_path, monkeypatch, number):
    for name in ("a.txt", "stale"):
        (tmp_path / name).write_bytes(b"old")
    fail_on_call(monkeypatch, Path, "replace", number, PermissionError(errno.EACCES, "In use"))
    with pytest.raises(OutputError):
        write_files(tmp_path, NEW, force=True, stale=["stale"])
    assert contents(tmp_path) == {"a.txt": b"old", "stale": b"old"}


def test_force_replaces_read_only_files_and_leaves_nothing_behind(tmp_path):
    for name in ("a.txt", "stale"):
        (tmp_path / name).write_bytes(b"old")
        (tmp_path / name).chmod(stat.S_IREAD)
    write_files(tmp_path, NEW, force=True, stale=["stale"])
    assert contents(tmp_path) == NEW | {"deep": False}


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks an open file")
def test_an_open_file_is_named_and_nothing_changes(tmp_path):
    write_files(tmp_path, dict.fromkeys([*NEW, "stale"], b"old"))
    before = contents(tmp_path)
    with (tmp_path / "deep/b.txt").open("rb"), pytest.raises(OutputError, match=r"b\.txt: Cannot replace"):
        write_files(tmp_path, NEW, force=True, stale=["stale"])
    assert contents(tmp_path) == before


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs a device that is always full")
def test_a_full_disk_behind_standard_output_is_no_bug():
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "compliance", "rules"]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, check=False)
    assert result.returncode == 2
    assert b"the disk is full" in result.stderr


def test_a_reader_that_has_seen_enough_gets_no_complaint():
    """As on quitting `more`. Windows calls the closed pipe an invalid argument."""
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        command = [sys.executable, "-m", "compliance", "rules"]
        result = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, check=False)
    assert (result.returncode, result.stderr) == (1, b"")
