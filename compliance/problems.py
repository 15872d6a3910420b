"""What is wrong with the input, where, and how to cure it."""

import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches

from compliance.language import fold, listed, tr


@dataclass(frozen=True)
class Problem:
    source: str  # "file", "file:line" or "file:Sheet!B7"; never an absolute path that the user did not type
    message: str


class InputError(Exception):
    """The input is unusable. `problems` lists every fault found, each with its `source` and `message`."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(f"{problem.source}: {problem.message}" for problem in self.problems)

    @classmethod
    def at(cls, source: object, message: str) -> "InputError":
        return cls([Problem(source if isinstance(source, str) else str(source), message)])


@contextmanager
def blaming(option: str) -> Iterator[None]:
    """Problems in the block are those of `option`'s files, which may be named like the submission's own."""
    try:
        yield
    except InputError as error:
        raise InputError(Problem(f"{option}: {p.source}", p.message) for p in error.problems) from error


def reason_of(error: Exception) -> str:
    """Why the system refused. Python gives it in English whatever the user's language."""
    reasons = {
        errno.EACCES: tr("permission denied"),
        errno.ENOSPC: tr("the disk is full"),
        errno.EROFS: tr("the disk is read-only"),
        errno.ENOENT: tr("it does not exist"),
    }
    return reasons.get(getattr(error, "errno", 0)) or getattr(error, "strerror", None) or str(error)


def nearest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the valid names most like `name`, or a few of them if none is close."""
    names = {fold(candidate): candidate for candidate in valid}
    if close := get_close_matches(fold(name[:200]), names, n=3, cutoff=0.6):
        return tr("Did you mean {names}?", names=", ".join(names[match] for match in close))
    return tr("Choose from: {names}.", names=listed(names.values(), 12)) if names else ""
