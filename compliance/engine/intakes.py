"""A declared intake as the opening that the submergence formulas take. Rules and pictures share it."""

from collections.abc import Iterable, Sequence

from compliance.hydraulics.submergence import Opening, circle_area_m2
from compliance.language import fold
from compliance.model import Intake, Plant, Reservoir, Submission
from compliance.model.links import members_of
from compliance.model.plant import Unit


def towers_of(intakes: Sequence[Intake]) -> dict[str, list[Intake]]:
    """Each tower's ports, the lowest first."""
    towers: dict[str, list[Intake]] = {}
    for intake in sorted(intakes, key=lambda intake: intake.invert_level_m):
        if intake.tower:
            towers.setdefault(fold(intake.tower), []).append(intake)
    return towers


def governing_intakes(reservoir: Reservoir, submission: Submission) -> list[Intake]:
    """Those that must stay submerged: the intakes for generation, with each tower as its lowest port."""
    intakes = [intake for intake in reservoir.intakes if intake.for_generation]
    towers = [_lowest_port(ports, submission) for ports in towers_of(intakes).values()]
    return [intake for intake in intakes if not intake.tower] + towers


def _lowest_port(ports: Sequence[Intake], submission: Submission) -> Intake:
    """It takes the whole flow: the most of any port, and at least that of all the units that they serve."""
    units = {id(unit): unit for port in ports for unit in units_served(port, submission)}
    flows_m3s = [port.design_flow_m3s or 0 for port in ports]
    flows_m3s.append(_whole_flow_m3s(units.values()) or 0)
    named = next((port for port in ports if port.plant), ports[0])
    lowest = min(ports, key=lambda port: (port.invert_level_m, _area_m2(port)))
    if lowest.method == "own_study" and lowest.design_flow_m3s:  # a study holds for its own flow alone
        flows_m3s = [lowest.design_flow_m3s]
    whole = {"design_flow_m3s": max(flows_m3s) or None, "plant": named.plant, "units": named.units}
    return lowest.model_copy(update=whole)


def plants_fed(reservoir: Reservoir, submission: Submission) -> list[Plant]:
    """Those that draw from it or from an aggregate that holds it, and those that its intakes name."""
    wholes = [each.id for each in submission.reservoirs if reservoir.id in members_of(each, submission)]
    named = {intake.plant for intake in reservoir.intakes}
    return [p for p in submission.plants if p.draws_from in (reservoir.id, *wholes) or p.id in named]


def nameplate_flow(plant: Plant) -> float | None:
    """The sum of its units' flows in m³/s, if all are given."""
    return _whole_flow_m3s(plant.units)


def _whole_flow_m3s(units: Iterable[Unit]) -> float | None:
    flows_m3s = [unit.nameplate_flow_m3s for unit in units]
    return sum(filter(None, flows_m3s)) if flows_m3s and all(flows_m3s) else None


def flow_by_factor(plant: Plant) -> float | None:
    """The declared capacity over the conversion factor, in m³/s."""
    capacity_mw, factor = plant.declared.net_capacity_mw, plant.conversion_factor_mw_per_m3s
    return capacity_mw / factor if capacity_mw and factor else None


def full_load_flows(plant: Plant) -> list[float]:
    """Each figure in m³/s that says what it draws at full load."""
    arc_m3s = plant.declared.generation_arc_m3s or sum(plant.penstock_flows_m3s or ())
    return [flow for flow in (nameplate_flow(plant), flow_by_factor(plant), arc_m3s) if flow and flow > 0]


def units_served(intake: Intake, submission: Submission) -> list[Unit]:
    """The units that it lists, or all of its plant's."""
    plant = submission.find(Plant, intake.plant)
    return [unit for unit in (plant.units if plant else ()) if not intake.units or unit.id in intake.units]


def flow_of(intake: Intake, submission: Submission) -> float | None:
    """The design flow in m³/s; failing that, the nameplate flows of its units, if all are known."""
    return intake.design_flow_m3s or _whole_flow_m3s(units_served(intake, submission))


def opening_of(intake: Intake, submission: Submission) -> Opening | None:
    """None where its size or its flow is unknown."""
    depth_m, flow_m3s = intake.diameter_m or intake.height_m, flow_of(intake, submission)
    if not (depth_m and flow_m3s and (area_m2 := _area_m2(intake))):
        return None
    return Opening(intake.invert_level_m, depth_m, area_m2, flow_m3s, intake.orientation == "vertical")


def _area_m2(intake: Intake) -> float:
    return circle_area_m2(intake.diameter_m or 0) or (intake.height_m or 0) * (intake.width_m or 0)
