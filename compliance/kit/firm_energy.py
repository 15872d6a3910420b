"""Firm energy (ENFICC) and the IHF under CREG 071 de 2006, as we read it. See docs/en/enficc.md."""

from collections.abc import Collection

from compliance.model import Asset, Submission
from compliance.studies.enficc.cascade import UnfinishedSearch, enficc_of, layout_of
from compliance.studies.enficc.filed import is_future
from compliance.studies.enficc.ihf import SECOND_YEAR_IHF_PCT, ihf_by_age_pct, ihf_pct, years_in_operation
from compliance.studies.enficc.minor import DEFAULT_AVAILABILITY_PCT, MinorEnficc
from compliance.studies.enficc.resource import Resource, resource_of
from compliance.studies.enficc.result import Enficc

__all__ = [
    "DEFAULT_AVAILABILITY_PCT",
    "SECOND_YEAR_IHF_PCT",
    "Resource",
    "UnfinishedSearch",
    "assets_deciding",
    "enficc",
    "ihf_by_age_pct",
    "ihf_pct",
    "is_future",
    "resource",
    "years_in_operation",
]


def enficc(submission: Submission, plant_id: str) -> Enficc | MinorEnficc:
    """A plant's `base_kwh_per_day`, and its `years`: kWh a day by the year of each May.

    It needs the figures of the plant and of what decides its inflow, and raises `InputError` for all that
    are missing. A submission's cascade is worked out once, however often it is asked for.
    """
    return enficc_of(submission, [plant_id])[plant_id]


def resource(submission: Submission, id: str, without: Collection[str] = ()) -> Resource:
    """The same for a plant or a chain: `base_kwh_per_day`, `pss_kwh_per_day(pct)` and `rests_on_flows`.

    Of the assets `without`, a conduit or pump carries nothing, and a plant has the default availability.
    If the solver runs out of work, the `InputError` is an `UnfinishedSearch`, and the figures lie between
    `Resource(error.least)` and `Resource(error.most)`.
    """
    return resource_of(submission, id, without)


def assets_deciding(submission: Submission, plant_ids: Collection[str]) -> list[Asset]:
    """Every asset whose figures may bear on the water balance of these plants, themselves included."""
    return list(layout_of(submission).assets_deciding(plant_ids))
