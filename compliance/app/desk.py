"""What the page holds while it runs: the open jobs with their files, and a key made here."""

import secrets
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ClassVar

from compliance.app.uploads import entries_in, names_in, remove
from compliance.problems import Problem
from compliance.signing.certificates import Certificate


class Job(ABC):
    """A declaration, a round or a verification. Each kind of input has a slot, which is a folder."""

    heading: ClassVar[str]
    slots: ClassVar[dict[str, str]]  # each one's label. The first takes what the first screen was given

    def __init__(self, desk: "Desk") -> None:
        self.id, self.desk = secrets.token_hex(3), desk
        self.folder = desk.folder / self.id
        self.out = self.folder / "out"

    def place(self, slot: str) -> Path:
        return self.folder / "in" / slot

    def names(self, slot: str) -> list[str]:
        return names_in(self.place(slot))

    def given(self, slot: str) -> Path | None:
        return self.place(slot) if self.names(slot) else None

    @property
    def title(self) -> str:
        return ", ".join(path.name for path in entries_in(self.place(next(iter(self.slots))))[:3])

    @abstractmethod
    def add(self, slot: str, inbox: Path) -> None: ...

    @abstractmethod
    def page(self, problems: Sequence[Problem] = ()) -> str: ...

    def forget(self) -> None:
        """The files are about to change, so nothing made from them may stand."""
        remove(self.out)

    def results(self) -> Path | None:
        """The folder of what may be downloaded, if it is whole and of the present files."""
        return None

    def note_download(self) -> None:  # noqa: B027 (only some have anything to lose)
        """The user has taken all the results."""

    def unsaved(self) -> str:
        """What quitting would lose that the user's own files cannot give again."""
        return ""

    def close(self) -> None:  # noqa: B027 (only some have work to stop)
        """Stop any work in the background."""


@dataclass
class MadeKey:
    """It is encrypted, and never touches the disk. Its password is not kept."""

    content: bytes = field(repr=False)
    certificate: Certificate
    downloaded: bool = False


class Desk:
    def __init__(self, folder: Path, language: str) -> None:
        self.folder, self.language = folder, language
        self.token = secrets.token_urlsafe(32)
        self.jobs: dict[str, Job] = {}
        self.key: MadeKey | None = None
        self.lock = threading.Lock()  # one request at a time changes or reads the jobs
        self.quitting = threading.Event()
        self.idle_s = 0

    @contextmanager
    def inbox(self) -> Iterator[Path]:
        """An empty folder, with room beside it. Both go afterwards."""
        with TemporaryDirectory(dir=self.folder, ignore_cleanup_errors=True) as name:
            (inbox := Path(name) / "new").mkdir()
            yield inbox
