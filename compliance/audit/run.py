"""Checking a folder of submissions. Only this process writes, so a worker's death leaves no half file."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from compliance.api import refuse_rules_inside
from compliance.audit.examiner import Examined, Examiner, our_fault
from compliance.audit.roster import Candidate, Roster, read_roster
from compliance.audit.summary import INDEX_MARK, SUMMARY_FILES, Entry, Fleet, fleet_html, fleet_json
from compliance.audit.workbook import fleet_workbook, is_untouched_workbook
from compliance.audit.workers import Died, in_parallel
from compliance.core.output import write_files
from compliance.core.progress import progress
from compliance.engine.packs import read_tolerances
from compliance.engine.rulebook import open_rulebook
from compliance.language import active, tr
from compliance.problems import InputError
from compliance.reports.filing import refuse_signed, store_files, withdraw_report
from compliance.tables import MeteringRecord

if TYPE_CHECKING:
    from compliance.signing.keys import Key


@dataclass(frozen=True)
class Terms:
    """The options of `check`, for the whole fleet. `previous` is last round's folder."""

    only: Sequence[str] = ()
    metering: Sequence[Path] = ()
    previous: Path | None = None
    rules: Path | None = None
    tolerances: Path | None = None
    key: "Key | None" = None


def audit_fleet(folder: Path, out: Path, terms: Terms, jobs: int | None, force: bool) -> Fleet:
    if any(out.resolve().is_relative_to(inputs.resolve()) for inputs in (folder, terms.previous) if inputs):
        raise InputError.at(out, tr("This is among the submissions. Choose a folder outside theirs."))
    roster = read_roster(folder, terms.previous, terms.metering)
    examiner = _examiner(roster, terms)
    _make_way(out, roster, force)

    entries = []
    answers = in_parallel(examiner, roster.candidates, jobs or _cores())
    with progress(tr("Checking submissions"), len(roster.candidates)) as advance, closing(answers):
        for candidate, answer in answers:
            entries.append(_file(candidate, answer, out / candidate.name, force))
            advance()
    signer = terms.key.name if terms.key else None
    fleet = Fleet(sorted(entries, key=Entry.rank), roster.skipped, roster.absent, signer)
    _write_summary(fleet, out, force)
    return fleet


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _examiner(roster: Roster, terms: Terms) -> Examiner:
    """A fault in the options stops the audit here, and is not laid on every submission."""
    if terms.rules:
        for candidate in roster.candidates:
            for path in filter(None, (candidate.path, candidate.previous)):
                refuse_rules_inside(terms.rules, path)
    tolerances = read_tolerances(terms.tolerances) if terms.tolerances else {}
    open_rulebook(terms.only, terms.rules, tolerances)
    record = MeteringRecord(terms.metering) if terms.metering else None
    with_previous = terms.previous is not None
    return Examiner(active(), tuple(terms.only), terms.rules, tolerances, record, with_previous, terms.key)


def _make_way(out: Path, roster: Roster, force: bool) -> None:
    """Learn now whether we may write here, and leave no old summary to stand for new reports."""
    if not force:
        for candidate in roster.candidates:
            refuse_signed(out / candidate.name)
    _write_summary(Fleet([]), out, force)
    for name in SUMMARY_FILES:
        (out / name).unlink()


def _file(candidate: Candidate, answer: Examined | Died, folder: Path, force: bool) -> Entry:
    if isinstance(answer, Died):
        reason = tr("its process ended with code {code}, perhaps for want of memory", code=answer.exit_code)
        answer = our_fault(candidate, reason), {}
    entry, files = answer
    try:
        if files:
            store_files(folder, files, force)
        else:
            withdraw_report(folder, force)
    except InputError as error:
        verdict = "invalid" if files else entry.verdict
        return Entry(entry.name, verdict, problems=(*entry.problems, *error.problems))
    return entry


def _write_summary(fleet: Fleet, out: Path, force: bool) -> None:
    files = dict(
        zip(SUMMARY_FILES, (fleet_html(fleet), fleet_workbook(fleet), fleet_json(fleet)), strict=True)
    )
    write_files(out, files, force=force, replaceable=_is_our_summary)


def _is_our_summary(path: Path) -> bool:
    if path.suffix == ".xlsx":
        return is_untouched_workbook(path)
    content = path.read_bytes()
    return INDEX_MARK in content or content.startswith(b'{\n  "format": 1,\n  "submissions": [')
