"""The page of an unusable submission's problems, to send back to the agent. It is no report."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from compliance.core.output import write_files
from compliance.core.text import visible
from compliance.language import tr
from compliance.problems import Problem
from compliance.reports.files import is_unsigned_report
from compliance.reports.filing import SIGNATURE
from compliance.reports.html import render

PROBLEMS_PAGE = "problems.html"
_MARK = b'<meta name="compliance" content="problems">'
_REPORT = (SIGNATURE, "report.pdf", "report.html", "report.json")


def without_folders(problems: Iterable[Problem], submission: Path) -> tuple[Problem, ...]:
    """The submission goes by its name, so that no path of this machine reaches the agent."""
    whole, name = str(submission), visible(submission.absolute().name, "_")
    return tuple(Problem(name, p.message) if p.source == whole else p for p in problems)


def file_problems(folder: Path, name: str, problems: Sequence[Problem], force: bool) -> list[str]:
    """Write the page and remove any earlier report, in one step. A signed one stays, and is pointed out."""
    earlier = [folder / file for file in _REPORT if (folder / file).is_file()]
    stays = not force and not all(map(is_unsigned_report, earlier))
    page = render("problems.html.j2", name=name, problems=problems, earlier_report=stays)
    write_files(
        folder,
        {PROBLEMS_PAGE: page},
        force=force,
        replaceable=lambda path: _is_our_page(path) or is_unsigned_report(path),
        stale=() if stays else _REPORT,
    )
    message = tr(
        "The report in {folder} is of an earlier submission, and says nothing of this one. "
        "It is signed or was edited, so it was kept: move it away, or add --force to remove it.",
        folder=folder,
    )
    return [message] if stays else []


def withdraw_problems(folder: Path) -> None:
    write_files(folder, {}, replaceable=_is_our_page, stale=[PROBLEMS_PAGE])


def _is_our_page(path: Path) -> bool:
    with suppress(OSError):
        return path.name == PROBLEMS_PAGE and _MARK in path.read_bytes()[:1000]
    return False
