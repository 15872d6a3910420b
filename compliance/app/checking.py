"""What a worker process does for each kind of job. All of it calls what the commands call."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from compliance.app.background import our_fault
from compliance.app.changes import ChangeList, list_changes
from compliance.app.filing import fingerprint_of, mark_signed
from compliance.app.uploads import remove
from compliance.audit.options import CheckOptions
from compliance.audit.run import Watch, audit_fleet
from compliance.audit.single import check_one
from compliance.audit.summary import Fleet
from compliance.compute.copy import computed_copy
from compliance.compute.values import compute
from compliance.core.files import open_files
from compliance.engine.report import Report, Result
from compliance.formats.creg.discrepancies import discrepancies
from compliance.formats.creg.workbook import FilledForms, fill_forms
from compliance.formats.loading import read_submission
from compliance.language import tr
from compliance.problems import InputError, Problem
from compliance.verify import answers
from compliance.verify.recheck import Inputs
from compliance.verify.verification import verify_report


@dataclass
class CheckedDeclaration:
    report: Report
    fingerprint: str
    changes: ChangeList | None = None
    computed_workbook: bytes | None = None
    forms: FilledForms | None = None
    discrepancies: Sequence[Result] = ()
    problems: list[Problem] = field(default_factory=list)  # why any of those four is missing


@dataclass(frozen=True)
class AuditedRound:
    fleet: Fleet
    fingerprint: str


@dataclass(frozen=True)
class VerifiedReport:
    name: str
    conclusion: tuple[str, answers.Tone] | None = None
    details: Sequence[answers.Answer] = ()
    claims: tuple[str, list[str]] | None = None  # its verdict, and its caveats
    problems: Sequence[Problem] = ()


def check_declaration(document: Path, out: Path, options: CheckOptions, watch: Watch) -> CheckedDeclaration:
    """As `check`, `compute` and `export creg` do. A fault in the last two does not cost the report."""
    watch(tr("Checking the submission"), 0, 3)
    checked = CheckedDeclaration(check_one(document, out, options, force=True).report, fingerprint_of(out))
    try:
        watch(tr("Working out what to change"), 1, 3)
        files = open_files(document)
        submission = read_submission(files)
        values = compute(submission)
        checked.changes = list_changes(submission, values, checked.report, options)
        watch(tr("Filling in the forms"), 2, 3)
        checked.forms, checked.discrepancies = fill_forms(submission), discrepancies(submission)
        if checked.changes.changes:
            checked.computed_workbook = computed_copy(files, submission, values, ".xlsx")[".xlsx"]
    except InputError as error:
        checked.problems += error.problems
    except Exception as error:
        checked.problems.append(our_fault(error))
    return checked


def audit_round(folder: Path, out: Path, options: CheckOptions, watch: Watch) -> AuditedRound:
    return AuditedRound(audit_fleet(folder, out, options, watch=watch), fingerprint_of(out))


def sign_round(folder: Path, out: Path, options: CheckOptions, shown: str, watch: Watch) -> None:
    """Signing audits again. Its reports are kept only if they are those that the auditor saw."""
    assert options.key
    remove(out)
    if audit_round(folder, out, options, watch).fingerprint != shown:
        remove(out)
        message = tr("Checking again gave other results, so nothing was signed. Start the audit again.")
        raise InputError.at(tr("Signature"), message)
    mark_signed(out, options.key.name)


def verify_reports(
    reports: Sequence[Path], trust: Sequence[Path], inputs: Inputs | None, watch: Watch
) -> list[VerifiedReport]:
    verified = []
    for done, path in enumerate(reports):
        watch(tr("Verifying the reports"), done, len(reports))
        name = path.as_posix().rpartition("/in/report/")[2]
        try:
            found = verify_report(path, trust, inputs)
        except InputError as error:
            verified.append(VerifiedReport(name, problems=error.problems))
        else:
            claims = answers.claims(found.report) if found.report else None
            verified.append(
                VerifiedReport(name, answers.conclusion(found), [*answers.answers(found)], claims)
            )
    return verified
