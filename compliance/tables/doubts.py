"""What a table's files leave in doubt, which becomes the report's caveats."""

from collections.abc import Sequence

from compliance.language import tr
from compliance.tables.log import shown
from compliance.tables.part import Part
from compliance.tables.selection import Choice


def doubts_of(parts: Sequence[Part]) -> tuple[str, ...]:
    """Those that reading found, then those that a copy carries over from the table it was made of."""
    inherited = (
        tr('{file} is a copy of a table with this caveat: "{text}"', file=part.log.origin, text=text)
        for part in parts
        for text in _declared([part], "doubt")
    )
    return (*_own_doubts(parts), *inherited)


def original_doubts_of(parts: Sequence[Part]) -> tuple[str, ...]:
    """The same doubts as first worded, so that a copy of a copy does not quote a quotation."""
    return (*_declared(parts, "doubt"), *_own_doubts(parts))


def has_stray_rows(parts: Sequence[Part], choice: Choice) -> bool:
    """Whether `note_strays` finds any, here or in the table that this is a copy of."""
    if _declared(parts, "stray_rows"):
        return True
    return any(len(part.source.resources.get(stray, ())) for part in parts for stray in choice.strays)


def note_strays(part: Part, choice: Choice) -> None:
    """Rows that may be the chosen resource's, under a mistyped or an earlier code."""
    for resource in sorted(choice.strays & part.source.resources.keys()):
        if len(positions := part.source.resources[resource]):
            line = part.source.grid.lines[part.source.rows[positions[0]]]
            roles = part.source.match.roles
            message = tr(
                'Rows under "{other}" were not read as those of {name}: {count}, starting at {place}. '
                "If they are its own, correct their code.",
                other=shown(" ".join(resource), 80),
                name=" ".join(choice.matched[:2]),
                count=len(positions),
                place=part.log.origin.place(line, roles.get("code", roles.get("name", 0))),
            )
            part.log.doubt(message)


def _own_doubts(parts: Sequence[Part]) -> tuple[str, ...]:
    return tuple(f"{part.log.origin.file}: {text}" for part in parts for text in part.log.doubts)


def _declared(parts: Sequence[Part], key: str) -> tuple[str, ...]:
    items = (item for part in parts for item in part.source.preamble.declared[key])
    return tuple(dict.fromkeys(shown(item, 400) for item in items))
