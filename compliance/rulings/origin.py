"""Rulings come from the auditor, so they are never read from where an agent could have put them."""

import os
from collections.abc import Iterable
from pathlib import Path

from compliance.language import fold, tr
from compliance.problems import InputError

_DOCUMENTS = [f"{stem}.{end}" for stem in ("submission", "declaracion") for end in ("yaml", "yml", "xlsx")]


def refuse_rulings_inside(sources: Iterable[object], submissions: Iterable[Path]) -> None:
    """`submissions` may also be folders of them."""
    submissions = list(submissions)
    for path in sources:
        if isinstance(path, Path) and lies_inside(path, submissions):
            message = tr(
                "Rulings are never read from inside a submission, or from among a round's. "
                "Keep your own in another folder."
            )
            raise InputError.at(path, message)


def lies_inside(path: Path, submissions: Iterable[Path]) -> bool:
    """In one of these or beside any submission's document, as it is written or where its links lead."""
    roots = [_real(each.parent if each.suffix.lower() in (".yaml", ".yml") else each) for each in submissions]
    written = Path(os.path.abspath(path))  # noqa: PTH100 (this leaves links as they are)
    places = [_real(path), *map(_real, written.parents)]
    if any(place.is_relative_to(root) for place in places for root in roots):
        return True
    return _holds_a_document(written.parent) or _holds_a_document(_real(path).parent)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))  # unlike Path.resolve, it bears a loop of links


def _holds_a_document(folder: Path) -> bool:
    try:
        return any(fold(entry.name) in _DOCUMENTS for entry in folder.iterdir())
    except OSError:
        return False
