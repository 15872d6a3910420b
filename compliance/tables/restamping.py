"""The `stamps` setting, applied to the parts of a metering table whose files leave room for it."""

from collections.abc import Sequence

from compliance.language import tr
from compliance.tables.part import Part
from compliance.tables.series import is_within_hours
from compliance.tables.stamps import Stamps, starts_of


def _is_ambiguous(part: Part, stamps: str | None) -> bool:
    """Whether its times could be read either way. Whole hours are starts unless `stamps` says not."""
    if part.frame.empty or part.source.stamps is Stamps.SETTLED:
        return False
    return stamps == "end" or (part.source.stamps is Stamps.UNKNOWN and is_within_hours(part))


def read_as_ends(parts: Sequence[Part], stamps: str | None) -> None:
    for part in [part for part in parts if _is_ambiguous(part, stamps)]:
        part.frame = part.frame.assign(time=starts_of(part.frame["time"].to_numpy()))


def apply_stamps(parts: Sequence[Part], stamps: str | None) -> list[Part] | None:
    """Obey the setting where the file leaves room. Returns the parts as they were, if any does."""
    for part in parts:
        if stamps and len(part.frame) and part.source.stamps is Stamps.SETTLED:
            part.log.note(tr("The file shows what its times mark, so stamps was not used."))
    if not any(_is_ambiguous(part, stamps) for part in parts):
        return None
    as_written = [part.copy() for part in parts]
    if stamps == "end":
        read_as_ends(parts, stamps)
    return as_written
