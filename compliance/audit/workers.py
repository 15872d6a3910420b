"""A pool of processes that knows which task a dead or hung worker had, and goes on without it.

The standard pools either hang or fail every waiting task when one worker dies.
"""

import math
import mmap
import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from compliance.core.startup import resume_collecting, speed_up_start

Task = TypeVar("Task")
Answer = TypeVar("Answer")
_SHARED_BYTES = 2**20
_SPAWN = multiprocessing.get_context("spawn")  # the only way on Windows, so the one way everywhere
_START_S = 120  # allowed for a worker's imports, which are no part of a task's time
_LONGEST_WAIT_S = 3600


@dataclass(frozen=True)
class Died:
    exit_code: int | None
    timed_out: bool = False


def in_parallel(
    work: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int, timeout_s: float = math.inf
) -> Generator[tuple[Task, Answer | Died], None, None]:
    """Each task with its answer, as they end. Closing this kills the workers, so they must write nothing.

    `work` is sent once to each worker, with whatever it holds. They share its large arrays, through files.
    A task is stopped after `timeout_s`.
    """
    waiting, folder = deque(tasks), TemporaryDirectory(ignore_cleanup_errors=True)
    workers: list[_Worker] = []
    try:
        packed = _packed(work, Path(folder.name))
        while waiting or workers:
            while waiting and len(workers) < jobs:
                workers.append(_Worker(timeout_s))
                workers[-1].send(packed)
                workers[-1].take(waiting.popleft())
            left_s = min(worker.deadline for worker in workers) - time.monotonic()
            wait([worker.pipe for worker in workers], min(max(left_s, 0), _LONGEST_WAIT_S))
            for worker in [worker for worker in workers if worker.has_ended()]:
                task, answer = worker.task, worker.answer()
                if waiting and not isinstance(answer, Died):
                    worker.take(waiting.popleft())
                else:
                    worker.stop()
                    workers.remove(worker)
                yield task, answer
    finally:
        for worker in workers:
            worker.stop()
        folder.cleanup()


def end_with_parent() -> None:
    """Call it first in a child process, so that it ends when its parent does, even by being killed."""
    if (parent := multiprocessing.parent_process()) is None:
        return

    def watch() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _packed(work: object, folder: Path) -> bytes:
    paths: list[Path] = []

    def stays_inside(array: pickle.PickleBuffer) -> bool:
        if array.raw().nbytes < _SHARED_BYTES:
            return True
        try:
            (path := folder / str(len(paths))).write_bytes(array.raw())
        except OSError:  # a full disk
            return True
        paths.append(path)
        return False

    return pickle.dumps((pickle.dumps(work, 5, buffer_callback=stays_inside), paths))


def _mapped(path: Path) -> mmap.mmap:
    with path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)


class _Worker:
    def __init__(self, timeout_s: float) -> None:
        self.timeout_s, self.started = timeout_s, False
        self.pipe, far_end = _SPAWN.Pipe()
        self.process = _SPAWN.Process(target=_serve, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()

    def send(self, message: bytes) -> None:
        with suppress(OSError):  # it has died, which `answer` reports
            self.pipe.send_bytes(message)

    def take(self, task: Any) -> None:
        self.task = task
        self.deadline = time.monotonic() + self.timeout_s + (0 if self.started else _START_S)
        self.send(pickle.dumps(task))

    def has_ended(self) -> bool:
        try:
            if not self.started and self.pipe.poll():
                self.pipe.recv()
                self.started, self.deadline = True, time.monotonic() + self.timeout_s
            return (self.started and self.pipe.poll()) or time.monotonic() >= self.deadline
        except (EOFError, OSError):
            return True

    def answer(self) -> Any:
        try:
            if not self.pipe.poll():
                return Died(None, timed_out=True)
            return self.pipe.recv()
        except (EOFError, OSError):
            self.process.join(timeout=5)
            return Died(self.process.exitcode)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Any) -> None:
    speed_up_start()
    end_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    with suppress(EOFError, ConnectionError):  # the parent has gone
        packed, paths = pipe.recv()
        work = pickle.loads(packed, buffers=map(_mapped, paths))
        resume_collecting()
        pipe.send(None)  # the clock starts now
        while True:
            pipe.send(work(pipe.recv()))
