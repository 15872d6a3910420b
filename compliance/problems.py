"""What is wrong with the input, where, and how to cure it."""

from collections.abc import Iterable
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
        return cls([Problem(str(source), message)])


def nearest(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the valid names most like `name`, or a few of them if none is close."""
    names = {fold(candidate): candidate for candidate in valid}
    if close := get_close_matches(fold(name[:200]), names, n=3, cutoff=0.6):
        return tr("Did you mean {names}?", names=", ".join(names[match] for match in close))
    return tr("Choose from: {names}.", names=listed(names.values(), 12)) if names else ""
