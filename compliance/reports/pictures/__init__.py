"""The pictures that the report draws from the submission itself. Each is left out if it lacks its data."""

from compliance.model import Reservoir, Submission
from compliance.reports.drawing import Picture
from compliance.reports.pictures.guide_curves import draw_guide_curves
from compliance.reports.pictures.intake import draw_intake
from compliance.reports.pictures.survey import draw_survey


def pictures_of(asset_id: str, submission: Submission) -> list[Picture]:
    reservoir = submission.find(Reservoir, asset_id)
    if reservoir is None:
        return []
    drawn = (draw_survey(reservoir), draw_intake(reservoir, submission), draw_guide_curves(reservoir))
    return [picture for picture in drawn if picture]
