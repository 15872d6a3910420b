"""A declared intake as the opening that the submergence formulas take. Rules and pictures share it."""

from compliance.hydraulics.submergence import Opening, circle_area_m2
from compliance.model import Intake, Plant, Submission
from compliance.model.plant import Unit


def units_served(intake: Intake, submission: Submission) -> list[Unit]:
    """The units that it lists, or all of its plant's."""
    plant = submission.find(Plant, intake.plant)
    return [unit for unit in (plant.units if plant else ()) if not intake.units or unit.id in intake.units]


def flow_of(intake: Intake, submission: Submission) -> float | None:
    """The design flow in m³/s; failing that, the nameplate flows of its units, if all are known."""
    flows_m3s = [unit.nameplate_flow_m3s for unit in units_served(intake, submission)]
    return intake.design_flow_m3s or (sum(filter(None, flows_m3s)) if flows_m3s and all(flows_m3s) else None)


def opening_of(intake: Intake, submission: Submission) -> Opening | None:
    """None where its size or its flow is unknown."""
    if intake.diameter_m:
        depth_m, area_m2 = intake.diameter_m, circle_area_m2(intake.diameter_m)
    elif intake.height_m and intake.width_m:
        depth_m, area_m2 = intake.height_m, intake.height_m * intake.width_m
    else:
        return None
    flow_m3s = flow_of(intake, submission)
    if flow_m3s is None:
        return None
    return Opening(intake.invert_level_m, depth_m, area_m2, flow_m3s, intake.orientation == "vertical")
