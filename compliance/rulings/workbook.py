"""The rulings workbook: a row for each claim, for the auditor to accept or reject."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from compliance.engine.report import Claim, Report, Ruling
from compliance.language import later, tr
from compliance.reports.sheets import Cell, add_sheet, workbook_bytes
from compliance.reports.wording import DECISION_NAMES, awaits_a_ruling, claim_state
from compliance.rulings.columns import COLUMNS, TO_FILL

_INSTRUCTIONS = (
    later("Each row is something that an agent states, and that excuses it from a test."),
    later(
        "To rule on one, fill in the three yellow cells. Save this workbook outside the submissions, "
        "and add it to the page's earlier rulings, "
        "or run the same command again with --rulings and its path."
    ),
    later("If you accept, the rule goes on as if the claim were proven. If you reject, it does without it."),
    later(
        "With no decision, a claim that awaits a ruling leaves its rule not evaluated. "
        "Any other stands, with a caveat beside the verdict."
    ),
    later("A ruling never overturns a failure, and never supplies a missing value or record."),
    later(
        "It holds for one agent, round and asset. It lapses if the claim, its figures or its evidence change."
    ),
    later("Your decision, reason and name go into the report. Sort or filter whole rows, and keep the ids."),
)


@dataclass(frozen=True)
class AgentClaims:
    """One agent's claims in one round, with the rulings that its report applied or found lapsed."""

    agent: str
    year: int
    claims: tuple[Claim, ...]
    rulings: tuple[Ruling, ...]

    @classmethod
    def of(cls, report: Report) -> "AgentClaims":
        year = report.settings.year or report.submission.declared_on.year
        return cls(report.submission.agent, year, report.claims, report.rulings)

    def rule(self, claim: Claim, decision: str, reason: str, name: str) -> Ruling:
        """A ruling on one of these claims."""
        about = claim.model_dump(include={"subject", "kind", "item"})
        said = {"decision": decision, "reason": reason, "name": name}
        return Ruling(claim=claim.id, agent=self.agent_in(claim), year=self.year, **about, **said)

    def agent_in(self, claim: Claim) -> str:
        """The agent's name as the claim's id has it: a ruling keeps the spelling that it was made under."""
        ruled = (ruling.agent for ruling in self.rulings if ruling.claim == claim.id and ruling.agent)
        return next(ruled, self.agent)

    @property
    def lapsed(self) -> list[Ruling]:
        made = {claim.id for claim in self.claims}
        return [ruling for ruling in self.rulings if ruling.claim not in made]


def unmet(claims_by_agent: Sequence[AgentClaims], rulings: Sequence[Ruling]) -> list[Ruling]:
    """Rulings that no report applied or found lapsed: their submission or their rule was not checked."""
    met = {ruling.claim for agent_claims in claims_by_agent for ruling in agent_claims.rulings}
    met |= {claim.id for agent_claims in claims_by_agent for claim in agent_claims.claims}
    return [ruling for ruling in rulings if ruling.claim not in met]


def workbook_rows(claims_by_agent: Sequence[AgentClaims], rulings: Sequence[Ruling]) -> list[dict[str, Cell]]:
    """What awaits a ruling comes first. A lapsed ruling is left out, since its claim must be ruled anew."""
    ruled = {ruling.claim: ruling for ruling in rulings}
    pairs = {
        claim.id: (agent_claims, claim) for agent_claims in claims_by_agent for claim in agent_claims.claims
    }.values()
    rows = [
        _claim_row(agent_claims, claim) | (_filled(ruled[claim.id]) if claim.id in ruled else {})
        for agent_claims, claim in sorted(pairs, key=lambda pair: not awaits_a_ruling(pair[1]))
    ]
    absent: dict[str, Cell] = {"state": tr("Not met in this run")}
    return rows + [dict(ruling) | absent | _filled(ruling) for ruling in unmet(claims_by_agent, rulings)]


def rulings_workbook(claims_by_agent: Sequence[AgentClaims], rulings: Sequence[Ruling] = ()) -> bytes:
    """In the active language, with `rulings` filled in."""
    rows = [[row.get(key) or None for key in COLUMNS] for row in workbook_rows(claims_by_agent, rulings)]

    def fill(book: Any) -> None:
        keys = list(COLUMNS)
        columns = {tr(column.title): column.width for column in COLUMNS.values()}
        sheet = add_sheet(book, tr("Rulings"), columns, rows, [keys.index(key) for key in TO_FILL])
        choices = {"validate": "list", "source": [tr(name) for name in DECISION_NAMES.values()]}
        sheet.data_validation(1, keys.index("decision"), max(len(rows), 1), keys.index("decision"), choices)
        add_sheet(book, tr("Instructions"), {tr("How to rule"): 110}, _instructions())

    return workbook_bytes(fill)


def _instructions() -> Iterator[list[Cell]]:
    return ([tr(text)] for text in _INSTRUCTIONS)


def _claim_row(agent_claims: AgentClaims, claim: Claim) -> dict[str, Cell]:
    state, topic = claim_state(claim), (claim.subject, claim.kind, claim.item)
    if not claim.decision and any((old.subject, old.kind, old.item) == topic for old in agent_claims.lapsed):
        state = tr("{state}. An earlier ruling has lapsed", state=state)
    facts = claim.model_dump(exclude={"id", "decision"})
    return facts | {
        "agent": agent_claims.agent_in(claim),
        "year": agent_claims.year,
        "state": state,
        "claim": claim.id,
    }


def _filled(ruling: Ruling) -> dict[str, Cell]:
    return {"decision": tr(DECISION_NAMES[ruling.decision]), "reason": ruling.reason, "name": ruling.name}
