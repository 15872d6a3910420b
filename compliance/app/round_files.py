"""A round's folder, put together from files that come a few at a time. Nothing in it is ever replaced."""

from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from compliance.app.sorting import unwrapped
from compliance.app.submissions import files_of_submission
from compliance.app.uploads import entries_in, is_same, move, names_in, namesake
from compliance.audit.contents import read_contents
from compliance.core.files import is_usual_document
from compliance.core.text import slug
from compliance.language import tr
from compliance.problems import InputError


@dataclass(frozen=True)
class RoundEntry:
    """A file or a folder at the top of a round."""

    name: str
    count: int  # how many submissions it seems to hold
    agent: str  # "" if it is not one readable submission


def add_to_round(inbox: Path, folder: Path) -> tuple[list[RoundEntry], list[str]]:
    """What was added, and notices. A submission whose name is taken gets its agent's."""
    entries = {path: _entry(path) for path in _arrivals(inbox)}
    for path, entry in entries.items():
        if not entry.count and (old := namesake(folder / path.name)) and not is_same(old, path):
            message = tr(
                "Another file of this name is already here. If it is an agent's, add it together with that "
                "agent's workbook. If it replaces the other, remove that one first."
            )
            raise InputError.at(path.name, message)
    added, notices = [], []
    for path, entry in entries.items():
        target = _free_place(path, entry, folder)
        if target.exists():
            notices.append(tr("{name} was already here, as {other}.", name=path.name, other=target.name))
            continue
        if target.name != path.name:
            notices.append(tr("{name} was added as {other}.", name=path.name, other=target.name))
        move(path, target)
        added.append(RoundEntry(target.name, entry.count, entry.agent))
    return added, notices


def refuse_agents_copies(rulings: list[Path], rounds: list[Path]) -> None:
    """An upload does not say where it lay, so a file that came with a submission is told by its bytes."""
    theirs = [folder / name for folder in rounds for name in names_in(folder)]
    for path in rulings:
        if any(is_same(path, other) for other in theirs):
            message = tr(
                "Rulings are never read from inside a submission, or from among a round's. "
                "Keep your own in another folder."
            )
            raise InputError.at(path.name, message)


def _arrivals(inbox: Path) -> list[Path]:
    """A lone folder or zip is opened, unless it is one agent's."""
    inner = unwrapped(inbox)
    contents = read_contents(inner)
    if contents.is_round or not contents.main:
        return entries_in(inner)
    if inner == inbox:
        _gather(inbox, contents.main.name, [backup.name for backup in contents.others])
    return entries_in(inbox)


def _gather(inbox: Path, document: str, backups: list[str]) -> None:
    """Put a workbook in a folder with its backups and the files that it names, apart from other agents'."""
    own = {name.partition("/")[0] for name in (*backups, *files_of_submission(inbox, document))} - {document}
    if not own:
        return
    gathered = inbox.with_name("gathered")
    for name in own:
        move(inbox / name, gathered / name)
    # By this name it is told from the other workbooks there.
    usual = tr("submission") + (".xlsx" if document.lower().endswith(".xlsx") else ".yaml")
    move(inbox / document, gathered / (document if is_usual_document(document) or usual in own else usual))
    target = inbox / Path(document).stem
    gathered.rename(inbox / document if target.exists() else target)


def _entry(path: Path) -> RoundEntry:
    contents = read_contents(path)
    heading = contents.main.heading if contents.main and contents.count == 1 else None
    return RoundEntry(path.name, contents.count, heading.agent if heading else "")


def _free_place(path: Path, entry: RoundEntry, folder: Path) -> Path:
    """The first name that is free, or that holds the very same files.

    A name such as declaracion.xlsx tells no agent from another, and would make the round look like one.
    """
    stem, ending = (path.stem, path.suffix) if path.is_file() else (path.name, "")
    own = [] if is_usual_document(f"{stem}.xlsx") else [stem]
    agents = [slug(entry.agent, 40)] if entry.agent else []
    base = agents[0] if agents else stem
    numbered = (f"{base}-{number}" for number in count(2))
    places = (folder / f"{name}{ending}" for name in chain(own, agents, numbered))
    return next(old or place for place in places if not (old := namesake(place)) or is_same(old, path))
