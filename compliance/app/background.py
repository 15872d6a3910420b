"""Slow work runs in a worker process, so that it holds up no screen and can be stopped at once."""

from __future__ import annotations

import multiprocessing
import os
import signal
import tempfile
import threading
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from compliance.audit.workers import end_with_parent
from compliance.core.startup import resume_collecting, speed_up_start
from compliance.language import active, tr, using_language
from compliance.problems import InputError, Problem

if TYPE_CHECKING:  # a new worker imports this module, and must not load pandas yet
    from compliance.audit.run import Watch

T = TypeVar("T")
_SPAWN = multiprocessing.get_context("spawn")


class Worker:
    """A process that does one piece of work after another."""

    def __init__(self, scratch: Path) -> None:
        self._pipe, far_end = _SPAWN.Pipe()
        self._process = _SPAWN.Process(target=_serve, args=(far_end, scratch))  # no daemon: audits start more
        self._process.start()
        far_end.close()

    def run(self, work: Callable[[Watch], Any], watch: Watch) -> Any:
        """Raises InputError as the work does, and EOFError or OSError if the process ends."""
        self._pipe.send((active(), work))
        while True:
            kind, content = self._pipe.recv()
            if kind == "problems":
                raise InputError(content)
            if kind == "result":
                return content
            watch(*content)

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def kill(self) -> None:
        self._process.kill()
        self._process.join()


class Workers:
    """Each task has a worker to itself. The last to finish is kept, with the evidence that it has read."""

    def __init__(self, scratch: Path) -> None:
        self._scratch, self._lock = scratch, threading.Lock()
        self._spare: Worker | None = None

    def take(self) -> Worker:
        with self._lock:
            spare, self._spare = self._spare, None
        return spare if spare and spare.is_alive() else Worker(self._scratch)

    def keep(self, worker: Worker) -> None:
        with self._lock:
            older, self._spare = self._spare, worker
        if older:
            older.kill()


class Task(Generic[T]):
    """One piece of work, begun at once in the active language. It ends with a result or with problems."""

    def __init__(self, workers: Workers, work: Callable[[Watch], T]) -> None:
        self.language = active()
        self.progress = tr("Starting"), 0, 1  # the stage, how much of it is done, and its total
        self.result: T | None = None
        self.problems: Sequence[Problem] = ()
        self.stopped = False
        self._workers, self._lock = workers, threading.Lock()
        self._worker: Worker | None = workers.take()
        self._thread = threading.Thread(target=self._run, args=(self._worker, work), daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def stop(self) -> None:
        if worker := self._release():
            self.stopped = True
            worker.kill()
        self.wait()

    def _release(self) -> Worker | None:
        """Takes the worker from this task. Gives None if it was already taken.

        Both the task's thread and Stop call this. Only one gets it, so Stop never kills a worker that has
        gone on to other work.
        """
        with self._lock:
            worker, self._worker = self._worker, None
        return worker

    def _run(self, worker: Worker, work: Callable[[Watch], T]) -> None:
        with using_language(self.language):
            try:
                self.result = worker.run(work, self._note_progress)
            except InputError as error:
                self.problems = error.problems
            except (EOFError, OSError):
                message = tr(
                    "It ended early, perhaps for want of memory. That says nothing about your files."
                )
                self.problems = () if self.stopped else [Problem(tr("Check"), message)]
            except Exception as error:
                self.problems = [our_fault(error)]
        if self._release():
            self._workers.keep(worker)

    def _note_progress(self, stage: str, done: int, total: int) -> None:
        self.progress = stage, done, total


def our_fault(error: Exception) -> Problem:
    if os.environ.get("COMPLIANCE_DEBUG"):
        traceback.print_exception(error)
    message = tr("This is a fault in the tool, and says nothing about your files. Please report it.")
    return Problem(f"{type(error).__name__}: {error}", message)


def _serve(pipe: Any, scratch: Path) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    end_with_parent()
    tempfile.tempdir = str(scratch)  # what a killed audit leaves stays private, and is tidied
    speed_up_start()
    from compliance.tables import keep_readings

    keep_readings()  # so that a correction's check reads only what changed
    import_module("compliance.app.checking")  # while the user is still choosing files
    resume_collecting()
    with suppress(EOFError, ConnectionError):  # the parent has gone
        while True:
            _answer(pipe, *pipe.recv())


def _answer(pipe: Any, language: str, work: Callable[[Watch], object]) -> None:
    with using_language(language):
        try:
            pipe.send(("result", work(lambda *progress: pipe.send(("progress", progress)))))
        except InputError as error:
            pipe.send(("problems", error.problems))
        except Exception as error:
            pipe.send(("problems", [our_fault(error)]))
