"""The generator's job: one submission's report, its computed values and the CREG forms."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from flask import Blueprint
from werkzeug import Response

from compliance import api
from compliance.app.desk import Desk, Job
from compliance.app.pages import PREVIOUS, download, job_of, page, worded
from compliance.app.submissions import add_to_submission, document_of
from compliance.app.uploads import names_in
from compliance.audit.single import check_one
from compliance.audit.terms import Terms
from compliance.compute import values as computing
from compliance.compute.copy import computed_copy
from compliance.core.files import open_files
from compliance.engine.case import quantity
from compliance.engine.report import VERDICT_NAMES, Report
from compliance.formats.creg.discrepancies import discrepancies
from compliance.formats.creg.workbook import Unfilled, fill_forms
from compliance.formats.loading import read_submission
from compliance.language import active, later, listed, tr
from compliance.problems import InputError, Problem, blaming
from compliance.signing.keys import Key

routes = Blueprint("declaration", __name__)


@dataclass(frozen=True)
class Outcome:
    report: Report | None = None
    problems: Sequence[Problem] = ()  # why there is none
    signer: str | None = None


class Declaration(Job):
    heading = later("Report")
    slots = {"submission": later("Submission"), "previous": PREVIOUS}  # noqa: RUF012

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._outcomes: dict[str, Outcome] = {}  # by language

    @property
    def document(self) -> Path:
        return document_of(self.place("submission"))

    @property
    def title(self) -> str:
        reports = [outcome.report for outcome in self._outcomes.values() if outcome.report]
        return reports[0].submission.agent if reports else super().title

    def add(self, slot: str, inbox: Path) -> None:
        add_to_submission(inbox, self.place(slot))

    def forget(self) -> None:
        self._outcomes.clear()
        super().forget()

    def results(self) -> Path:
        self._outcome()
        return self.out / active()

    def sign(self, key: Key) -> None:
        self._outcomes[active()] = self._check(key)

    def page(self, problems: Sequence[Problem] = ()) -> str:
        outcome = self._outcome()
        report = outcome.report
        read = {file.path for file in report.submission.files} if report else None
        return page(
            "declaration",
            "jobs.show",
            problems,
            report=report,
            verdict=report and tr(VERDICT_NAMES[report.verdict]),
            faults=worded(outcome.problems),
            signer=outcome.signer,
            written=names_in(self.results()),
            unread=listed(name for name in self.names("submission") if read and name not in read),
        )

    def _outcome(self) -> Outcome:
        if active() not in self._outcomes:
            try:
                self._outcomes[active()] = self._check(None)
            except InputError as error:
                self._outcomes[active()] = Outcome(problems=error.problems)
        return self._outcomes[active()]

    def _check(self, key: Key | None) -> Outcome:
        with blaming("--previous"):
            previous = document_of(folder) if (folder := self.given("previous")) else None
        checked = check_one(self.document, self.out / active(), Terms(previous=previous, key=key), force=True)
        return Outcome(checked.report, signer=key.name if key else None)


@routes.get("/job/<id>/values")
def values() -> str:
    submission = api.load(job_of(Declaration).document)
    found = computing.compute(submission)
    failures = computing.other_failures(submission, found)
    return page("values", "declaration.values", values=found, failures=failures, quantity=quantity)


@routes.get("/job/<id>/computed.xlsx")
def computed() -> Response:
    """The user's own workbook with the values written in. A YAML submission becomes one."""
    files = open_files(job_of(Declaration).document)
    submission, name = read_submission(files), f"{Path(files.document).stem}-{tr('computed')}.xlsx"
    return download(name, computed_copy(files, submission, computing.compute(submission), name)[name])


@routes.get("/job/<id>/forms")
def forms() -> str:
    submission = api.load(job_of(Declaration).document)
    filled = fill_forms(submission)
    gaps: dict[tuple[str, str], list[Unfilled]] = defaultdict(list)
    for gap in filled.unfilled:
        gaps[gap.sheet, gap.remedy].append(gap)
    return page(
        "forms",
        "declaration.forms",
        filled=filled,
        gaps=gaps,
        discrepancies=discrepancies(submission),
        listed=listed,
    )


@routes.get("/job/<id>/creg.xlsx")
def forms_file() -> Response:
    return download(f"{tr('creg-forms')}.xlsx", fill_forms(api.load(job_of(Declaration).document)).workbook)
