"""What XM verifies as one: a plant, or a chain, whose figure at any PSS is the sum of its plants'."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from compliance.model import Chain, Submission
from compliance.studies.enficc.cascade import enficc_of
from compliance.studies.enficc.minor import MinorEnficc
from compliance.studies.enficc.result import Enficc, whole_kwh


@dataclass(frozen=True)
class Resource:
    plants: tuple[Enficc | MinorEnficc, ...]

    @property
    def base_kwh_per_day(self) -> int:
        return sum(plant.base_kwh_per_day for plant in self.plants)

    @property
    def rests_on_flows(self) -> bool:
        return any(self._balanced())

    def pss_kwh_per_day(self, pss_pct: float) -> int:
        return sum(plant.pss_kwh_per_day(pss_pct) for plant in self.plants)

    def pss_pct_of(self, kwh_per_day: float) -> int:
        """The highest whole PSS that gives this much, or 0."""
        return next((pct for pct in range(100, 0, -1) if self.pss_kwh_per_day(pct) >= kwh_per_day), 0)

    def additional_kwh_per_day(self, firm_kwh_per_day: float) -> dict[str, int]:
        """Art. 42: what each month turbines above this figure, in the year whose ENFICC is nearest to it.

        In a chain each plant takes its own year at one PSS, and the months bear the last plant's year.
        """
        if not (plants := list(self._balanced())):
            return {}
        pss_pct = min(self._ranks_pct(), key=lambda pct: abs(self.pss_kwh_per_day(pct) - firm_kwh_per_day))
        years = [plant.generated_kwh_per_day(plant.year_at(pss_pct)) for plant in plants]
        minor_kwh = self.base_kwh_per_day - sum(plant.base_kwh_per_day for plant in plants)
        months_kwh = map(sum, zip(*(year.values() for year in years), strict=True))
        return {
            month: max(whole_kwh(kwh + minor_kwh - firm_kwh_per_day), 0)
            for month, kwh in zip(years[-1], months_kwh, strict=True)
        }

    def _balanced(self) -> Iterator[Enficc]:
        return (plant for plant in self.plants if isinstance(plant, Enficc))

    def _ranks_pct(self) -> list[float]:
        """The PSS of each year of each plant, from the driest."""
        counts = {len(plant.years) for plant in self._balanced()}
        return sorted({100 * rank / (count - 1) for count in counts for rank in range(count)}, reverse=True)


def resource_of(submission: Submission, id: str, without: Collection[str] = ()) -> Resource:
    """Of a plant or a chain, as if what the agent promises of the assets `without` were false.

    Such a conduit or pump carries nothing, and such a plant has the default availability.
    It raises `InputError` with all that is missing.
    """
    plants = [plant.id for plant in submission.plants if plant.id in without]
    for plant in plants:
        submission = submission.declaring(plant, {"availability_pct": None})
    chain = submission.find(Chain, id)
    found = enficc_of(submission, chain.plants if chain else [id], without=set(without) - set(plants))
    return Resource(tuple(found.values()))
