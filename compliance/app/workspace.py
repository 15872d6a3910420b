"""What the page holds while it runs: the open jobs, their worker processes, and a key made here."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from compliance.app.background import Workers
from compliance.signing.certificates import Certificate

if TYPE_CHECKING:
    from compliance.app.job import Job


@dataclass
class MadeKey:
    """It is encrypted, and lives in memory. Its password is not kept."""

    content: bytes = field(repr=False)
    certificate: Certificate
    downloaded: bool = False


class Workspace:
    def __init__(self, folder: Path, language: str) -> None:
        self.folder, self.language = folder, language
        self.token = secrets.token_urlsafe(32)
        self.jobs: dict[str, Job] = {}
        self.workers = Workers(folder)
        self.key: MadeKey | None = None
        self.quitting = threading.Event()
        self.idle_s = 0

    @contextmanager
    def inbox(self) -> Iterator[Path]:
        """An empty folder, with room beside it. Both go afterwards."""
        with TemporaryDirectory(dir=self.folder, ignore_cleanup_errors=True) as name:
            (inbox := Path(name) / "new").mkdir()
            yield inbox
