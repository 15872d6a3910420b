"""One of PARATEC's lists, of reservoirs or of units, into a single submission."""

import re
from contextlib import suppress
from datetime import date
from pathlib import Path

from compliance.core.notes import Notes
from compliance.core.text import read_bytes
from compliance.formats.imported import Imported, located
from compliance.formats.xm import reservoirs, units
from compliance.formats.xm.entries import MAX_BYTES, read_entries
from compliance.formats.xm.records import blocks_of
from compliance.language import tr


def import_paratec(source: Path) -> Imported:
    entries, notes = read_entries(read_bytes(source, limit_bytes=MAX_BYTES), source.name), Notes()
    notes.add(tr("PARATEC lists figures without their evidence. Expect few rules to be evaluated."))
    dated = _date_in(source.name)
    notes.add(
        tr("declared_on is the date in the file's name.")
        if dated
        else tr("The source gives no date, so declared_on is today.")
    )
    day = dated or date.today()
    if units.are_units(entries):
        blocks, carried = blocks_of(units.read_units(entries, day, notes), []), units.CARRIED
    else:
        blocks, carried = blocks_of([], reservoirs.read_reservoirs(entries, notes)), reservoirs.CARRIED
    if rest := sorted({key for entry in entries for key in entry.values} - carried):
        notes.add(tr("Left out, as a submission has no place for them: {keys}.", keys=", ".join(rest)[:1000]))
    heading = {"format": 1, "agent": {"name": "PARATEC (XM)"}, "declared_on": day}
    return Imported(located(source.name, heading | blocks), notes.texts())


def _date_in(name: str) -> date | None:
    with suppress(ValueError):
        if match := re.search(r"(?<!\d)(20\d\d)[-_]?(\d\d)[-_]?(\d\d)(?!\d)", name):
            return date(*map(int, match.groups()))
    return None
