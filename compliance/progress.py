"""A progress bar for work that turns out to be slow."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from rich.progress import Progress

DELAY_S = 2.0
_terminal = threading.Lock()  # one bar at a time: the outermost


class Advance(Protocol):
    def __call__(self, n: float = 1) -> None: ...


@contextmanager
def progress(label: str, total: float | None) -> Iterator[Advance]:
    """Yields `advance(n=1)`. A bar shows on standard error after two seconds, if that is a terminal."""
    if not (sys.stderr and sys.stderr.isatty() and _terminal.acquire(blocking=False)):
        yield lambda n=1: None
        return
    bar = _Bar(label, total)
    timer = threading.Timer(DELAY_S, bar.show)  # so that one long step gets a bar too
    timer.daemon = True
    try:
        timer.start()
        yield bar.advance
    finally:
        timer.cancel()
        _terminal.release()
        bar.close()


class _Bar:
    def __init__(self, label: str, total: float | None) -> None:
        self.label = "".join(letter if letter.isprintable() else "?" for letter in label)
        self.total = total
        self.done = 0.0
        self.closed = False
        self.shown: Progress | None = None
        self.lock = threading.Lock()

    def show(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

        with self.lock:
            if self.closed:
                return
            console = Console(stderr=True)
            self.shown = Progress(
                TextColumn("{task.description}", markup=False),
                BarColumn(),
                TaskProgressColumn(),
                TimeElapsedColumn(),
                console=console,
                transient=True,
                redirect_stdout=False,
            )
            label = self.label[:44].encode(console.encoding, "replace").decode(console.encoding)
            self.shown.add_task(label, total=self.total, completed=int(self.done))
            self.shown.start()

    def advance(self, n: float = 1) -> None:
        with self.lock:
            self.done += n
            if self.shown:
                self.shown.update(self.shown.task_ids[0], completed=self.done)

    def close(self) -> None:
        with self.lock:
            self.closed = True
            if self.shown:
                self.shown.stop()
