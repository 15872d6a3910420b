"""PARATEC's list of hydro generating units, gathered into their plants."""

from datetime import date

from pydantic import TypeAdapter, ValidationError

from compliance.core.notes import Notes
from compliance.formats.imported import Ids, located
from compliance.formats.xm.entries import XmEntry
from compliance.formats.xm.records import XmResource, is_in_operation, name_key
from compliance.language import tr
from compliance.model.values import Day
from compliance.problems import InputError

CARRIED = {"elementName", "hydraulicPlant", "maxOperatingP", "fpoDate", "elementStateName"}
_DAY: TypeAdapter[date] = TypeAdapter(Day)


def are_units(entries: list[XmEntry]) -> bool:
    return any("hydraulicPlant" in entry.values and "elementName" in entry.values for entry in entries)


def read_units(entries: list[XmEntry], on: date, notes: Notes) -> list[XmResource]:
    """Each plant with its units in operation on that day. Their sum is no declared capacity."""
    plants: dict[tuple[str, str], XmResource] = {}
    ids = Ids()
    seen: set[tuple[str, ...]] = set()
    for entry in entries:
        name, plant, agent = map(entry.text, ("elementName", "hydraulicPlant", "operatorCompanyName"))
        key = name_key(plant), name_key(agent)
        if not name or (*key, name_key(name)) in seen:
            entry.report("elementName", tr("The name is missing or repeated. Give each entry its own."))
        seen.add((*key, name_key(name)))
        since, capacity_mw = _first_day(entry), entry.figure("maxOperatingP")
        if not plant:
            notes.add(tr("Not placed: the unit names no plant."), name, in_full=True)
        elif not is_in_operation(entry.text("elementStateName")) or (since and since > on):
            notes.add(tr("Left out: the unit is not in operation on {day}.", day=on), name, in_full=True)
        else:
            resource = plants.setdefault(key, XmResource(plant, entry.place, agent=agent))
            resource.since = min(filter(None, (resource.since, since)), default=None)
            unit = {"id": ids.new(name), "net_capacity_mw": capacity_mw or None}
            resource.units.append(located(entry.place, unit))
    if entries[0].problems:
        raise InputError(entries[0].problems)
    return list(plants.values())


def _first_day(entry: XmEntry) -> date | None:
    text = entry.text("fpoDate").partition("T")[0]
    if not entry.has("fpoDate") or text == str(date.min):  # how the server writes a blank date
        return None
    try:
        return _DAY.validate_python(text)
    except ValidationError as error:
        entry.report("fpoDate", str(error.errors()[0]["ctx"]["error"]))
        return None
