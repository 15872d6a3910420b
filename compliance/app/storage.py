"""Where work is kept between starts: a private folder of the user's, with a folder in it for each run.

A run holds a lock for as long as it lives, so a later run can tell whose work it may take over.
"""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from compliance.app.job import SAVED_STATE, read_state
from compliance.language import tr
from compliance.problems import InputError, reason_of

LINK = "link.txt"  # by which a second run leads to the work that this one has open


def work_folder() -> Path:
    """On Windows, only its user may read what lies under LOCALAPPDATA."""
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_STATE_HOME")
    return (Path(base) if base else Path.home() / ".local" / "state") / "compliance" / "work"


@contextmanager
def run_folder(root: Path) -> Iterator[Path]:
    """This run's own, with the jobs of runs that have ended. What is no job goes at the end."""
    with ExitStack() as stack:
        try:
            root.mkdir(0o700, parents=True, exist_ok=True)
            root.chmod(0o700)
            folder = root.resolve() / secrets.token_hex(4)
            stack.callback(_remove_lock, folder)
            stack.enter_context(_locked(folder))
            folder.mkdir(0o700)
        except OSError as error:
            message = tr(
                "Your work cannot be kept here ({reason}). Make it a folder that you can write to.",
                reason=reason_of(error),
            )
            raise InputError.at(root, message) from error
        stack.callback(_tidy, folder)
        for other in _other_runs(folder):
            with suppress(OSError):  # it is still running
                _take_over(other, folder)
        yield folder


def links_to_other_runs(folder: Path) -> list[str]:
    """The links to the program's other runs that are still going and have work open."""
    links = []
    for other in _other_runs(folder):
        if any(other.glob(f"*/{SAVED_STATE}")) and _is_running(other):
            with suppress(OSError):
                links.append((other / LINK).read_text(encoding="utf-8"))
    return links


def _other_runs(folder: Path) -> list[Path]:
    return [path for path in folder.parent.iterdir() if path != folder and _lock_of(path).is_file()]


def _take_over(ended: Path, folder: Path) -> None:
    with _locked(ended):
        for job in list(ended.iterdir()):
            if read_state(job):
                job.rename(folder / job.name)
        _tidy(ended)
    _remove_lock(ended)


def _tidy(folder: Path) -> None:
    """Remove all but the jobs, even one that this version cannot read. Then the folder, if it is empty."""
    with suppress(OSError):
        for path in list(folder.iterdir()):
            if not path.is_dir():
                path.unlink()
            elif not (path / SAVED_STATE).exists():
                shutil.rmtree(path, ignore_errors=True)
        folder.rmdir()


def _is_running(folder: Path) -> bool:
    with suppress(OSError), _locked(folder):
        return False
    return True


def _lock_of(folder: Path) -> Path:
    return folder.with_name(f"{folder.name}.lock")


def _remove_lock(folder: Path) -> None:
    if not folder.exists():
        with suppress(OSError):
            _lock_of(folder).unlink()


@contextmanager
def _locked(folder: Path) -> Iterator[BinaryIO]:
    """Raises OSError if another run has the lock. The system frees it however a run ends."""
    with _lock_of(folder).open("ab") as file:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield file
