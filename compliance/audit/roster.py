"""What a fleet's folder holds: its submissions by name, each with last round's, and everything else."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from compliance.audit.summary import SUMMARY_FILES
from compliance.core.text import visible
from compliance.language import fold, tr
from compliance.problems import InputError, reason_of

_READABLE = (".xlsx", ".zip", ".yaml", ".yml")
# Surely sent as a submission: better reported as unusable than left out.
UNREADABLE = (".xls", ".xlsm", ".xlsb", ".ods", ".rar", ".7z", ".gz", ".tgz", ".tar")
_LITTER = (".", "~$", "__MACOSX", "__pycache__")


@dataclass(frozen=True)
class Candidate:
    name: str  # also that of its report's folder
    path: Path
    previous: Path | None


@dataclass(frozen=True)
class Roster:
    candidates: list[Candidate]
    skipped: list[str]  # what is not a submission
    absent: list[str]  # last round's submissions that none of this round's follows


def read_roster(folder: Path, previous: Path | None, own_files: Collection[Path] = ()) -> Roster:
    """`own_files` are the auditor's, such as a metering record, which may lie among the submissions."""
    own = {path.resolve() for path in (*own_files, *([previous] if previous else []))}
    paths, skipped = _submissions_in(folder, own)
    earlier = _submissions_in(previous, own | {folder.resolve()})[0] if previous else []
    candidates = [
        Candidate(name, path, _counterpart(path, earlier))
        for path, name in zip(paths, _names(paths), strict=True)
    ]
    followed = {candidate.previous for candidate in candidates}
    return Roster(candidates, skipped, [printable(path.name) for path in earlier if path not in followed])


def printable(name: str) -> str:
    return visible(name, "_")


def _submissions_in(folder: Path, own: Collection[Path]) -> tuple[list[Path], list[str]]:
    try:
        entries = sorted(folder.iterdir(), key=lambda path: (fold(path.name), path.name))
        paths = [path for path in entries if _is_submission(path) and path.resolve() not in own]
    except OSError as error:
        message = tr(
            "Cannot list this folder ({reason}). Give a folder of submissions.",
            reason=reason_of(error),
        )
        raise InputError.at(folder, message) from error
    if any(path.name.lower() in ("submission.yaml", "submission.yml", "submission.xlsx") for path in paths):
        raise InputError.at(folder, tr("This is one submission. Give the folder that holds them all."))
    if not paths:
        raise InputError.at(folder, tr("No submission here. Each is a folder, a workbook or a zip."))
    return paths, [printable(path.name) for path in entries if path not in paths]


def _is_submission(path: Path) -> bool:
    if path.name.startswith(_LITTER):
        return False
    return path.suffix.lower() in _READABLE + UNREADABLE or not path.is_file()


def _stem(path: Path) -> str:
    name = path.stem if path.is_file() else path.name
    return printable(name).rstrip(". ") or "_"  # Windows drops a last dot from a folder's name


def _names(paths: list[Path]) -> list[str]:
    """Without the extension, unless that would give two of them one folder."""
    stems = Counter(fold(_stem(path)) for path in paths)
    taken, names = set(SUMMARY_FILES), []
    for path in paths:
        name = _stem(path) if stems[fold(_stem(path))] == 1 else printable(path.name)
        while fold(name) in taken:
            name += "_"
        taken.add(fold(name))
        names.append(name)
    return names


def _counterpart(path: Path, earlier: list[Path]) -> Path | None:
    """The one of the same file name; else the only one of that name in any form, case or accents."""
    exact = [other for other in earlier if other.name == path.name]
    stem = fold(_stem(path))
    alike = exact or [other for other in earlier if fold(_stem(other)) == stem]
    return alike[0] if len(alike) == 1 else None
