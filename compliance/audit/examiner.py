"""A worker's part of an audit: from one submission to its report's bytes. It writes nothing."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from compliance.api import UnusableSubmission, read_agents
from compliance.audit.entry import Entry, Meter, MeterSeries
from compliance.audit.options import CheckOptions
from compliance.audit.roster import UNREADABLE, Candidate, printable
from compliance.engine.agents import squeezed
from compliance.engine.claims import refuse_misplaced
from compliance.engine.report import Caveat, Report, Ruling
from compliance.engine.rulebook import Rulebook, open_rulebook
from compliance.formats.loading import with_official_flows
from compliance.language import tr, using_language
from compliance.model import Submission
from compliance.model.links import meter_owners
from compliance.problems import InputError, Problem, blaming
from compliance.reports.filing import finished_files
from compliance.reports.problems_page import without_folders
from compliance.studies.enficc.bases import run_with_firm_energy
from compliance.tables import FlowsRecord, MeteringRecord

Examined = tuple[Entry, dict[str, bytes]]


@dataclass(frozen=True)
class Examiner:
    """What every submission is checked with. Rules cannot be pickled, so each worker loads them once."""

    language: str
    options: CheckOptions
    tolerances: dict[str, float]
    record: MeteringRecord | None
    flows: FlowsRecord | None
    rulings: tuple[Ruling, ...]
    year: int | None
    agents: tuple[str, ...] = ()  # all that declare in the round

    def __call__(self, candidate: Candidate) -> Examined:
        with using_language(self.language):
            try:
                return self._examine(candidate)
            except InputError as error:
                verdict = "invalid" if isinstance(error, UnusableSubmission) else "error"
                return Entry(candidate.name, verdict, without_folders(error.problems, candidate.path)), {}
            except Exception as error:
                return our_fault(candidate, f"{type(error).__name__}: {error}"), {}

    @cached_property
    def _rulebook(self) -> Rulebook:
        return open_rulebook(self.options.only, self.options.rules, self.tolerances, self.options.bind)

    def _examine(self, candidate: Candidate) -> Examined:
        submission = _read(candidate.path, self.record)
        try:
            submission = with_official_flows(submission, self.flows)
            with blaming("--previous"):
                previous = _read(candidate.previous) if candidate.previous else None
        except InputError as error:
            return Entry(candidate.name, "error", error.problems, bad_option=True), {}
        rulebook = self._rulebook
        if self.options.previous and previous is None:
            message = tr(
                "No single submission of the previous round has this name or this agent, "
                "so no change was checked."
            )
            unpaired = Caveat(code="no_previous", message=message)
            rulebook = replace(rulebook, caveats=(*rulebook.caveats, unpaired))
        # Unless it was asked for or matters, the year is left out, so the report is the one `check` writes.
        year = self.year if self.options.year or self.year != submission.declared_on.year else None
        rulings = self._rulings_for(submission.agent.name)
        try:
            report = run_with_firm_energy(submission, rulebook, previous, rulings, year)
            by_claim = {ruling.claim: ruling for ruling in self.rulings}
            refuse_misplaced(submission, year or submission.declared_on.year, report.claims, by_claim)
        except InputError as error:  # rows of the rulings that do not go with their ids
            return Entry(candidate.name, "error", error.problems, bad_option=True), {}
        entry = Entry.of(candidate.name, report, *_meters(submission, report))
        return entry, finished_files(report, self.options.key)

    def _rulings_for(self, agent: str) -> list[Ruling]:
        """Without those of the round's other agents, which have no place in this one's report."""
        others = set(map(squeezed, self.agents)) - {squeezed(agent)}
        return [ruling for ruling in self.rulings if squeezed(ruling.agent) not in others]


def our_fault(candidate: Candidate, reason: str) -> Entry:
    message = tr(
        "The check stopped ({reason}). That says nothing about the submission. Check it alone to see more.",
        reason=reason,
    )
    return Entry(candidate.name, "error", (Problem(candidate.name, message),))


def _read(path: Path, record: MeteringRecord | None = None) -> Submission:
    if path.suffix.lower() in UNREADABLE and path.is_file():
        message = tr("A submission cannot come in this form. Ask for a folder, an .xlsx workbook or a zip.")
        raise UnusableSubmission([Problem(printable(path.name), message)])
    return read_agents(path, record)


def _meters(submission: Submission, report: Report) -> tuple[tuple[Meter, ...], tuple[MeterSeries, ...]]:
    """A meter goes by the code declared, by the code and name of the rows read, and by their values."""
    disowned = {c.subject for c in report.claims if c.kind == "owner" and c.decision != "rejected"}
    meters: list[Meter] = []
    series = []
    for asset, owner in meter_owners(submission):
        if owner in disowned:
            continue
        matched = asset.metering.data.matched if asset.metering else ()
        meters += [Meter(code, owner) for code in (asset.meter_code, *matched) if code]
        # In the regulator's own record, the names already tell whose the rows are.
        if asset.metering and len(asset.metering.frame) and not submission.metering_files:
            series.append(
                MeterSeries.of(asset.meter_code or asset.metering.file[0], owner, asset.metering.frame)
            )
    return tuple(meters), tuple(series)
