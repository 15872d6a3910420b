"""A progress bar for work that turns out to be slow."""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Protocol

from compliance.core.text import visible

if TYPE_CHECKING:
    from rich.progress import Progress

DELAY_S = 2.0
_bar: ContextVar["_Bar | None"] = ContextVar("bar", default=None)


class Advance(Protocol):
    def __call__(self, n: float = 1) -> None: ...


@contextmanager
def progress(label: str, total: float | None) -> Iterator[Advance]:
    """Yields `advance(n=1)`. A bar shows on standard error after two seconds, if that is a terminal.

    Work inside other work shares its bar, and fills the step that the outer work is on.
    """
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda n=1: None
        return
    with ExitStack() as stack:
        if (bar := _bar.get()) is None:
            bar = _Bar(label, total is not None)
            timer = threading.Timer(DELAY_S, bar.show)  # so that one long step gets a bar too
            timer.daemon = True
            stack.callback(_bar.reset, _bar.set(bar))
            stack.callback(bar.close)
            stack.callback(timer.cancel)
            timer.start()
        yield stack.enter_context(bar.steps(total))


class _Bar:
    def __init__(self, label: str, has_total: bool) -> None:
        self.label = visible(label, "?")
        self.total = 100 if has_total else None
        self.done = 0.0
        self.step = 0.0, 100.0  # where the innermost work's current step starts, and its size
        self.closed = False
        self.shown: Progress | None = None
        self.lock = threading.Lock()

    @contextmanager
    def steps(self, total: float | None) -> Iterator[Advance]:
        outer = start, size = self.step
        size = size / total if total else size  # with no total, only work inside it moves the bar
        self.step = start, size

        def advance(n: float = 1) -> None:
            nonlocal start
            start += n * size if total else 0
            self.step = start, size
            self.reach(start)

        try:
            yield advance
        finally:
            self.step = outer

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

    def reach(self, done: float) -> None:
        with self.lock:
            self.done = max(self.done, done)
            if self.shown:
                self.shown.update(self.shown.task_ids[0], completed=self.done)

    def close(self) -> None:
        with self.lock:
            self.closed = True
            if self.shown:
                self.shown.stop()
