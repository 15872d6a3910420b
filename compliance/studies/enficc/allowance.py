"""How much work the solver may do for ENFICC. A check has one allowance for all that it asks."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

MOST_WORK = 6e9  # for all the years of one plant, outside a check
MOST_WORK_OF_A_CHECK = 4e9  # for all its plants, with those of last round and every variant that a rule tries


@dataclass(eq=False)
class Allowance:
    left: float
    granted: dict[Hashable, float] = field(default_factory=dict)  # by what it was granted to


shared: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


@contextmanager
def one_allowance() -> Iterator[None]:
    token = shared.set(Allowance(MOST_WORK_OF_A_CHECK))
    try:
        yield
    finally:
        shared.reset(token)
