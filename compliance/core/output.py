"""Writing files whole or not at all, and never over a user's file unasked."""

import os
import uuid
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from compliance.language import tr
from compliance.problems import InputError, Problem, reason_of


def write_files(
    folder: Path,
    files: Mapping[str, bytes],
    *,
    force: bool = False,
    replaceable: Callable[[Path], bool] = lambda _: False,
    private: Iterable[str] = (),
) -> None:
    """Put `files` (relative name to content) in `folder`. On a fault or Ctrl-C the folder stays as it was.

    A different file already there is replaced only under `force`, or if `replaceable` says so.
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
            raise InputError(obstacles)
        _commit(targets, secret)
    except OSError as error:
        message = tr(
            "Cannot write here ({reason}). Close any program that has the files open, "
            "or choose a folder with free space that you can write to.",
            reason=reason_of(error),
        )
        raise InputError.at(folder, message) from error


def _commit(targets: Mapping[Path, bytes], secret: set[Path]) -> None:
    """Stage every file beside its target, then swap them in, keeping the way back until the last is done."""
    undo: list[Callable[[], object]] = []
    staged = {path: path.with_name(f".{uuid.uuid4().hex}.tmp") for path in targets}
    try:
        for path, content in targets.items():
            for parent in reversed(path.parents):
                if not parent.is_dir():
                    parent.mkdir(exist_ok=True)
                    undo.append(parent.rmdir)
            undo.append(staged[path].unlink)
            _write(staged[path], content, 0o600 if path in secret else 0o666)
        for path, draft in staged.items():
            if path.is_file():
                kept = draft.with_suffix(".old")
                undo.append(partial(kept.replace, path))
                path.replace(kept)
            else:
                undo.append(path.unlink)
            draft.replace(path)
    except BaseException:
        for step in reversed(undo):
            with suppress(OSError):
                step()
        raise
    for draft in staged.values():
        draft.with_suffix(".old").unlink(missing_ok=True)


def _write(path: Path, content: bytes, mode: int) -> None:
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
