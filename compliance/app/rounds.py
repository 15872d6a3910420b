"""The auditor's job: a round checked in the background, and the rulings on its claims."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from flask import Blueprint, abort, request
from werkzeug import Response

from compliance.app.desk import Desk, Job
from compliance.app.pages import METERING, back_to, fault, job_of, page, worded
from compliance.app.sorting import count_submissions, documents_in, unwrapped
from compliance.app.uploads import entries_in, is_zip, merge, move, names_in, remove, unpack
from compliance.audit.run import audit_fleet
from compliance.audit.summary import Fleet, counted
from compliance.audit.terms import Terms
from compliance.engine.report import Claim, Ruling
from compliance.language import active, later, speaking, tr
from compliance.problems import InputError, Problem
from compliance.reports import wording
from compliance.rulings.reader import read_rulings
from compliance.rulings.workbook import Docket
from compliance.signing.keys import Key

routes = Blueprint("rounds", __name__)
YEARS = range(1900, 2201)
_STOP_S = 10


class _Stopped(Exception):
    pass


@dataclass
class Run:
    """One audit. Its thread fills it in, and the page reads it."""

    language: str
    progress: tuple[str, int, int]  # the stage, how much of it is done, and its total
    stopping: bool = False
    fleet: Fleet | None = None
    problems: Sequence[Problem] = ()


class Round(Job):
    heading = later("Audit of a round")
    slots = {  # noqa: RUF012
        "round": later("The round's submissions"),
        "metering": METERING,
        "previous": later("Last round"),
        "rulings": later("Earlier rulings"),
    }

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.year: int | None = None
        self.rulings: dict[str, Ruling] = {}  # by claim
        self.auditor = ""
        self.run: Run | None = None
        self.counts: dict[str, int] = {}  # how many submissions each entry of the round seems to hold
        self._saved: dict[str, Ruling] = {}
        self._thread = threading.Thread()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def fleet(self) -> Fleet | None:
        return self.run.fleet if self.run else None

    def names(self, slot: str) -> list[str]:
        return [path.name for path in entries_in(self.place(slot))]

    def add(self, slot: str, inbox: Path) -> None:
        if slot == "rulings":
            given = {r.claim: r for r in read_rulings(inbox / name for name in names_in(inbox))}
            self.rulings |= given
            self._saved |= given
        elif slot == "metering":
            for archive in filter(is_zip, entries_in(inbox)):
                unpack(archive, inbox)
                remove(archive)
            merge(inbox, self.place(slot))
        else:
            counts = {path: count_submissions(path) for path in _submissions_in(inbox)}
            for path, count in counts.items():
                move(path, self.place(slot) / path.name)
                self.counts |= {path.name: count} if slot == "round" else {}
            holders = [path for path, count in counts.items() if count]
            if slot == "round" and len(holders) == 1 < len(counts) and counts[holders[0]] > 1:
                self.use(holders[0].name, "round")  # it came with its metering beside it

    def use(self, name: str, slot: str) -> None:
        """Take an entry of the round for what the auditor says that it is."""
        with self.desk.inbox() as inbox:
            move(self.place("round") / name, inbox / name)
            self.add(slot, inbox)

    def forget(self) -> None:
        if self.running:
            raise InputError.at(tr(self.heading), tr("It is running. Wait for its end, or stop it."))
        self.run = None
        super().forget()

    def results(self) -> Path | None:
        return self.out if self.fleet else None

    def note_download(self) -> None:
        self._saved = dict(self.rulings)

    def unsaved(self) -> str:
        if self.rulings.items() <= self._saved.items():
            return ""
        return tr("You have not downloaded the audit with your latest rulings.")

    def sign(self, key: Key) -> None:
        self.start(key)

    def start(self, key: Key | None = None) -> None:
        if not self.given("round"):
            raise InputError.at(tr(self.slots["round"]), tr("It is required. Add it."))
        self.forget()
        terms = Terms(
            metering=[folder] if (folder := self.given("metering")) else [],
            previous=self.given("previous"),
            key=key,
            rulings=list(self.rulings.values()),
            year=self.year,
        )
        self.run = Run(active(), (tr("Starting"), 0, 1))
        self._thread = threading.Thread(target=self._audit, args=(self.run, terms), daemon=True)
        self._thread.start()

    def close(self) -> None:
        if self.run and self.running:
            self.run.stopping = True
            self._thread.join(_STOP_S)

    def claims(self) -> list[tuple[Docket, Claim]]:
        """Each once, and first those that await a ruling."""
        dockets = self.fleet.dockets if self.fleet else []
        pairs = {claim.id: (docket, claim) for docket in dockets for claim in docket.claims}
        return sorted(pairs.values(), key=lambda pair: not wording.awaits_a_ruling(pair[1]))

    def page(self, problems: Sequence[Problem] = ()) -> str:
        if self.running:
            return page("progress", "jobs.show", problems)
        if self.fleet:
            helpers = {"counted": counted, "worded": worded, "wording": wording, "typed": request.form}
            return page("round", "jobs.show", problems, fleet=self.fleet, **helpers)
        return page("setup", "jobs.show", [*problems, *(self.run.problems if self.run else ())], years=YEARS)

    def _audit(self, run: Run, terms: Terms) -> None:
        def watch(stage: str, done: int, total: int) -> None:
            if run.stopping or self.desk.quitting.is_set():
                raise _Stopped
            run.progress = stage, done, total

        with speaking(run.language):
            try:
                run.fleet = audit_fleet(self.place("round"), self.out, terms, watch=watch)
            except _Stopped:
                run.problems = [Problem(tr(self.heading), tr("It was stopped, so it has no results."))]
            except InputError as error:
                run.problems = error.problems
            except Exception as error:
                run.problems = [fault(error)]


def _submissions_in(inbox: Path) -> list[Path]:
    """A lone folder or zip is opened, unless it is one agent's."""
    inner = unwrapped(inbox)
    return entries_in(inbox if documents_in(inner) and count_submissions(inner) == 1 else inner)


