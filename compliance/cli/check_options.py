"""The flags that `check` and `audit` share, as the options of a check."""

from collections.abc import Sequence
from pathlib import Path

from compliance.audit.options import CheckOptions
from compliance.cli.password import key_password


def check_options(
    sign: Path | None,
    only: Sequence[str] | None,
    bind: Sequence[str] | None,
    rulings: Sequence[Path] | None,
    metering: Sequence[Path] | None,
    flows: Sequence[Path] | None,
    previous: Path | None,
    rules: Path | None,
    tolerances: Path | None,
) -> CheckOptions:
    """With `sign`, it opens that key, and may ask for its password."""
    key = None
    if sign:
        from compliance.signing.keys import open_key  # slow to load, and most checks are not signed

        key = open_key(sign, key_password())
    return CheckOptions(
        only=only or (),
        metering=metering or (),
        flows=flows or (),
        previous=previous,
        rules=rules,
        tolerances=tolerances,
        key=key,
        bind=bind or (),
        rulings=rulings or (),
    )
