"""Anyone's job: whether reports are intact, who signed them, and whether they match a submission."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from compliance.app.checking import VerifiedReport, verify_reports
from compliance.app.job import Job
from compliance.app.pages import FLOWS, METERING, PREVIOUS, page, worded
from compliance.app.sorting import CERTIFICATES, is_report, unwrapped
from compliance.app.submissions import add_to_submission, document_of
from compliance.app.uploads import add_keeping_all, entries_in, merge, move, names_in, remove
from compliance.audit.contents import read_contents
from compliance.audit.run import Watch
from compliance.language import later, listed, tr
from compliance.problems import InputError, Problem
from compliance.signing.certificates import read_certificates
from compliance.verify.recheck import Inputs

_SIGNATURE = ".p7s"


class ReportVerification(Job):
    heading = later("Verify a report")
    slots = {  # noqa: RUF012
        "report": later("Report"),
        "trust": later("Certificates that you trust"),
        "submission": later("Submission"),
        "metering": METERING,
        "flows": FLOWS,
        "previous": PREVIOUS,
    }

    def add(self, slot: str, inbox: Path) -> list[str]:
        if slot == "report":
            return self._add_reports(inbox)
        if slot in ("submission", "previous"):
            return add_to_submission(inbox, self.place(slot))
        if slot == "trust":
            _refuse_all_but_certificates(inbox)
        return add_keeping_all(inbox, self.place(slot))

    def page(self, problems: Sequence[Problem] = ()) -> str:
        reports, task = self._reports(), None
        try:
            task = self.task_in_this_language(self._verify) if reports else None
        except InputError as error:
            problems = [*problems, *error.problems]
        if task and task.running:
            return page("progress", "jobs.show", problems, task=task)
        covered = {*reports, *(name + _SIGNATURE for name in reports)}
        others = [name for name in self.names("report") if name not in covered]
        return page(
            "verification",
            "jobs.show",
            [*problems, *(task.problems if task else ())],
            verified=(task and task.result) or (),
            stopped=task and task.stopped,
            certificates=listed(name for name in others if _is_certificate(name)),
            unverified=listed(name for name in others if not _is_certificate(name)),
            worded=worded,
        )

    def _add_reports(self, inbox: Path) -> list[str]:
        """A submission that came with them goes to its own slot. A certificate stays, and earns no trust."""
        arrived = inbox.with_name("reports")
        _set_apart_reports(inbox, arrived)
        rest, notices = unwrapped(inbox), []
        if read_contents(rest).count == 1:
            _set_apart_reports(rest, arrived)
            notices += add_to_submission(rest, self.place("submission"))
        else:
            merge(rest, arrived)
        earlier = self._reports()
        if earlier and not all(
            name.lower().endswith((_SIGNATURE, *CERTIFICATES)) for name in names_in(arrived)
        ):
            remove(self.place("report"))
            notices.append(tr("The new files took the place of {names}.", names=listed(earlier)))
        if replaced := merge(arrived, self.place("report")):
            notices.append(tr("The new files took the place of {names}.", names=listed(replaced)))
        return notices

    def _reports(self) -> list[str]:
        names = [name for name in self.names("report") if not _is_certificate(name)]
        found = [
            name
            for name in names
            if name.lower().endswith(".pdf")
            or name + _SIGNATURE in names
            or is_report(self.place("report") / name)
        ]
        return found or names[:1]  # which is then told why it is no report

    def _verify(self) -> Callable[[Watch], list[VerifiedReport]]:
        reports = [self.place("report") / name for name in self._reports()]
        trust = [self.place("trust") / name for name in self.names("trust")]
        return partial(verify_reports, reports, trust, self._inputs())

    def _inputs(self) -> Inputs | None:
        submission, previous = self.given("submission"), self.given("previous")
        metering, flows = self.folders("metering"), self.folders("flows")
        if submission:
            return Inputs(document_of(submission), metering, previous and document_of(previous), flows=flows)
        if metering or flows or previous:
            raise InputError.at(tr("Submission"), tr("It is required. Add it."))
        return None


def _set_apart_reports(folder: Path, reports: Path) -> None:
    """With their signatures and any certificate."""
    for name in names_in(folder):
        if is_report(folder / name) or name.lower().endswith(_SIGNATURE) or _is_certificate(name):
            move(folder / name, reports / name)


def _is_certificate(name: str) -> bool:
    return name.lower().endswith(CERTIFICATES)


def _refuse_all_but_certificates(inbox: Path) -> None:
    """A signature holds its signer's certificate too, and whatever came with a report is the sender's."""
    for path in entries_in(inbox):
        if path.is_dir() or path.suffix.lower() in (_SIGNATURE, ".zip") or is_report(path):
            message = tr(
                "Give only certificates here, and only those that you have from a source that you trust."
            )
            raise InputError.at(path.name, message)
        read_certificates(path)