@routes.post("/job/<id>/audit")
def audit() -> Response:
    job = job_of(Round)
    if "year" in request.form:
        year = request.form.get("year", type=int)
        if request.form["year"].strip() and year not in YEARS:
            raise InputError.at(tr("The round's year"), tr("This value cannot be used here."))
        job.year = year
    job.start()
    return back_to(job)


@routes.get("/job/<id>/progress")
def progress() -> dict[str, object]:
    job = job_of(Round)
    stage, done, total = job.run.progress if job.run else ("", 0, 1)
    return {"running": job.running, "stage": stage, "done": done, "total": total}


@routes.post("/job/<id>/stop")
def stop() -> Response:
    (job := job_of(Round)).close()
    return back_to(job)


@routes.post("/job/<id>/use/<any(round, metering, previous):slot>")
def use(slot: str) -> Response:
    job, name = job_of(Round), request.form["name"]
    if name in job.names("round"):
        job.forget()
        job.use(name, slot)
    return back_to(job)


@routes.get("/job/<id>/files")
def files() -> str:
    job = job_of(Round)
    return job.page() if job.running else page("setup", "rounds.files", years=YEARS)


@routes.get("/job/<id>/report/<name>")
def report(name: str) -> str:
    fleet = job_of(Round).fleet or abort(404)
    entry = next((entry for entry in fleet.entries if entry.name == name and entry.page), None) or abort(404)
    return page("entry", "rounds.report", arguments={"name": name}, entry=entry)


@routes.post("/job/<id>/rulings")
def rule() -> Response:
    job, form = job_of(Round), request.form
    rulings, decided, problems = dict(job.rulings), list[Ruling](), list[Problem]()
    for docket, claim in job.claims():
        decision, reason = form.get(f"decision-{claim.id}"), form.get(f"reason-{claim.id}", "")
        old = rulings.get(claim.id)
        if decision is None or (old and (old.decision, old.reason) == (decision, reason)):
            continue  # it keeps the name of who made it
        topic = claim.subject, claim.kind, claim.item
        for gone in (old, *(r for r in docket.lapsed if decision and (r.subject, r.kind, r.item) == topic)):
            rulings.pop(gone.claim if gone else "", None)
        if decision in wording.DECISION_NAMES:
            try:
                decided += read_rulings([docket.rule(claim, decision, reason, form.get("name", ""))])
            except InputError as error:
                problems += [Problem(f"{docket.agent}, {claim.subject}", p.message) for p in error.problems]
    if problems:
        raise InputError(problems)
    job.forget()
    job.auditor = form.get("name", "")
    job.rulings = rulings | {ruling.claim: ruling for ruling in decided}
    job.start()
    return back_to(job)
