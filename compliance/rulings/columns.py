"""The columns of the rulings workbook, which the writer and the reader share."""

from typing import NamedTuple

from compliance.language import later


class RulingsColumn(NamedTuple):
    title: str
    width: int
    also: tuple[str, ...] = ()  # other headers that people give it, folded


COLUMNS = {
    "agent": RulingsColumn(later("Agent"), 22),
    "subject": RulingsColumn(later("Asset"), 16, ("subject",)),
    "statement": RulingsColumn(later("What the agent states"), 42),
    "doubt": RulingsColumn(later("What speaks against it"), 42),
    "state": RulingsColumn(later("Status"), 16),
    "decision": RulingsColumn(later("Decision"), 13, ("ruling", "dictamen")),
    "reason": RulingsColumn(later("Reason"), 36, ("razon", "justificacion")),
    "name": RulingsColumn(later("Name"), 20, ("auditor", "auditora", "auditor's name", "nombre del auditor")),
    "source": RulingsColumn(later("Place"), 22),
    "year": RulingsColumn(later("Round"), 9, ("year", "ano")),
    "kind": RulingsColumn(later("Kind"), 18),
    "item": RulingsColumn(later("Item"), 12),
    "claim": RulingsColumn(later("Claim id"), 27, ("id", "claim")),
}
TO_FILL = ("decision", "reason", "name")
