"""Anyone's job: whether reports are intact, who signed them, and whether they match a submission."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from compliance.app.desk import Job
from compliance.app.pages import METERING, PREVIOUS, page, worded
from compliance.app.sorting import CERTIFICATES, count_submissions, is_report, unwrapped
from compliance.app.submissions import add_to_submission, document_of
from compliance.app.uploads import entries_in, merge, move, remove
from compliance.language import later, listed, tr
from compliance.problems import InputError, Problem
from compliance.verify import answers as wording
from compliance.verify.recheck import Inputs
from compliance.verify.verification import Verification, verify_report


@dataclass(frozen=True)
class Verified:
    name: str
    verification: Verification | None = None
    problems: Sequence[Problem] = ()


class Verifying(Job):
    heading = later("Verify a report")
    slots = {  # noqa: RUF012
        "report": later("Report"),
        "trust": later("Certificates that you trust"),
        "submission": later("Submission"),
        "metering": METERING,
        "previous": PREVIOUS,
    }

    def add(self, slot: str, inbox: Path) -> None:
        if slot == "report":
            self._sort(inbox)
        elif slot in ("submission", "previous"):
            add_to_submission(inbox, self.place(slot))
        else:
            merge(unwrapped(inbox), self.place(slot))

    def page(self, problems: Sequence[Problem] = ()) -> str:
        reports = self._reports()
        covered = {*reports, *(f"{name}.p7s" for name in reports)}
        return page(
            "verification",
            "jobs.show",
            problems,
            verified=list(map(self._verify, reports)),
            unverified=listed(name for name in self.names("report") if name not in covered),
            wording=wording,
        )

    def _sort(self, inbox: Path) -> None:
        """A certificate inside a zip or a folder came from the sender, so it earns no trust."""
        for path in entries_in(inbox):
            if path.suffix.lower() in CERTIFICATES:
                move(path, self.place("trust") / path.name)
        loose = [path for path in entries_in(inbox) if is_report(path) or path.suffix.lower() == ".p7s"]
        if any(path.suffix.lower() != ".p7s" for path in entries_in(inbox)):
            remove(self.place("report"))  # a signature alone joins the report that is there
        for path in loose:
            move(path, self.place("report") / path.name)
        if loose and count_submissions(unwrapped(inbox)):
            add_to_submission(inbox, self.place("submission"))
        else:
            merge(unwrapped(inbox), self.place("report"))

    def _reports(self) -> list[str]:
        names = self.names("report")
        found = [
            name
            for name in names
            if name.lower().endswith(".pdf")
            or f"{name}.p7s" in names
            or is_report(self.place("report") / name)
        ]
        return found or names[:1]  # which is then told why it is no report

    def _verify(self, name: str) -> Verified:
        trust = [self.place("trust") / name for name in self.names("trust")]
        try:
            return Verified(name, verify_report(self.place("report") / name, trust, self._inputs()))
        except InputError as error:
            return Verified(name, problems=worded(error.problems))

    def _inputs(self) -> Inputs | None:
        submission, metering, previous = map(self.given, ("submission", "metering", "previous"))
        if submission:
            return Inputs(
                document_of(submission), [metering] if metering else [], previous and document_of(previous)
            )
        if metering or previous:
            raise InputError.at(tr("Submission"), tr("It is required. Add it."))
        return None
