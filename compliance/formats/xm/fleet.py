"""XM's public files into a submission for each agent. Nothing is linked that the files do not link."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from compliance.core.notes import Notes
from compliance.core.sheets import is_workbook
from compliance.core.text import decode, read_bytes
from compliance.formats.imported import Ids, Imported, located
from compliance.formats.xm.entries import XmEntry, read_entries
from compliance.formats.xm.listings import XmListing, read_listings
from compliance.formats.xm.records import XmReservoir, XmResource, blocks_of, name_key
from compliance.formats.xm.reservoirs import read_reservoirs
from compliance.formats.xm.resources import resources_on
from compliance.formats.xm.units import are_units, read_units
from compliance.language import fold, tr
from compliance.problems import InputError, Problem


@dataclass
class ImportedFleet:
    submissions: dict[str, Imported]  # by the name of each one's folder
    notes: list[str]


@dataclass
class _Sources:
    listings: list[XmListing] = field(default_factory=list)
    reservoirs: list[XmEntry] = field(default_factory=list)
    units: list[XmEntry] = field(default_factory=list)


@dataclass
class _Agent:
    name: str
    resources: list[XmResource] = field(default_factory=list)
    storages: list[XmReservoir] = field(default_factory=list)


def import_fleet(paths: Sequence[Path], day: date) -> ImportedFleet:
    sources, notes = _recognised(paths), Notes()
    notes.add(tr("XM's files hold declared figures and no evidence. Expect few rules to be evaluated."))
    resources = resources_on(day, sources.listings, notes)
    if sources.units:
        plants = read_units(sources.units, day, notes)
        resources = _with_units(resources, plants, notes) if sources.listings else plants
    agents = _agents(resources, notes)
    if sources.reservoirs:
        has_list = any(not listing.is_daily for listing in sources.listings)
        _add_reservoirs(agents, read_reservoirs(sources.reservoirs, notes), has_list, notes)
    if not agents:
        message = tr(
            "These files have no hydro plant or reservoir on {day}. Check --on and the files.", day=day
        )
        raise InputError.at(", ".join(path.name for path in paths), message)
    folders, texts = Ids(), notes.texts()
    return ImportedFleet(
        {
            folders.new(agents[key].name): _submission(agents[key], agents, day, texts)
            for key in sorted(agents)
        },
        texts,
    )


def _recognised(paths: Sequence[Path]) -> _Sources:
    sources, problems, seen = _Sources(), list[Problem](), set[bytes]()
    for path in sorted(paths, key=lambda path: path.name):
        try:
            if (content := read_bytes(path)) not in seen:
                seen.add(content)
                _add_file(sources, content, path.name)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return sources


def _add_file(sources: _Sources, content: bytes, name: str) -> None:
    if is_workbook(content) or not re.match(r"\s*[{[]", decode(content, name)[0]):
        if listings := read_listings(content, name):
            sources.listings += listings
            return
    else:
        entries = read_entries(content, name)
        if (is_units := are_units(entries)) or any("reservoir" in entry.values for entry in entries):
            if kept := sources.units if is_units else sources.reservoirs:
                message = tr(
                    "Another file has this list of PARATEC's ({place}). Give one.", place=kept[0].place
                )
                raise InputError.at(name, message)
            kept += entries
            return
    message = tr(
        "This is not XM's list of resources, a workbook of declared capacity, or PARATEC's reservoirs or "
        "hydro units. Leave it out; metering goes to audit --metering."
    )
    raise InputError.at(name, message)


def _with_units(resources: list[XmResource], plants: list[XmResource], notes: Notes) -> list[XmResource]:
    """Gives each resource the units of the PARATEC plant that has its name.

    Where several have that name, the agent must match too.
    """
    for plant in plants:
        named = [resource for resource in resources if name_key(resource.name) == name_key(plant.name)]
        own = [resource for resource in named if name_key(resource.agent) == name_key(plant.agent)]
        has_namesake = sum(name_key(other.name) == name_key(plant.name) for other in plants) > 1
        if len(found := own or ([] if has_namesake else named)) != 1:
            remark = tr(
                "Not placed: the units of a plant that is not one resource in operation by that name."
            )
            notes.add(remark, plant.name, in_full=True)
            continue
        found[0].units = plant.units
        if not own and found[0].agent:
            remark = tr("Its units were joined by the plant's name, though PARATEC names another operator.")
            notes.add(remark, plant.name, in_full=True)
    return resources


def _agents(resources: list[XmResource], notes: Notes) -> dict[str, _Agent]:
    """The workbooks know an agent by its code alone. The list names it, if all that code's plants agree."""
    names: dict[str, dict[str, str]] = {}
    for resource in resources:
        if resource.agent and resource.agent_code:
            names.setdefault(resource.agent_code, {})[name_key(resource.agent)] = resource.agent
    agents: dict[str, _Agent] = {}
    for resource in resources:
        known = list(names.get(resource.agent_code, {}).values())
        if name := resource.agent or (known[0] if len(known) == 1 else resource.agent_code):
            agents.setdefault(name_key(name), _Agent(name)).resources.append(resource)
            if name == resource.agent_code:
                notes.add(tr("The capacity workbooks give no agent's name, so its code stands for it."), name)
        else:
            notes.add(tr("Not placed: it names no agent."), resource.name, in_full=True)
    return agents


def _add_reservoirs(
    agents: dict[str, _Agent], storages: list[XmReservoir], has_list: bool, notes: Notes
) -> None:
    """Gives each reservoir to the agent that operates it.

    Without the list of resources nothing says who is an agent, so every operator is taken for one.
    """
    notes.add(tr("No plant is linked to a reservoir: the plant that PARATEC gives for one is often wrong."))
    by_name = {fold(storage.name): storage for storage in storages}
    for storage in storages:
        key = name_key(storage.operator)
        if not key:
            notes.add(tr("Not placed: it names no agent."), storage.name, in_full=True)
        elif has_list and key not in agents:
            remark = tr("Not placed: the reservoir's operator has no hydro plant in the list of resources.")
            notes.add(remark, f"{storage.name} ({storage.operator})", in_full=True)
        elif _operators(storage, by_name) != {key}:
            notes.add(
                tr("Not placed: the aggregate holds another operator's reservoir."),
                storage.name,
                in_full=True,
            )
        else:
            agents.setdefault(key, _Agent(storage.operator)).storages.append(storage)


def _operators(storage: XmReservoir, by_name: dict[str, XmReservoir]) -> set[str]:
    """Its own, and those of its members at any depth."""
    names = [fold(storage.name)]
    for name in names:
        names += {fold(member) for member in by_name[name].members}.difference(names)
    return {name_key(by_name[name].operator) for name in names}


def _submission(agent: _Agent, agents: dict[str, _Agent], day: date, notes: list[str]) -> Imported:
    codes = {resource.agent_code for resource in agent.resources} - {""}
    theirs = {each.agent_code for other in agents.values() if other is not agent for each in other.resources}
    code = codes.pop() if len(codes) == 1 and not codes & theirs else None
    place = (agent.resources or agent.storages)[0].place
    heading = {"format": 1, "agent": located(place, {"name": agent.name, "code": code}), "declared_on": day}
    return Imported(located(place, heading | blocks_of(agent.resources, agent.storages)), notes)
