"""The ENFICC of a plant that is not centrally dispatched (Anexo 3 §3.3)."""

from dataclasses import dataclass

from compliance.model import Plant
from compliance.problems import InputError
from compliance.simulator.assets import declared
from compliance.studies.enficc.nodes import lacking
from compliance.studies.enficc.result import KWH_PER_MW_DAY, whole_kwh

DEFAULT_AVAILABILITY_PCT = 35.0  # §3.3


@dataclass(frozen=True)
class MinorEnficc:
    """One figure, whatever the flows. It stands for a single year, so that every PSS gives it."""

    base_kwh_per_day: int
    year: int  # the declaration's

    @property
    def years(self) -> dict[int, int]:
        return {self.year: self.base_kwh_per_day}

    def pss_kwh_per_day(self, pss_pct: float) -> int:
        return self.base_kwh_per_day


def minor_enficc(plant: Plant, year: int) -> MinorEnficc:
    """ENFICC = 1000 × CEN × δ ÷ 100 × 24, in kWh a day: 9.9 MW at 35 % give 83,160.

    CEN is the net effective capacity in MW, and δ the availability in %. Source: Anexo 3 §3.3.
    """
    if (capacity_mw := declared(plant, "net_capacity_mw")) is None:
        raise InputError([lacking(plant, "declared.net_capacity_mw")])
    if (availability_pct := declared(plant, "availability_pct", 100)) is None:
        availability_pct = DEFAULT_AVAILABILITY_PCT
    return MinorEnficc(whole_kwh(capacity_mw * availability_pct / 100 * KWH_PER_MW_DAY), year)
