"""Which intakes must stay submerged, and whether their flows are those of the plants that they feed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from compliance import Case, Plant, Reservoir, tr
from compliance.kit import Intake, intakes, listed, members_of

from ._plants import overload


def in_force(reservoir: Reservoir, case: Case) -> Reservoir:
    """The reservoir without the claims on its intakes that an auditor rejected."""
    found = [
        intake
        if _is_for_other_uses(intake, reservoir, case)
        else intake.model_copy(update={"for_generation": True})
        for intake in case.need(lambda: reservoir.intakes)
    ]
    towers = intakes.towers_of([intake for intake in found if intake.for_generation]).values()
    apart = {port.id for ports in towers if not _is_one_tower(ports, reservoir, case) for port in ports}
    found = [intake.model_copy(update={"tower": None}) if intake.id in apart else intake for intake in found]
    return reservoir.model_copy(update={"intakes": tuple(found)})


def basis(reservoir: Reservoir, case: Case) -> object:
    """What a ruling on its intakes rests on: they, the plants' flows, and the lowest levels declared."""
    reservoir = case.submission.get(Reservoir, reservoir.id)  # whatever other rulings made of it
    plants = intakes.plants_fed(reservoir, case.submission)
    levels_m = (reservoir.declared.min_physical_level_m, reservoir.declared.min_technical_level_m)
    return reservoir.intakes, levels_m, [(plant.units, intakes.full_load_flows(plant)) for plant in plants]


def _is_for_other_uses(intake: Intake, reservoir: Reservoir, case: Case) -> bool:
    if intake.for_generation:
        return False
    doubt = ""
    if intake.plant:
        doubt = tr("{id} is said not to serve generation, yet names a plant.", id=intake.id)
    elif not any(other.for_generation for other in reservoir.intakes):
        doubt = tr("No intake is left for generation.")
    return case.claim(
        "not_for_generation",
        tr("The agent states that {id} does not serve generation, so it may be uncovered.", id=intake.id),
        facts=basis(reservoir, case),
        doubt=doubt,
        remedy=tr("Correct for_generation, or have an auditor rule on it."),
        item=intake.id,
        at=intake.where("for_generation"),
    )


def _is_one_tower(ports: Sequence[Intake], reservoir: Reservoir, case: Case) -> bool:
    served = {
        (port.plant, frozenset(unit.id for unit in intakes.units_served(port, case.submission)))
        for port in ports
        if port.plant
    }
    ids = listed(port.id for port in ports)
    return case.claim(
        "tower",
        tr("The agent states that {ids} are ports of one tower, so only the lowest was checked.", ids=ids),
        facts=basis(reservoir, case),
        doubt=tr("The ports {ids} do not serve the same units.", ids=ids) if len(served) > 1 else "",
        remedy=tr("Give the ports of one tower the same plant and units, or remove tower."),
        item=ports[0].tower or "",
        at=ports[0].where("tower"),
    )


@dataclass
class Shortfall:
    """How the intakes' flows fall short of what the plants draw at full load."""

    flows_m3s: dict[str, float] = field(default_factory=dict)  # what these intakes would have to pass
    unserved: list[str] = field(default_factory=list)  # plants that no intake can be serving
    unknown: list[str] = field(default_factory=list)  # plants whose flow, or whose intakes', is not given


def shortfall(reservoir: Reservoir, case: Case) -> Shortfall:
    """An intake that names no plant may serve any, and so may the design flow that another has to spare."""
    submission, found = case.submission, Shortfall()
    own = intakes.governing_intakes(reservoir, submission)
    plants = intakes.plants_fed(reservoir, submission)
    sources = [source for plant in plants if (source := submission.find(Reservoir, plant.draws_from))]
    siblings = {id for source in sources for id in members_of(source, submission)}
    every = own + [
        intake
        for other in submission.reservoirs
        if other.id != reservoir.id
        for intake in intakes.governing_intakes(other, submission)
        if intake.plant or other.id in siblings
    ]

    def passing_m3s(some: Sequence[Intake]) -> float:
        return sum(intakes.flow_of(intake, submission) or 0 for intake in some)

    free = [intake for intake in every if not intake.plant]
    strained, orphans, spare_m3s, named_m3s, unnamed_m3s = list(free), [], 0.0, 0.0, 0.0
    for plant in plants:
        named = [intake for intake in every if intake.plant == plant.id]
        drawn_m3s = _drawn_m3s(plant)
        if not drawn_m3s or not all(intakes.flow_of(intake, submission) for intake in named or free):
            (found.unknown if named or free else found.unserved).append(plant.id)
        elif not named:
            orphans.append(plant.id)
            unnamed_m3s += drawn_m3s
        elif drawn_m3s > passing_m3s(named) * overload(case):
            strained += named
            named_m3s += drawn_m3s
        else:
            spare_m3s += (
                max(0, passing_m3s(named) - drawn_m3s) if all(i.design_flow_m3s for i in named) else 0
            )
    unnamed_m3s = 0 if unnamed_m3s <= spare_m3s * overload(case) else unnamed_m3s - spare_m3s
    if unnamed_m3s and not free:
        found.unserved += orphans
    elif named_m3s + unnamed_m3s > passing_m3s(strained) * overload(case):
        ratio = (named_m3s + unnamed_m3s) / passing_m3s(strained)
        found.flows_m3s = {i.id: ratio * passing_m3s([i]) for i in own if i in strained}
    for intake in own:
        if intake.units and (share_m3s := _share_m3s(intake, every, case)) > passing_m3s([intake]) * overload(
            case
        ):
            found.flows_m3s[intake.id] = max(share_m3s, found.flows_m3s.get(intake.id, 0))
    return found


def _drawn_m3s(plant: Plant) -> float:
    """The most that its figures give. Penstocks may be oversized, where the units and the factor say so."""
    by_units, by_factor = intakes.nameplate_flow(plant), intakes.flow_by_factor(plant)
    return (
        max(by_units, by_factor) if by_units and by_factor else max(intakes.full_load_flows(plant), default=0)
    )


def _share_m3s(intake: Intake, every: Sequence[Intake], case: Case) -> float:
    """The nameplate flows of the units that it lists, each shared among the intakes that serve it."""
    served = [id(unit) for other in every for unit in intakes.units_served(other, case.submission)]
    units = intakes.units_served(intake, case.submission)
    return sum((unit.nameplate_flow_m3s or 0) / served.count(id(unit)) for unit in units)
