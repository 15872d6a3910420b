"""One piece of open work: its files, its choices, its tasks in the background and what was signed."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import Any, ClassVar, Literal

from pydantic import BaseModel, ValidationError

from compliance.app.background import Task
from compliance.app.filing import SIGNER
from compliance.app.uploads import entries_in, names_in, remove
from compliance.app.workspace import Workspace
from compliance.audit.run import Watch
from compliance.core.output import write_files
from compliance.engine.report import Ruling
from compliance.language import active, tr
from compliance.problems import InputError, Problem

SAVED_STATE = "job.json"
Kind = Literal["declaration", "round", "verification"]
_QUICK_S = 1.5  # a task that ends within this needs no screen of progress


class SavedState(BaseModel):
    """What a job knows beyond its files. It is written at each change, so it outlives the program."""

    kind: Kind
    title: str = ""
    creg_binding: bool = False
    # The rest is a round's.
    year: int | None = None
    agents: dict[str, str] = {}  # by slot/entry
    counts: dict[str, int] = {}  # how many submissions each slot/entry seems to hold
    rulings: dict[str, Ruling] = {}  # by claim
    rulings_downloaded: bool = True
    typed: dict[str, str] = {}  # the auditor's name, and the rulings' fields that are not yet applied


def read_state(folder: Path) -> SavedState | None:
    with suppress(OSError, ValidationError):
        return SavedState.model_validate_json((folder / SAVED_STATE).read_bytes())
    return None


class Job(ABC):
    """A declaration, a round or a verification. Each kind of input has a slot, which is a folder."""

    heading: ClassVar[str]
    slots: ClassVar[dict[str, str]]  # each one's label. The first takes what the first screen was given

    def __init__(self, workspace: Workspace, id: str, state: SavedState) -> None:
        self.workspace, self.id, self.state = workspace, id, state
        self.folder = workspace.folder / id
        self.out = self.folder / "out"
        self.lock = threading.Lock()  # one request at a time changes or reads it
        self.tasks: dict[str, Task[Any]] = {}
        self.notices: list[str] = []  # what the last change replaced, renamed or left out

    @abstractmethod
    def add(self, slot: str, inbox: Path) -> list[str]:
        """Move the inbox's files into a slot. Gives notice of all that the user could not foresee."""

    @abstractmethod
    def page(self, problems: Sequence[Problem] = ()) -> str: ...

    def place(self, slot: str) -> Path:
        return self.folder / "in" / slot

    def names(self, slot: str) -> list[str]:
        return names_in(self.place(slot))

    def given(self, slot: str) -> Path | None:
        return self.place(slot) if self.names(slot) else None

    def folders(self, slot: str) -> list[Path]:
        """The slot's folder in a list, or an empty list if it has no files."""
        return [self.place(slot)] if self.names(slot) else []

    @property
    def bound_packs(self) -> list[str]:
        return ["creg071"] if self.state.creg_binding else []

    def describe(self) -> str:
        """Its title among the open work."""
        return ", ".join(path.name for path in entries_in(self.place(next(iter(self.slots))))[:3])

    def save(self) -> None:
        self.state.title = self.describe()
        write_files(self.folder, {SAVED_STATE: self.state.model_dump_json().encode()}, force=True)

    @property
    def saved_at(self) -> str:
        """When it was last saved, which tells apart two jobs on one agent."""
        with suppress(OSError):  # another tab may be discarding it
            saved_s = (self.folder / SAVED_STATE).stat().st_mtime
            return f"{datetime.fromtimestamp(saved_s).astimezone():%Y-%m-%d %H:%M}"
        return ""

    def discard(self) -> None:
        self.stop()
        self.workspace.jobs.pop(self.id, None)
        remove(self.folder / SAVED_STATE)
        with suppress(OSError):  # what Windows still has open goes at the end of the run
            remove(self.folder)

    def loss_if_discarded(self) -> str:
        """What discarding it would lose, that the user's own files cannot give again."""
        return tr("It holds a signed report.") if self.signed_versions() else ""

    def task_in_this_language(self, work: Callable[[], Callable[[Watch], Any]]) -> Task[Any]:
        """It is begun when first asked for. `work` gives what the worker is to do."""
        if active() not in self.tasks:
            self.tasks[active()] = Task(self.workspace.workers, work())
            self.tasks[active()].wait(_QUICK_S)
        return self.tasks[active()]

    @property
    def running(self) -> Task[Any] | None:
        return next((task for task in list(self.tasks.values()) if task.running), None)

    def stop(self) -> None:
        for task in list(self.tasks.values()):
            task.stop()

    @contextmanager
    def changing(self) -> Iterator[None]:
        """Wraps a change to the job's inputs, and then discards its results.

        If the change raises InputError, the inputs did not change and the results stay.
        """
        self.before_change()
        self.notices, refused = [], False
        try:
            yield
        except InputError:
            refused = True
            raise
        finally:
            if not refused:
                self.tasks.clear()
                remove(self.out)
        self.save()

    def before_change(self) -> None:
        self.stop()

    @property
    def fingerprint(self) -> str:
        """Of the reports that its page shows now, or "" if it shows none."""
        return ""

    def require_shown(self, shown: str | None) -> None:
        """Refuse what comes from a tab that shows other reports than the present ones."""
        if not shown or shown != self.fingerprint:
            message = tr(
                "The results changed after that tab showed them, so nothing was done. "
                "Read the present ones, and then try again."
            )
            raise InputError.at(tr(self.heading), message)

    def results(self) -> Path | None:
        """The folder of what may be downloaded, if it is whole and of the present files."""
        return None

    def download_name(self, name: str) -> str:
        """What a file of its results is saved as."""
        return name

    def signed_folder(self, fingerprint: str) -> Path:
        return self.folder / "signed" / fingerprint

    def signed_versions(self) -> dict[str, str]:
        """Each signer, by the fingerprint of what was signed, from the oldest. No change removes one."""
        files = sorted(self.folder.glob(f"signed/*/{SIGNER}"), key=lambda file: file.stat().st_mtime)
        return {file.parent.name: file.read_text(encoding="utf-8") for file in files}

    @property
    def signer(self) -> str | None:
        return self.signed_versions().get(self.fingerprint)
