"""Writing files whole or not at all, and never over a user's file unasked."""

import os
import stat
import uuid
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from compliance.language import tr
from compliance.problems import InputError, Problem, reason_of


class OutputError(InputError):
    """The results could not be written where they were asked for. It says nothing about the input."""


def write_files(
    folder: Path,
    files: Mapping[str, bytes],
    *,
    force: bool = False,
    replaceable: Callable[[Path], bool] = lambda _: False,
    private: Iterable[str] = (),
    stale: Iterable[str] = (),
) -> None:
    """Put `files` (relative name to content) in `folder`. On OutputError or Ctrl-C it stays as it was.

    A different file already there is replaced only under `force`, or if `replaceable` says so.
    Files named in `stale` are removed in the same step and on the same terms; otherwise they stay.
    Names in `private` are readable by their owner alone.
    """
    secret = {folder / name for name in private}
    targets = {folder / name: content for name, content in files.items()}
    try:
        if obstacles := [
            Problem(str(path), tr("It already exists. Choose another place, or add --force to replace it."))
            for path, content in targets.items()
            if path.is_file() and not (force or replaceable(path) or path.read_bytes() == content)
        ]:
            raise OutputError(obstacles)
        named = (folder / name for name in stale)
        _commit(targets, secret, [path for path in named if path.is_file() and (force or replaceable(path))])
    except OSError as error:
        message = tr(
            "Cannot write here ({reason}). Close any program that has the files open, "
            "or choose a folder with free space that you can write to.",
            reason=reason_of(error),
        )
        raise OutputError.at(folder, message) from error


def _commit(targets: Mapping[Path, bytes], secret: set[Path], stale: list[Path]) -> None:
    """Stage the new files, set every old one aside, then move the new ones in. Each step can be undone."""
    undo: list[Callable[[], object]] = []
    staged = {path: _hidden_beside(path, "tmp") for path in targets}
    aside = {path: _hidden_beside(path, "old") for path in (*stale, *targets) if path.is_file()}
    try:
        for path, content in targets.items():
            for parent in reversed(path.parents):
                if not parent.is_dir():
                    parent.mkdir(exist_ok=True)
                    undo.append(parent.rmdir)
            undo.append(staged[path].unlink)
            _write(staged[path], content, 0o600 if path in secret else 0o666)
        for path, kept in aside.items():
            undo.append(partial(kept.replace, path))
            _set_aside(path, kept)
        for path, draft in staged.items():
            undo.append(path.unlink)
            draft.replace(path)
    except BaseException:
        for step in reversed(undo):
            with suppress(OSError):
                step()
        raise
    for kept in aside.values():
        with suppress(OSError):  # the new files are in place: a hidden leftover is no failure
            _delete(kept)


def _hidden_beside(path: Path, suffix: str) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}.{suffix}")


def _set_aside(path: Path, kept: Path) -> None:
    try:
        path.replace(kept)
    except OSError as error:  # Windows moves no file that a viewer has open
        message = tr(
            "Cannot replace it ({reason}). Close any program that has it open, or choose another folder.",
            reason=reason_of(error),
        )
        raise OutputError.at(path, message) from error


def _delete(path: Path) -> None:
    try:
        path.unlink()
    except PermissionError:  # Windows deletes no read-only file
        path.chmod(stat.S_IREAD | stat.S_IWRITE)
        path.unlink()


def _write(path: Path, content: bytes, mode: int) -> None:
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
