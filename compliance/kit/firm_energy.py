"""Firm energy (ENFICC) and the IHF under CREG 071 de 2006, as we read it. See docs/en/enficc.md."""

from typing import TYPE_CHECKING

from compliance.model import Submission
from compliance.studies.enficc.ihf import ihf_pct

if TYPE_CHECKING:
    from compliance.studies.enficc.result import Enficc

__all__ = ["enficc", "ihf_pct"]


def enficc(submission: Submission, plant_id: str) -> "Enficc":
    """A plant's `base_kwh_per_day`, and its `years`: kWh a day by the year of each May.

    It needs the figures of the plant and of what decides its inflow, and raises `InputError` for all that
    are missing.
    """
    from compliance.studies.enficc.cascade import enficc_of  # only a check that needs it loads it

    return enficc_of(submission, [plant_id])[plant_id]
