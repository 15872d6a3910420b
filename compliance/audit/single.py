"""Checking one submission and filing what comes of it: a report and its claims, or a page of problems."""

from dataclasses import dataclass
from pathlib import Path

from compliance import api
from compliance.audit.contents import read_contents
from compliance.audit.options import CheckOptions
from compliance.core.output import OutputError
from compliance.engine.agents import is_same_agent
from compliance.engine.report import Report, Ruling
from compliance.language import listed, tr


@dataclass(frozen=True)
class Checked:
    report: Report
    written: tuple[str, ...] = ()  # names in the folder
    notes: tuple[str, ...] = ()


def check_one(submission: Path, out: Path | None, options: CheckOptions, force: bool = False) -> Checked:
    """An `api.UnusableSubmission` leaves problems.html in `out`, and says so in its `__notes__`."""
    rulings = api.own_rulings(options.rulings, [submission, options.previous])
    try:
        report = api.check(
            submission,
            only=options.only,
            metering=options.metering,
            flows=options.flows,
            previous=options.previous,
            rules=options.rules,
            tolerances=options.tolerances,
            bind=options.bind,
            rulings=rulings,
        )
    except api.UnusableSubmission as error:
        for note in _send_back(error, submission, out, force) if out else ():
            error.add_note(note)
        raise
    notes = _rest_of_a_round(submission, options)
    if foreign := len(rulings) - len(report.rulings):
        notes.append(tr("Rulings on other agents or on rules not run, left aside: {count}.", count=foreign))
    if not out:
        return Checked(report, (), tuple(notes))
    written, remarks = _file(report, submission, out, options, rulings, force)
    return Checked(report, tuple(written), (*notes, *remarks))


def _rest_of_a_round(path: Path, options: CheckOptions) -> list[str]:
    """A warning if the folder is a round, since `check` reads only its main document."""
    contents = read_contents(path).without(path, [options.previous] if options.previous else [])
    if not (contents.main and contents.is_round):
        return []
    message = tr(
        "This is a round, and only {name} was checked. Audit it to check the rest: {names}.",
        name=contents.main.name,
        names=listed(other.name for other in contents.others),
    )
    return [message]


def _file(
    report: Report,
    submission: Path,
    out: Path,
    options: CheckOptions,
    rulings: tuple[Ruling, ...],
    force: bool,
) -> tuple[list[str], list[str]]:
    from compliance.reports.filing import file_report
    from compliance.reports.problems_page import withdraw_problems
    from compliance.rulings.filing import file_rulings
    from compliance.rulings.origin import lies_inside
    from compliance.rulings.workbook import AgentClaims

    written = file_report(report, out, options.key, force)
    withdraw_problems(out)
    if report.claims and out.resolve() == submission.resolve():  # a workbook there could pass for its own
        return written, [tr("To get the workbook of claims, choose a folder outside the submission.")]
    theirs = [r for r in rulings if r in report.rulings or is_same_agent(r.agent, report.submission.agent)]
    filed = file_rulings(out, [AgentClaims.of(report)], theirs)
    notes = list(filed.notes)
    if filed.name and lies_inside(out / filed.name, [submission]):
        notes.append(tr("Move {file} out of the submission's folder before you rule in it.", file=filed.name))
    return written + ([filed.name] if filed.name and filed.written else []), notes


def _send_back(error: api.UnusableSubmission, submission: Path, out: Path, force: bool) -> list[str]:
    from compliance.reports.problems_page import PROBLEMS_PAGE, file_problems, without_folders
    from compliance.rulings.filing import withdraw_blank

    try:
        notes = file_problems(
            out, submission.absolute().name, without_folders(error.problems, submission), force
        )
    except OutputError as failure:
        return [tr("The page of problems was not written, and the folder is as it was."), str(failure)]
    withdraw_blank(out)
    return [tr("Send {file} back to the agent.", file=out / PROBLEMS_PAGE), *notes]
