"""The generator's job: one submission's verdict, what to change, and what to file."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from flask import Blueprint, abort
from werkzeug import Response

from compliance.app.checking import CheckedDeclaration, check_declaration
from compliance.app.filing import files_to_file, mark_signed, name_for, report_file_name, zipped
from compliance.app.job import Job
from compliance.app.pages import FLOWS, PREVIOUS, download, job_of, page, worded
from compliance.app.submissions import add_to_submission, document_of
from compliance.app.uploads import add_keeping_all, names_in
from compliance.audit.options import CheckOptions
from compliance.audit.run import Watch
from compliance.engine.report import VERDICT_NAMES
from compliance.formats.creg.workbook import Unfilled
from compliance.language import active, later, listed, tr
from compliance.problems import InputError, Problem, blaming
from compliance.reports.filing import file_report
from compliance.reports.findings import subject_names
from compliance.reports.summary import summarise
from compliance.signing.keys import Key

routes = Blueprint("declaration", __name__)


class Declaration(Job):
    heading = later("Report")
    slots = {"submission": later("Submission"), "previous": PREVIOUS, "flows": FLOWS}  # noqa: RUF012

    @property
    def checked(self) -> CheckedDeclaration | None:
        task = self.tasks.get(active())
        return task.result if task else None

    @property
    def fingerprint(self) -> str:
        return self.checked.fingerprint if self.checked else ""

    def describe(self) -> str:
        return self.checked.report.submission.agent if self.checked else super().describe()

    def add(self, slot: str, inbox: Path) -> list[str]:
        return (add_keeping_all if slot == "flows" else add_to_submission)(inbox, self.place(slot))

    def results(self) -> Path | None:
        if active() not in self.tasks or self.tasks[active()].running:
            return None
        return self.signed_folder(self.fingerprint) if self.signer else self.out / active()

    def download_name(self, name: str) -> str:
        return report_file_name(self.checked.report, name) if self.checked else name

    def sign(self, key: Key) -> None:
        """Signs the report that was shown, without checking the submission again."""
        checked = self.checked or abort(404)
        folder = self.signed_folder(checked.fingerprint)
        file_report(checked.report, folder, key, force=True)
        mark_signed(folder, key.name)

    def page(self, problems: Sequence[Problem] = ()) -> str:
        try:
            task = self.task_in_this_language(self._check)
        except InputError as error:
            return self._page_of_problems(error.problems, problems)
        if task.running:
            return page("progress", "jobs.show", problems, task=task)
        if task.result:
            return self._page_of_results(task.result, problems)
        return self._page_of_problems(task.problems, problems)

    def _check(self) -> Callable[[Watch], CheckedDeclaration]:
        with blaming("--previous"):
            previous = document_of(folder) if (folder := self.given("previous")) else None
        options = CheckOptions(previous=previous, bind=self.bound_packs, flows=self.folders("flows"))
        return partial(check_declaration, document_of(self.place("submission")), self.out / active(), options)

    def _page_of_problems(self, faults: Sequence[Problem], problems: Sequence[Problem]) -> str:
        """The page for a check that gave no report. `faults` is empty if the user stopped the check."""
        written = names_in(self.out / active())
        return page("problems", "jobs.show", problems, faults=worded(faults), written=written)

    def _page_of_results(self, checked: CheckedDeclaration, problems: Sequence[Problem]) -> str:
        report = checked.report
        if self.state.title != self.describe():
            self.save()
        read = {file.path for file in report.submission.files}
        return page(
            "declaration",
            "jobs.show",
            [*problems, *checked.problems],
            is_refusal=bool(problems),
            checked=checked,
            report=report,
            summary=summarise(report),
            names=subject_names(report),
            unread=listed(name for name in self.names("submission") if name not in read),
            verdict_names=VERDICT_NAMES,
        )


@routes.get("/job/<id>/report")
def report() -> str:
    job = job_of(Declaration)
    return page("report", "declaration.report") if job.checked else job.page()


@routes.get("/job/<id>/computed.xlsx")
def computed() -> Response:
    """The user's own workbook with the values written in. A YAML submission becomes one."""
    checked = _checked()
    return download(
        name_for(checked.report, f"{tr('computed')}.xlsx"), checked.computed_workbook or abort(404)
    )


@routes.get("/job/<id>/forms")
def forms() -> str:
    job = job_of(Declaration)
    if not (job.checked and job.checked.forms):
        return job.page()
    gaps: dict[tuple[str, str], list[Unfilled]] = defaultdict(list)
    for gap in job.checked.forms.unfilled:
        gaps[gap.sheet, gap.remedy].append(gap)
    return page("forms", "declaration.forms", checked=job.checked, gaps=gaps, listed=listed)


@routes.get("/job/<id>/creg.xlsx")
def forms_file() -> Response:
    checked = _checked()
    filled = checked.forms or abort(404)
    return download(name_for(checked.report, f"{tr('creg-forms')}.xlsx"), filled.workbook)


@routes.get("/job/<id>/filing.zip")
def filing() -> Response:
    job, checked = job_of(Declaration), _checked()
    filled = checked.forms.workbook if checked.forms else None
    files = files_to_file(checked.report, job.results() or abort(404), job.place("submission"), filled)
    return download(name_for(checked.report, f"{tr('filing')}.zip"), zipped(files))


def _checked() -> CheckedDeclaration:
    return job_of(Declaration).checked or abort(404)
