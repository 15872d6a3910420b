"""The auditor's job: a round checked in the background, and the rulings on its claims."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from compliance.api import own_rulings
from compliance.app.background import Task
from compliance.app.checking import AuditedRound, audit_round, sign_round
from compliance.app.job import Job
from compliance.app.pages import FLOWS, METERING, page, worded
from compliance.app.round_files import add_to_round, refuse_agents_copies
from compliance.app.uploads import add_keeping_all, entries_in, names_in
from compliance.audit.options import CheckOptions
from compliance.audit.summary import Fleet, counted
from compliance.engine.report import Claim, Ruling
from compliance.language import later, listed, tr, using_language
from compliance.problems import InputError, Problem
from compliance.reports import wording
from compliance.rulings.reader import read_rulings
from compliance.rulings.workbook import AgentClaims
from compliance.signing.keys import Key

YEARS = range(1900, 2201)
SETUP = {"years": YEARS, "decisions": wording.DECISION_NAMES}  # for the screen of its files


class Round(Job):
    heading = later("Audit of a round")
    slots = {  # noqa: RUF012
        "round": later("The round's submissions"),
        "metering": METERING,
        "flows": FLOWS,
        "previous": later("Last round"),
        "rulings": later("Earlier rulings"),
    }

    @property
    def audited(self) -> AuditedRound | None:
        return self.tasks["audit"].result if "audit" in self.tasks else None

    @property
    def fleet(self) -> Fleet | None:
        return self.audited.fleet if self.audited else None

    @property
    def fingerprint(self) -> str:
        return self.audited.fingerprint if self.audited else ""

    def names(self, slot: str) -> list[str]:
        return [path.name for path in entries_in(self.place(slot))]

    def describe(self) -> str:
        return listed(self._agents("round"), 3) or super().describe()

    def add(self, slot: str, inbox: Path) -> list[str]:
        if slot == "rulings":
            return self._add_rulings([inbox / name for name in names_in(inbox)])
        if slot in ("metering", "flows"):
            return add_keeping_all(inbox, self.place(slot))
        added, notices = add_to_round(inbox, self.place(slot))
        self.state.counts |= {f"{slot}/{entry.name}": entry.count for entry in added}
        self.state.agents |= {f"{slot}/{entry.name}": entry.agent for entry in added}
        agents = self._agents(slot)
        for agent in dict.fromkeys(entry.agent for entry in added if agents.count(entry.agent) > 1):
            message = tr(
                "{agent} has several submissions here. Remove any that another corrects.", agent=agent
            )
            notices.append(message)
        holders = [entry for entry in added if entry.count]
        if slot == "round" and len(holders) == 1 < len(added) and holders[0].count > 1:
            notices += self.use_as(holders[0].name, "round")  # it came with its metering beside it
        return notices

    def use_as(self, name: str, slot: str) -> list[str]:
        """Take an entry of the round for what the auditor says that it is. If refused, it stays."""
        with self.workspace.inbox() as inbox:
            (entry := self.place("round") / name).rename(inbox / name)
            try:
                return self.add(slot, inbox)
            except InputError:
                if (inbox / name).exists():
                    (inbox / name).rename(entry)
                raise

    def before_change(self) -> None:
        """Refuses any change while the audit runs. An audit is long, so a change must not cancel it."""
        if self.running:
            raise InputError.at(tr(self.heading), tr("It is running. Wait for its end, or stop it."))

    def results(self) -> Path | None:
        if self.signer:
            return self.signed_folder(self.fingerprint)
        return self.out if self.audited else None

    def download_name(self, name: str) -> str:
        """Such as alto-2025-12-10-report.pdf."""
        folder, _, file = name.rpartition("/")
        dates = (
            [entry.declared_on for entry in self.fleet.entries if entry.name == folder] if self.fleet else []
        )
        return "-".join(filter(None, (folder, *dates, file)))

    def loss_if_discarded(self) -> str:
        if not self.state.rulings_downloaded:
            return tr("You have not downloaded the audit with your latest rulings.")
        if any(text for field, text in self.state.typed.items() if field != "name"):
            return tr("It has rulings that you typed and did not apply.")
        return super().loss_if_discarded()

    def start(self) -> None:
        if not self.given("round"):
            raise InputError.at(tr(self.slots["round"]), tr("It is required. Add it."))
        with self.changing():
            work = partial(audit_round, self.place("round"), self.out, self._options())
        self.tasks["audit"] = Task(self.workspace.workers, work)

    def sign(self, key: Key) -> None:
        self.before_change()
        if any(self.is_unapplied(claim) for _, claim in self.claims()):
            message = tr(
                "Some are typed and not applied, so the reports lack them. Apply them before you sign."
            )
            raise InputError.at(tr("Rulings"), message)
        folder = self.signed_folder(self.fingerprint)
        work = partial(sign_round, self.place("round"), folder, self._options(key), self.fingerprint)
        with using_language(self.tasks["audit"].language):
            self.tasks["signing"] = Task(self.workspace.workers, work)

    def claims(self) -> list[tuple[AgentClaims, Claim]]:
        """Each once, and first those that await a ruling."""
        claims_by_agent = self.fleet.claims_by_agent if self.fleet else []
        pairs = {
            claim.id: (agent_claims, claim)
            for agent_claims in claims_by_agent
            for claim in agent_claims.claims
        }
        return sorted(pairs.values(), key=lambda pair: not wording.awaits_a_ruling(pair[1]))

    def keep_typed(self, fields: Mapping[str, str]) -> None:
        self.state.typed |= fields
        self.save()

    def ruling_in(self, fields: Mapping[str, str], claim: Claim) -> tuple[str, str]:
        """The decision and the reason in these fields of the form, or else as last applied."""
        ruling = self.state.rulings.get(claim.id)
        decision = fields.get(f"decision-{claim.id}", ruling.decision if ruling else "")
        return decision, fields.get(f"reason-{claim.id}", ruling.reason if ruling else "")

    def is_unapplied(self, claim: Claim) -> bool:
        return self._would_change(self.state.typed, claim)

    def apply_rulings(self, form: Mapping[str, str]) -> None:
        """Only what this form changes. What another tab typed meanwhile stays typed."""
        self.before_change()
        changed = [
            (agent_claims, claim) for agent_claims, claim in self.claims() if self._would_change(form, claim)
        ]
        fields = {"name", *(f"{part}-{claim.id}" for _, claim in changed for part in ("decision", "reason"))}
        self.keep_typed({field: form[field] for field in fields & form.keys()})  # in case it is refused
        rulings, problems = dict(self.state.rulings), list[Problem]()
        for agent_claims, claim in changed:
            try:
                _rule(rulings, agent_claims, claim, *self.ruling_in(form, claim), form.get("name", ""))
            except InputError as error:
                problems += [
                    Problem(f"{agent_claims.agent}, {claim.subject}", p.message) for p in error.problems
                ]
        if problems:
            raise InputError(problems)
        self.state.rulings = rulings
        self.state.rulings_downloaded &= not changed
        for field in fields - {"name"}:
            self.state.typed.pop(field, None)
        self.start()

    def page(self, problems: Sequence[Problem] = ()) -> str:
        if task := self.running:
            return page("progress", "jobs.show", problems, task=task)
        problems = [*problems, *(problem for task in self.tasks.values() for problem in task.problems)]
        if not self.fleet:
            stopped = any(task.stopped for task in self.tasks.values())
            return page("setup", "jobs.show", problems, stopped=stopped, **SETUP)
        helpers = {"counted": counted, "worded": worded, "wording": wording}
        return page("round", "jobs.show", problems, fleet=self.fleet, **helpers)

    def _agents(self, slot: str) -> list[str]:
        return list(filter(None, (self.state.agents.get(f"{slot}/{name}") for name in self.names(slot))))

    def _would_change(self, fields: Mapping[str, str], claim: Claim) -> bool:
        new, applied = self.ruling_in(fields, claim), self.ruling_in({}, claim)
        return new != applied and bool(new[0] or applied[0])

    def _add_rulings(self, files: list[Path]) -> list[str]:
        """Together with those already here, as `audit` reads several files: a contradiction is refused."""
        refuse_agents_copies(files, [self.place("round"), self.place("previous")])
        known = self.state.rulings
        self.state.rulings = {ruling.claim: ruling for ruling in own_rulings([*known.values(), *files], [])}
        names, count = listed(file.name for file in files), len(self.state.rulings) - len(known)
        return [tr("New rulings read from {names}: {count}.", names=names, count=count)]

    def _options(self, key: Key | None = None) -> CheckOptions:
        return CheckOptions(
            metering=self.folders("metering"),
            flows=self.folders("flows"),
            previous=self.given("previous"),
            key=key,
            bind=self.bound_packs,
            rulings=list(self.state.rulings.values()),
            year=self.state.year,
        )


def _rule(
    rulings: dict[str, Ruling], agent_claims: AgentClaims, claim: Claim, decision: str, reason: str, name: str
) -> None:
    """A decision takes the place of the claim's earlier ruling, and of any lapsed one on the same matter."""
    rulings.pop(claim.id, None)
    if decision not in wording.DECISION_NAMES:
        return
    for lapsed in agent_claims.lapsed:
        if (lapsed.subject, lapsed.kind, lapsed.item) == (claim.subject, claim.kind, claim.item):
            rulings.pop(lapsed.claim, None)
    (rulings[claim.id],) = read_rulings([agent_claims.rule(claim, decision, reason, name)])
