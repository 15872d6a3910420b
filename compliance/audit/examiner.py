"""A worker's part of an audit: from one submission to its report's bytes. It writes nothing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from compliance.audit.roster import UNREADABLE, Candidate, printable
from compliance.audit.summary import Claim, Entry
from compliance.core.files import open_files
from compliance.engine.report import Caveat
from compliance.engine.rulebook import Rulebook, open_rulebook
from compliance.engine.run import run
from compliance.formats.loading import read_submission
from compliance.language import speaking, tr
from compliance.model import Submission
from compliance.model.links import meter_owners
from compliance.problems import InputError, Problem, blaming
from compliance.reports.filing import finished_files
from compliance.tables import MeteringRecord

if TYPE_CHECKING:
    from compliance.signing.keys import Key

Examined = tuple[Entry, dict[str, bytes]]


@dataclass(frozen=True)
class Examiner:
    """What every submission is checked with. Rules cannot be pickled, so each worker loads them once."""

    language: str
    only: tuple[str, ...]
    rules: Path | None
    tolerances: dict[str, float]
    record: MeteringRecord | None
    with_previous: bool
    key: "Key | None"

    def __call__(self, candidate: Candidate) -> Examined:
        with speaking(self.language):
            try:
                return self._examine(candidate)
            except InputError as error:
                whole = {str(candidate.path): printable(candidate.path.name)}  # no path of this machine
                problems = tuple(Problem(whole.get(p.source, p.source), p.message) for p in error.problems)
                return Entry(candidate.name, "invalid", problems=problems), {}
            except Exception as error:
                return our_fault(candidate, f"{type(error).__name__}: {error}"), {}

    @cached_property
    def _rulebook(self) -> Rulebook:
        return open_rulebook(self.only, self.rules, self.tolerances)

    def _examine(self, candidate: Candidate) -> Examined:
        submission = _read(candidate.path, self.record)
        with blaming("--previous"):
            previous = _read(candidate.previous) if candidate.previous else None
        rulebook = self._rulebook
        if self.with_previous and previous is None:
            message = tr(
                "No single submission of the previous round has this name, so no change was checked."
            )
            unpaired = Caveat(code="no_previous", message=message)
            rulebook = replace(rulebook, caveats=(*rulebook.caveats, unpaired))
        report = run(submission, rulebook, previous)
        return Entry.of(candidate.name, report, tuple(_claims(submission))), finished_files(report, self.key)


def our_fault(candidate: Candidate, reason: str) -> Entry:
    message = tr(
        "The check stopped ({reason}). That says nothing about the submission. Check it alone to see more.",
        reason=reason,
    )
    return Entry(candidate.name, "error", problems=(Problem(candidate.name, message),))


def _read(path: Path, record: MeteringRecord | None = None) -> Submission:
    if path.suffix.lower() in UNREADABLE and path.is_file():
        message = tr("A submission cannot come in this form. Ask for a folder, an .xlsx workbook or a zip.")
        raise InputError.at(printable(path.name), message)
    return read_submission(open_files(path), record)


def _claims(submission: Submission) -> Iterator[Claim]:
    """A meter goes by the code declared, and by the code and name of the rows that were read for it."""
    for asset, owner in meter_owners(submission):
        matched = asset.metering.data.matched if asset.metering else ()
        yield from (Claim(code, owner) for code in (asset.meter_code, *matched) if code)
