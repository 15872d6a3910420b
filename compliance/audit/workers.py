"""A pool of processes that knows which task a dead worker had, and goes on without it.

The standard pools either hang or fail every waiting task when one worker dies.
"""

import multiprocessing
import pickle
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any, TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")
_SPAWN = multiprocessing.get_context("spawn")  # the only way on Windows, so the one way everywhere


@dataclass(frozen=True)
class Died:
    exit_code: int | None


def in_parallel(
    work: Callable[[Task], Answer], tasks: Iterable[Task], jobs: int
) -> Generator[tuple[Task, Answer | Died], None, None]:
    """Each task with its answer, as they end. Closing this kills the workers, so they must write nothing.

    `work` is sent once to each worker, with whatever it holds.
    """
    waiting, packed = deque(tasks), pickle.dumps(work)
    workers: list[_Worker] = []
    try:
        while waiting or workers:
            while waiting and len(workers) < jobs:
                workers.append(_Worker())
                workers[-1].send(packed)
                workers[-1].take(waiting.popleft())
            ready = wait([worker.pipe for worker in workers])
            for worker in [worker for worker in workers if worker.pipe in ready]:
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


class _Worker:
    def __init__(self) -> None:
        self.pipe, far_end = _SPAWN.Pipe()
        self.process = _SPAWN.Process(target=_serve, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()

    def send(self, message: bytes) -> None:
        with suppress(OSError):  # it has died, which `answer` reports
            self.pipe.send_bytes(message)

    def take(self, task: Any) -> None:
        self.task = task
        self.send(pickle.dumps(task))

    def answer(self) -> Any:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.process.join(timeout=5)
            return Died(self.process.exitcode)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    with suppress(EOFError, ConnectionError):  # the parent has gone
        work = pipe.recv()
        while True:
            pipe.send(work(pipe.recv()))
