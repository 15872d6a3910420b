"""Putting the rulings workbook in a folder, without ever replacing one that was filled in."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from compliance.core.output import OutputError, write_files
from compliance.engine.agents import is_same_agent
from compliance.engine.report import Claim, Ruling
from compliance.language import listed, tr
from compliance.problems import InputError
from compliance.reports.sheets import is_untouched_workbook
from compliance.rulings.columns import TO_FILL
from compliance.rulings.reader import RulingRow, read_rows, read_rulings
from compliance.rulings.workbook import AgentClaims, rulings_workbook, workbook_rows

RULINGS = "rulings.xlsx"


@dataclass(frozen=True)
class FiledRulings:
    name: str | None = None  # of the workbook that has a row for every claim; None if there is no claim
    written: bool = False
    notes: tuple[str, ...] = ()


def file_rulings(
    folder: Path, claims_by_agent: Sequence[AgentClaims], rulings: Sequence[Ruling]
) -> FiledRulings:
    """If rulings.xlsx was filled in and lacks a claim, the new workbook is rulings-2.xlsx, and so on."""
    kept = [name for name in _present(folder) if not _is_blank(folder / name)]
    if not any(agent_claims.claims for agent_claims in claims_by_agent):
        withdraw_blank(folder)
        return FiledRulings()
    ids = {str(row["claim"]) for row in workbook_rows(claims_by_agent, rulings)}
    unused = tuple(_unused(folder, kept, claims_by_agent))
    if whole := next((name for name in reversed(kept) if _holds(folder / name, ids, rulings)), None):
        note = tr("{file} was filled in, so it was kept. It has a row for every claim.", file=whole)
        return FiledRulings(whole, False, (note, *unused))
    name = _write(folder, rulings_workbook(claims_by_agent, rulings), kept)
    if name == RULINGS:
        return FiledRulings(name, True, unused)
    note = tr(
        "{old} was filled in or is open, so it was kept. {new} has every claim, new ones included, "
        "and the rulings that this run was given. Go on with that one.",
        old=listed(kept or [RULINGS]),
        new=name,
    )
    return FiledRulings(name, True, (note, *unused))


def withdraw_blank(folder: Path) -> None:
    """Remove the workbooks that nobody filled in, whose claims are no longer current."""
    with suppress(OutputError):  # it is open, and may be about to be filled in
        write_files(folder, {}, replaceable=_is_blank, stale=_present(folder))


def _names() -> Iterator[str]:
    return (RULINGS if number == 1 else f"rulings-{number}.xlsx" for number in count(1))


def _present(folder: Path) -> list[str]:
    found = [path.name for path in folder.glob("rulings*.xlsx")]
    ours = [name for name in found if name == RULINGS or name[8:-5].isdecimal()]
    return sorted(ours, key=lambda name: (len(name), name))


def _write(folder: Path, content: bytes, kept: Sequence[str]) -> str:
    names = (name for name in _names() if name not in kept)
    while True:
        name = next(names)
        try:
            write_files(folder, {name: content}, replaceable=_is_blank)
            return name
        except OutputError:
            if not (folder / name).is_file():  # otherwise Excel has it open
                raise


def _is_blank(path: Path) -> bool:
    with suppress(InputError):
        return is_untouched_workbook(path) and not any(r.text(k) for r in read_rows(path) for k in TO_FILL)
    return False


def _holds(path: Path, ids: set[str], rulings: Sequence[Ruling]) -> bool:
    """Whether it has a row for each of these claims, and each of these rulings on them."""
    with suppress(InputError):
        given = {ruling for ruling in rulings if ruling.claim in ids}
        return ids <= {row.claim for row in read_rows(path)} and (
            not given or given <= set(read_rulings([path]))
        )
    return False


def _unused(folder: Path, kept: Sequence[str], claims_by_agent: Sequence[AgentClaims]) -> Iterator[str]:
    """A reminder of each decision in these workbooks whose claim this run left undecided."""
    for name in kept:
        with suppress(InputError):
            decided = [row for row in read_rows(folder / name) if row.is_decided]
            left = dict.fromkeys(
                f"{agent_claims.agent} ({claim.subject}, {claim.kind}: {row.text('decision')})"
                for agent_claims in claims_by_agent
                for claim in agent_claims.claims
                for row in decided
                if not claim.decision and _is_on(row, agent_claims, claim)
            )
            if left:
                how = tr("The decisions in {file} count only if you name it with --rulings.", file=name)
                which = tr(
                    "Not applied: {decisions}. Rule again on any claim that has changed.",
                    decisions=listed(left, len(left)),
                )
                yield f"{how} {which}"


def _is_on(row: RulingRow, agent_claims: AgentClaims, claim: Claim) -> bool:
    """By its id, or by what it is about if the claim has changed since."""
    if row.claim == claim.id:
        return True
    topic = [row.text(key) for key in ("subject", "kind", "item")]
    return topic == [claim.subject, claim.kind, claim.item] and is_same_agent(
        row.text("agent"), agent_claims.agent
    )
