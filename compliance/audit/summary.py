"""What an audit keeps of each submission, and the summary as JSON and as a page."""

from collections import defaultdict
from dataclasses import asdict, dataclass, field
from functools import cached_property
from urllib.parse import quote

from compliance.core.dumps import json_file
from compliance.engine.report import (
    STATUS_NAMES,
    VERDICT_NAMES,
    Caveat,
    Figure,
    Report,
    Status,
    count_statuses,
)
from compliance.language import fold, later, listed, tr
from compliance.problems import Problem
from compliance.reports.html import render

SUMMARY_FILES = ("index.html", "summary.xlsx", "summary.json")
INDEX_MARK = b'<meta name="compliance" content="audit">'
OUTCOME_NAMES = {"error": later("Fault in the tool"), **VERDICT_NAMES}  # worst first
FINDING_STATUSES: tuple[Status, ...] = ("fail", "not_evaluated", "warning")


@dataclass(frozen=True, slots=True)
class Finding:
    """A result that calls for action, without its working."""

    status: str
    message: str
    source: str = ""
    subject: str = ""
    rule: str = ""
    parameter: str = ""
    declared: Figure = None
    computed: Figure = None
    unit: str = ""
    remedy: str = ""
    reference: str = ""
    binding: bool | None = None  # None where no rule is behind it


@dataclass(frozen=True, slots=True)
class Claim:
    """A plant or a chain that takes a meter for its own."""

    code: str
    subject: str


@dataclass(frozen=True)
class Entry:
    name: str
    verdict: str  # a key of OUTCOME_NAMES
    agent: str | None = None
    declared_on: str | None = None
    counts: dict[Status, int] = field(default_factory=dict)
    caveats: tuple[Caveat, ...] = ()
    findings: tuple[Finding, ...] = ()
    problems: tuple[Problem, ...] = ()  # why there is no report
    claims: tuple[Claim, ...] = ()

    @classmethod
    def of(cls, name: str, report: Report, claims: tuple[Claim, ...]) -> "Entry":
        findings = tuple(
            Finding(**result.model_dump(include=set(Finding.__slots__)))
            for status in FINDING_STATUSES
            for result in report.results
            if result.status == status
        )
        submission, counts = report.submission, count_statuses(report.results)
        date = submission.declared_on.isoformat()
        return cls(name, report.verdict, submission.agent, date, counts, report.caveats, findings, (), claims)

    def rank(self) -> tuple[int, list[int], str]:
        counts = [-self.counts.get(status, 0) for status in FINDING_STATUSES]
        return list(OUTCOME_NAMES).index(self.verdict), counts, self.name


@dataclass(frozen=True)
class SharedMeter:
    code: str
    claimants: tuple[tuple[Entry, str], ...]  # each with its plant or chain

    def message(self) -> str:
        names = (f"{entry.name} ({subject})" for entry, subject in self.claimants)
        return tr(
            "The meter {code} is claimed more than once: {claimants}.",
            code=self.code,
            claimants=listed(names),
        )


@dataclass(frozen=True)
class Fleet:
    entries: list[Entry]  # worst first
    skipped: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    signer: str | None = None

    @cached_property
    def shared_meters(self) -> list[SharedMeter]:
        claimed: dict[str, list[tuple[Entry, Claim]]] = defaultdict(list)
        for entry in sorted(self.entries, key=lambda entry: entry.name):
            for claim in entry.claims:
                claimed[fold(claim.code)].append((entry, claim))
        meters: dict[frozenset[tuple[str, str]], SharedMeter] = {}
        for claims in claimed.values():
            owners = {(entry.name, claim.subject): (entry, claim.subject) for entry, claim in claims}
            if len({name for name, _ in owners}) > 1:  # once, though its code and its name both clash
                meters.setdefault(frozenset(owners), SharedMeter(claims[0][1].code, tuple(owners.values())))
        return list(meters.values())

    def meters_of(self, entry: Entry) -> list[tuple[SharedMeter, str]]:
        """The shared meters that an entry claims, each with the plant or chain that does."""
        return [(m, subject) for m in self.shared_meters for owner, subject in m.claimants if owner is entry]

    @cached_property
    def common_caveats(self) -> list[Caveat]:
        """Those of the whole audit, which need saying only once."""
        checked = [entry for entry in self.entries if not entry.problems]
        general = [caveat for entry in checked[:1] for caveat in entry.caveats if caveat.subject is None]
        return [caveat for caveat in general if all(caveat in entry.caveats for entry in checked)]

    def tally(self) -> dict[str, int]:
        verdicts = [entry.verdict for entry in self.entries]
        return {verdict: verdicts.count(verdict) for verdict in OUTCOME_NAMES if verdict in verdicts}

    def notes(self) -> list[str]:
        """What was in the folders and has no entry."""
        texts = (
            (later("Left out, as they are not submissions: {names}."), self.skipped),
            (later("In the previous round, with no counterpart in this one: {names}."), self.absent),
        )
        return [tr(text, names=listed(names, 30)) for text, names in texts if names]


def fleet_data(fleet: Fleet) -> dict[str, object]:
    submissions = [
        {
            "name": entry.name,
            "verdict": entry.verdict,
            "agent": entry.agent,
            "counts": entry.counts,
            "caveats": [caveat.model_dump() for caveat in entry.caveats],
            "problems": [asdict(problem) for problem in entry.problems],
        }
        for entry in fleet.entries
    ]
    meters = [
        {"code": meter.code, "claimed_by": [{"name": e.name, "subject": id} for e, id in meter.claimants]}
        for meter in fleet.shared_meters
    ]
    lists = {"shared_meters": meters, "skipped": fleet.skipped, "absent": fleet.absent}
    return {"format": 1, "submissions": submissions, **lists}


def fleet_json(fleet: Fleet) -> bytes:
    return json_file(fleet_data(fleet))


def fleet_html(fleet: Fleet) -> bytes:
    return render(
        "fleet.html.j2",
        fleet=fleet,
        names={key: tr(name) for key, name in (*OUTCOME_NAMES.items(), *STATUS_NAMES.items())},
        statuses=(*FINDING_STATUSES, "pass"),
        link=lambda name: quote(name, safe=""),
    )
