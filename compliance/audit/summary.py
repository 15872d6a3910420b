"""A whole round's outcome, and its summary as JSON and as a page."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from urllib.parse import quote

from compliance.audit import overlaps
from compliance.audit.entry import FINDING_STATUSES, OUTCOMES, Entry
from compliance.core.dumps import json_file
from compliance.engine.report import STATUS_NAMES, Caveat, Ruling, Status
from compliance.language import later, listed, tr
from compliance.reports.html import render
from compliance.reports.wording import caveat_lines
from compliance.rulings.filing import FiledRulings
from compliance.rulings.workbook import AgentClaims, unmet

SUMMARY_FILES = ("index.html", "summary.xlsx", "summary.json")
INDEX_MARK = b'<meta name="compliance" content="audit">'
_FAILING_FIELDS = ("subject", "parameter", "rule", "declared", "computed", "unit", "message")


@dataclass(frozen=True)
class Fleet:
    entries: list[Entry]  # worst first
    skipped: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    signer: str | None = None
    year: int | None = None
    rulings: tuple[Ruling, ...] = ()  # all that the audit was given
    workbook: FiledRulings = field(default_factory=FiledRulings)

    @cached_property
    def shared_meters(self) -> list[overlaps.SharedMeter]:
        return overlaps.shared_meters(self.entries)

    @cached_property
    def undeclared(self) -> list[overlaps.Undeclared]:
        return list(overlaps.undeclared(self.entries))

    @property
    def claims_by_agent(self) -> list[AgentClaims]:
        return [
            entry.agent_claims for entry in sorted(self.entries, key=lambda e: e.name) if entry.agent_claims
        ]

    def warnings_of(self, entry: Entry) -> list[tuple[str, str]]:
        """What the rest of the round says of an entry: each asset, and the warning."""
        meters = [(id, m.message()) for m in self.shared_meters for user, id in m.claimants if user is entry]
        return meters + [(each.asset.id, each.message()) for each in self.undeclared if each.entry is entry]

    @cached_property
    def common_caveats(self) -> list[Caveat]:
        """Those of the whole audit, which need saying only once."""
        checked = [entry for entry in self.entries if not entry.problems]
        general = [caveat for entry in checked[:1] for caveat in entry.caveats if caveat.subject is None]
        return [caveat for caveat in general if all(caveat in entry.caveats for entry in checked)]

    def by_outcome(self) -> dict[str, list[Entry]]:
        groups = {outcome: [e for e in self.entries if e.verdict == outcome] for outcome in OUTCOMES}
        return {outcome: entries for outcome, entries in groups.items() if entries}

    def having(self, caveat_code: str) -> list[Entry]:
        return [entry for entry in self.entries if any(c.code == caveat_code for c in entry.caveats)]

    def notes(self) -> list[str]:
        """What an auditor should know of the round as a whole."""
        texts = (
            (later("Left out, as they are not submissions: {names}."), self.skipped),
            (later("In the previous round, with no counterpart in this one: {names}."), self.absent),
            (
                later("Dated outside the round's year, which moves the metering window: {names}."),
                [f"{entry.name} ({entry.declared_on})" for entry in self.having("other_year")],
            ),
            (
                later("With rulings that have lapsed, and were not applied: {names}."),
                [entry.name for entry in self.having("lapsed_ruling")],
            ),
            (
                later("Rulings that met no claim in this run, and were not applied: {names}."),
                [
                    f"{r.agent} ({r.subject or r.claim})".strip()
                    for r in unmet(self.claims_by_agent, self.rulings)
                ],
            ),
        )
        return [tr(text, names=listed(names, 30)) for text, names in texts if names] + [*self.workbook.notes]

    def claims_line(self) -> str:
        return tr(
            "Claims: {count}, of which {awaiting} await a ruling.",
            count=sum(len(agent_claims.claims) for agent_claims in self.claims_by_agent),
            awaiting=sum(entry.awaiting for entry in self.entries),
        )


def counted(counts: Mapping[Status, int], statuses: tuple[Status, ...] = FINDING_STATUSES) -> str:
    return ", ".join(f"{tr(STATUS_NAMES[s]).lower()} {counts[s]}" for s in statuses if s in counts)


def fleet_data(fleet: Fleet) -> dict[str, object]:
    submissions = [
        {
            "name": entry.name,
            "verdict": entry.verdict,
            "agent": entry.agent,
            "counts": entry.counts,
            "binding_counts": entry.binding_counts,
            "advice_counts": entry.advice_counts,
            "awaiting_rulings": entry.awaiting,
            "failing": [{key: getattr(fault, key) for key in _FAILING_FIELDS} for fault in entry.failing],
            "firm_energy": [each.model_dump() for each in entry.firm_energy],
            "caveats": [caveat.model_dump() for caveat in entry.caveats],
            "problems": [asdict(problem) for problem in (*entry.problems, *entry.unfiled)],
        }
        for entry in fleet.entries
    ]
    meters = [
        {"code": meter.code, "claimed_by": [{"name": e.name, "subject": id} for e, id in meter.claimants]}
        for meter in fleet.shared_meters
    ]
    assets = [
        {"name": u.entry.name, "subject": u.asset.id, "owner": u.asset.owner, "declared_by": [*u.lookalikes]}
        for u in fleet.undeclared
    ]
    return {
        "format": 1,
        "submissions": submissions,
        "shared_meters": meters,
        "undeclared": assets,
        "skipped": fleet.skipped,
        "absent": fleet.absent,
        "year": fleet.year,
        "rulings_workbook": fleet.workbook.name,
        "notes": fleet.notes(),
    }


def fleet_json(fleet: Fleet) -> bytes:
    return json_file(fleet_data(fleet))


def fleet_html(fleet: Fleet) -> bytes:
    return render(
        "fleet.html.j2",
        fleet=fleet,
        names={key: tr(name) for key, name in STATUS_NAMES.items()},
        counted=lambda counts: counted(counts, (*FINDING_STATUSES, "pass")),
        caveats_of=lambda entry: caveat_lines(
            (c for c in entry.caveats if c not in fleet.common_caveats), {}
        ),
        link=lambda name: quote(name, safe=""),
    )
