"""The columns of the rulings workbook, which the writer and the reader share."""

from typing import NamedTuple

from compliance.language import later


class Column(NamedTuple):
    title: str
    width: int
    also: tuple[str, ...] = ()  # other headers that people give it, folded


COLUMNS = {
    "agent": Column(later("Agent"), 22),
    "subject": Column(later("Asset"), 16, ("subject",)),
    "statement": Column(later("What the agent states"), 42),
    "doubt": Column(later("What speaks against it"), 42),
    "state": Column(later("Status"), 16),
    "decision": Column(later("Decision"), 13, ("ruling", "dictamen")),
    "reason": Column(later("Reason"), 36, ("razon", "justificacion")),
    "name": Column(later("Name"), 20, ("auditor", "auditora", "auditor's name", "nombre del auditor")),
    "source": Column(later("Place"), 22),
    "year": Column(later("Round"), 9, ("year", "ano")),
    "kind": Column(later("Kind"), 18),
    "item": Column(later("Item"), 12),
    "claim": Column(later("Claim id"), 27, ("id", "claim")),
}
TO_FILL = ("decision", "reason", "name")
