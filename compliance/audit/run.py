"""Checking a folder of submissions. Only this process writes, so a worker's death leaves no half file."""

import os
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from compliance.api import own_rulings, record_files, refuse_rules_inside
from compliance.audit.entry import Entry
from compliance.audit.examiner import Examined, Examiner, our_fault
from compliance.audit.headings import Heading, commonest_year, read_heading
from compliance.audit.options import CheckOptions
from compliance.audit.roster import Candidate, Roster, read_roster
from compliance.audit.summary import INDEX_MARK, SUMMARY_FILES, Fleet, fleet_html, fleet_json
from compliance.audit.workbook import fleet_workbook
from compliance.audit.workers import Died, in_parallel
from compliance.core.output import OutputError, write_files
from compliance.core.progress import progress
from compliance.engine.packs import read_tolerances
from compliance.engine.report import Ruling
from compliance.engine.rulebook import open_rulebook
from compliance.language import active, tr
from compliance.problems import InputError
from compliance.reports.filing import refuse_signed, store_files, withdraw_report
from compliance.reports.problems_page import PROBLEMS_PAGE, file_problems, withdraw_problems
from compliance.reports.sheets import is_untouched_workbook
from compliance.rulings.filing import file_rulings
from compliance.tables import FlowsRecord, MeteringRecord

Task = TypeVar("Task")
Answer = TypeVar("Answer")
Watch = Callable[[str, int, int], object]  # a stage's name, how much of it is done, and its total


def audit_fleet(
    folder: Path,
    out: Path,
    options: CheckOptions,
    jobs: int | None = None,
    force: bool = False,
    watch: Watch = lambda stage, done, total: None,
) -> Fleet:
    """Any thread may call this. An exception from `watch` stops the audit, as Ctrl-C does."""
    _refuse_output_among_inputs(out, folder, options.previous)
    metering, flows = record_files(options.metering), record_files(options.flows)
    roster = read_roster(folder, options.previous, [*options.metering, *metering, *options.flows, *flows])
    rulings = own_rulings(options.rulings, [folder, options.previous, *roster.paths])
    tolerances = _checked_options(roster, options)
    if metering:
        watch(tr("Reading the metering"), 0, 1)
    record = MeteringRecord(metering) if metering else None
    official = FlowsRecord(flows) if flows else None
    _prepare_output(out, roster, force)
    pool = _Pool(jobs or _cores(), options.timeout_s, watch)

    headings, deaths = _read_headings(roster, pool) if _needs_headings(roster, options, rulings) else ({}, {})
    roster = roster.paired(headings)
    declaring = [headings[each.path] for each in roster.candidates if each.path in headings]
    year = options.year or commonest_year(declaring)
    agents = tuple(heading.agent for heading in declaring)
    examiner = Examiner(
        active(), replace(options, rulings=()), tolerances, record, official, rulings, year, agents
    )
    with closing(_examine_all(roster, deaths, examiner, pool)) as answers:
        entries = [_file(candidate, answer, out, options, force) for candidate, answer in answers]

    fleet = _fleet_of(entries, roster, options, year, rulings)
    fleet = replace(fleet, workbook=file_rulings(out, fleet.claims_by_agent, rulings))
    _write_summary(fleet, out, force)
    return fleet


@dataclass(frozen=True)
class _Pool:
    """Runs one stage of the audit in worker processes, and reports its progress."""

    jobs: int
    timeout_s: float
    watch: Watch

    def run(
        self, stage: str, work: Callable[[Task], Answer], tasks: Sequence[Task]
    ) -> Generator[tuple[Task, Answer | Died], None, None]:
        answers = in_parallel(work, tasks, self.jobs, self.timeout_s)
        with progress(stage, len(tasks)) as advance, closing(answers):
            self.watch(stage, 0, len(tasks))
            for done, answer in enumerate(answers, 1):
                yield answer
                advance()
                self.watch(stage, done, len(tasks))


def _refuse_output_among_inputs(out: Path, *folders: Path | None) -> None:
    if any(out.resolve().is_relative_to(folder.resolve()) for folder in folders if folder):
        raise InputError.at(out, tr("This is among the submissions. Choose a folder outside theirs."))


def _needs_headings(roster: Roster, options: CheckOptions, rulings: Sequence[Ruling]) -> bool:
    """Headings pair the two rounds, tell whose each ruling is, and give the round's year."""
    must_find_year = not options.year and len(roster.candidates) > 1
    return bool(options.previous or rulings or must_find_year)


def _read_headings(roster: Roster, pool: _Pool) -> tuple[dict[Path, Heading], dict[Path, Died]]:
    """The headings that could be read, and the submissions whose worker died of trying."""
    read = dict(pool.run(tr("Reading who declares"), read_heading, roster.paths))
    headings = {path: answer for path, answer in read.items() if isinstance(answer, Heading)}
    deaths = {path: answer for path, answer in read.items() if isinstance(answer, Died)}
    return headings, deaths


def _examine_all(
    roster: Roster, deaths: Mapping[Path, Died], examiner: Examiner, pool: _Pool
) -> Generator[tuple[Candidate, Examined | Died], None, None]:
    """A submission that already killed a worker is not tried again."""
    yield from ((each, deaths[each.path]) for each in roster.candidates if each.path in deaths)
    rest = [each for each in roster.candidates if each.path not in deaths]
    yield from pool.run(tr("Checking submissions"), examiner, rest)


def _fleet_of(
    entries: Sequence[Entry],
    roster: Roster,
    options: CheckOptions,
    year: int | None,
    rulings: tuple[Ruling, ...],
) -> Fleet:
    year = year or next((entry.agent_claims.year for entry in entries if entry.agent_claims), None)
    signer = options.key.name if options.key else None
    return Fleet(sorted(entries, key=Entry.rank), roster.skipped, roster.absent, signer, year, rulings)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _checked_options(roster: Roster, options: CheckOptions) -> dict[str, float]:
    """The tolerances. A fault in the options stops the audit here, and is not laid on every submission."""
    if options.rules:
        for path in roster.paths:
            refuse_rules_inside(options.rules, path)
    open_rulebook(options.only, options.rules, options.tolerances, options.bind)
    return read_tolerances(options.tolerances) if options.tolerances else {}


def _prepare_output(out: Path, roster: Roster, force: bool) -> None:
    """Checks early that `out` can be written, and removes the old summary, which will be out of date."""
    if not force:
        for candidate in roster.candidates:
            refuse_signed(out / candidate.name)
    _write_summary(Fleet([]), out, force)
    write_files(out, {}, force=True, stale=SUMMARY_FILES)


def _file(
    candidate: Candidate, answer: Examined | Died, out: Path, options: CheckOptions, force: bool
) -> Entry:
    if isinstance(answer, Died):
        answer = our_fault(candidate, _reason(answer, options.timeout_s)), {}
    (entry, files), folder = answer, out / candidate.name
    try:
        if entry.verdict == "invalid":
            file_problems(folder, candidate.name, entry.problems, force)
            return replace(entry, page=PROBLEMS_PAGE)
        if files:
            store_files(folder, files, force)
        withdraw_problems(folder)
        if not files:
            withdraw_report(folder, force)
    except OutputError as error:
        return replace(entry, unfiled=error.problems)
    return replace(entry, page="report.html" if files else None)


def _reason(death: Died, timeout_s: float) -> str:
    if death.timed_out:
        return tr("it passed the time limit of {seconds} s", seconds=timeout_s)
    return tr("its process ended with code {code}, perhaps for want of memory", code=death.exit_code)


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
