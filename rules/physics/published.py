"""Whether a reservoir agrees with the figures that XM publishes for it."""

import pandas as pd

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import Tolerance, Unless


@rule(
    "stored_energy",
    on=Reservoir,
    checks="useful_energy_gwh",
    unless=(
        Unless("Its cascade's factor is zero.", lambda asset, _: asset.conversion_factor_gwh_per_hm3 == 0),
        Unless(
            "It gives no useful energy, nor a factor for it.",
            lambda asset, _: (
                asset.declared.useful_energy_gwh is None and not asset.conversion_factor_gwh_per_hm3
            ),
        ),
    ),
)
def stored_energy(reservoir: Reservoir, case: Case) -> Outcome:
    """Useful energy is the useful volume times the cascade's factor, to within {energy_pct} %.

        E = VU · F

    E is in GWh, the useful volume VU in hm³ and the factor F in GWh/hm³, as XM's PARATEC gives all three.
    """
    useful_hm3 = case.need(lambda: reservoir.declared.useful_volume_hm3)
    energy_gwh = useful_hm3 * case.need(lambda: reservoir.conversion_factor_gwh_per_hm3)
    within = Tolerance(0.005, case.parameters["energy_pct"])  # PARATEC gives two decimals
    outcome = case.equals(energy_gwh, tr("the useful volume times the factor"), within)
    if outcome.status == "pass":
        return outcome
    return case.warns(outcome.message, tr("Correct whichever of the three figures is wrong."))


@rule(
    "daily_volumes",
    on=Reservoir,
    checks="min_technical_volume_hm3",
    reading="XM's daily total volume leaves out the dead volume, so the total less the useful volume is the "
    "minimum technical volume. We skip days with no useful volume, when the reservoir may be below that "
    "minimum.",
    unless=Unless(
        "No daily total volumes were given.",
        lambda asset, _: asset.daily_volumes is None or "total_volume_hm3" not in asset.daily_volumes.frame,
    ),
)
def daily_volumes(reservoir: Reservoir, case: Case) -> Outcome:
    """On the last day up to the declaration, total less useful volume is the minimum technical volume."""
    table = case.need(lambda: reservoir.daily_volumes).data
    days = table.frame.dropna(subset="total_volume_hm3")
    days = days[(days["date"] <= pd.Timestamp(case.submission.declared_on)) & (days["useful_volume_hm3"] > 0)]
    if not len(days):
        case.not_evaluated(
            tr("No day up to the declaration has both a useful and a total volume."),
            tr("Give the daily volumes up to the declaration."),
        )
    last, place = days.iloc[-1], table.where(int(days.index[-1]))
    total_hm3 = case.step(tr("Total volume that day"), float(last["total_volume_hm3"]), "hm3", place)
    useful_hm3 = case.step(tr("Useful volume that day"), float(last["useful_volume_hm3"]), "hm3", place)
    what = tr("the total less the useful volume of {day}", day=last["date"].date())
    return case.equals(total_hm3 - useful_hm3, what, case.tolerances.volume)
