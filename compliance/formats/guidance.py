"""What to tell someone who fills in a field, in a workbook or in a starter folder."""

from typing import Literal

from compliance.formats.workbook.layout import OWNER, Item
from compliance.language import later, tr

Section = Literal["identity", "declared", "evidence", "creg", "simulation"]
SECTIONS: dict[Section, str] = {
    "identity": "",
    "declared": later("Declared: the figures that you state"),
    "evidence": later("Evidence: what supports them"),
    "creg": later("Optional: for CREG's audit and forms"),
    "simulation": later("Optional: for the simulation"),
}
_FOR_CREG = (
    "centrally_dispatched",
    "factor_test",
    "availability",
    "min_flow_m3s",
    "in_service_",
    "source_",
    "demand_by_year",
)


def section_of(item: Item) -> Section:
    if item.path[0] == "declared":
        return "declared"
    if item.path[0] in ("id", "name", "agent", "format", "declared_on", *OWNER):
        return "identity"
    if item.path[0].startswith(_FOR_CREG):
        return "creg"
    if item.about.annex or item.path == ("physical_change",):
        return "evidence"
    return "identity" if item.link else "simulation"


def note_of(item: Item) -> list[str]:
    """Sentences: the annex, then what the field means."""
    annex = tr("Annex {number}.", number=item.about.annex) if item.about.annex else ""
    return [sentence for sentence in (annex, tr(item.about.note)) if sentence]
