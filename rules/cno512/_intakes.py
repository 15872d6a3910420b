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
    doubts = []  # each follows from the claim's facts, so a new one lapses a ruling
    if intake.plant:
        doubts.append(tr("{id} is said not to serve generation, yet names a plant.", id=intake.id))
    if not any(other.for_generation for other in reservoir.intakes):
        doubts.append(tr("No intake is left for generation."))
    return case.claim(
        "not_for_generation",
        tr("The agent states that {id} does not serve generation, so it may be uncovered.", id=intake.id),
        facts=basis(reservoir, case),
        doubt=" ".join(doubts),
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


@dataclass
class _Demands:
    """The plants on a reservoir, sorted by how the intakes that name them meet their flow at full load."""

    covered: list[Plant] = field(default_factory=list)  # their intakes pass enough
    strained: list[Plant] = field(default_factory=list)  # their intakes pass too little
    unnamed: list[Plant] = field(default_factory=list)  # no intake names them
    unknown: list[Plant] = field(default_factory=list)  # their flow, or an intake's, is not given
    unserved: list[Plant] = field(default_factory=list)  # their flow is not given, and no intake is left


def shortfall(reservoir: Reservoir, case: Case) -> Shortfall:
    """What each intake would have to pass for the plants to run at full load.

    An intake that names no plant may serve any, and so may the design flow that another has to spare.

    Say plant A draws 40 m³/s through an intake designed for 50, and plant B, which no intake names, draws 30.
    A's intake has 10 to spare, which leaves 20 for the intakes that name no plant. If those are designed for
    6 and 4, they must pass twice as much: 12 and 8. If there is none, B is unserved.
    """
    own = intakes.governing_intakes(reservoir, case.submission)
    plants = intakes.plants_fed(reservoir, case.submission)
    every = own + _intakes_elsewhere(reservoir, plants, case)
    demands = _sort_plants(plants, every, case)
    found = Shortfall(unserved=_ids(demands.unserved), unknown=_ids(demands.unknown))

    left_m3s = _left_for_free_intakes_m3s(demands, every, case)
    if left_m3s and not _free(every):
        found.unserved += _ids(demands.unnamed)
    else:
        strained = _free(every) + [i for plant in demands.strained for i in _naming(plant, every)]
        needed_m3s = left_m3s + sum(map(_drawn_m3s, demands.strained))
        found.flows_m3s = _scaled_up_m3s(own, strained, needed_m3s, case)

    for id, share_m3s in _short_of_their_units_m3s(own, every, case).items():
        found.flows_m3s[id] = max(share_m3s, found.flows_m3s.get(id, 0))
    return found


def _intakes_elsewhere(reservoir: Reservoir, plants: Sequence[Plant], case: Case) -> list[Intake]:
    """Those of other reservoirs that may feed these plants: by name, or from the same aggregate."""
    submission = case.submission
    sources = [source for plant in plants if (source := submission.find(Reservoir, plant.draws_from))]
    siblings = {id for source in sources for id in members_of(source, submission)}
    return [
        intake
        for other in submission.reservoirs
        if other.id != reservoir.id
        for intake in intakes.governing_intakes(other, submission)
        if intake.plant or other.id in siblings
    ]


def _sort_plants(plants: Sequence[Plant], every: Sequence[Intake], case: Case) -> _Demands:
    demands = _Demands()
    for plant in plants:
        named, drawn_m3s = _naming(plant, every), _drawn_m3s(plant)
        serving = named or _free(every)
        if not drawn_m3s and not serving:
            demands.unserved.append(plant)
        elif not drawn_m3s or not all(intakes.flow_of(intake, case.submission) for intake in serving):
            demands.unknown.append(plant)
        elif not named:
            demands.unnamed.append(plant)
        elif drawn_m3s > _passing_m3s(named, case) * overload(case):
            demands.strained.append(plant)
        else:
            demands.covered.append(plant)
    return demands


def _left_for_free_intakes_m3s(demands: _Demands, every: Sequence[Intake], case: Case) -> float:
    """What the unnamed plants draw, beyond the design flow that other plants' intakes have to spare."""
    spare_m3s = 0.0
    for plant in demands.covered:
        named = _naming(plant, every)
        if all(intake.design_flow_m3s for intake in named):
            spare_m3s += max(0, _passing_m3s(named, case) - _drawn_m3s(plant))
    drawn_m3s = sum(map(_drawn_m3s, demands.unnamed))
    return 0.0 if drawn_m3s <= spare_m3s * overload(case) else drawn_m3s - spare_m3s


def _scaled_up_m3s(
    own: Sequence[Intake], strained: Sequence[Intake], needed_m3s: float, case: Case
) -> dict[str, float]:
    """The flows of this reservoir's strained intakes, raised in proportion until all pass what is needed."""
    passing_m3s = _passing_m3s(strained, case)
    if needed_m3s <= passing_m3s * overload(case):
        return {}
    ratio = needed_m3s / passing_m3s
    return {intake.id: ratio * _passing_m3s([intake], case) for intake in own if intake in strained}


def _short_of_their_units_m3s(own: Sequence[Intake], every: Sequence[Intake], case: Case) -> dict[str, float]:
    """The intakes that pass less than the units that they list, each with those units' flow."""
    return {
        intake.id: share_m3s
        for intake in own
        if intake.units
        and (share_m3s := _share_m3s(intake, every, case)) > _passing_m3s([intake], case) * overload(case)
    }


def _naming(plant: Plant, every: Sequence[Intake]) -> list[Intake]:
    return [intake for intake in every if intake.plant == plant.id]


def _free(every: Sequence[Intake]) -> list[Intake]:
    return [intake for intake in every if not intake.plant]


def _passing_m3s(some: Sequence[Intake], case: Case) -> float:
    return sum(intakes.flow_of(intake, case.submission) or 0 for intake in some)


def _ids(plants: Sequence[Plant]) -> list[str]:
    return [plant.id for plant in plants]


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
