"""The options of a check or an audit, as the commands and the page pass them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from compliance.engine.report import Ruling
    from compliance.signing.keys import Key

TIMEOUT_S = 600


@dataclass(frozen=True)
class CheckOptions:
    """In an audit, `previous` is last round's folder. `year` and `timeout_s` are an audit's alone."""

    only: Sequence[str] = ()
    metering: Sequence[Path] = ()
    previous: Path | None = None
    rules: Path | None = None
    tolerances: Path | None = None
    key: "Key | None" = None
    bind: Sequence[str] = ()
    rulings: "Sequence[Path | Ruling]" = ()
    year: int | None = None
    timeout_s: float = TIMEOUT_S  # for each submission
    flows: Sequence[Path] = ()
