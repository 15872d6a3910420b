"""What the meter says of the hours behind the IHF, and of the firm energy."""

import pandas as pd

from compliance import Case, Chain, Outcome, Plant, rule, tr
from compliance.kit import Unless, plants_of, quantity

AVAILABILITY_MONTHS = 36  # the span of a plant's `availability`


@rule(
    "operating_hours",
    on=Plant,
    reading="A unit may be on line in an hour with no energy, so we rule out only the whole days that the "
    "meter lists with none. We multiply the other hours by the number of units, since each may count its "
    "own. The declared hours may be up to {meter_margin_pct} % more.",
    unless=Unless(
        "It gives no hours in operation.",
        lambda plant, _: not (plant.availability and plant.availability.operating_h),
    ),
)
def operating_hours(plant: Plant, case: Case) -> Outcome:
    """The hours in operation, which lower the IHF, leave out the days on which the meter shows no energy."""
    chain = case.submission.chain_of(plant)
    energy_kwh = _past_kwh(chain if chain and chain.metering else plant, case)
    end = pd.Timestamp(case.submission.declared_on)
    start = end - pd.DateOffset(months=AVAILABILITY_MONTHS)
    if not (idle_days := int((_daily_kwh(energy_kwh[start:]) <= 0).sum())):
        case.not_applicable(tr("The meter lists no idle day in those months."))
    case.step(tr("Metered days with no energy"), idle_days)
    most_h = 24 * ((end - start).days - idle_days) * max(1, len(plant.units))
    case.step(tr("Most hours that it can have operated"), most_h, "h")
    operating_h = case.need(lambda: plant.availability.operating_h)  # type: ignore[union-attr]
    if operating_h <= most_h * (1 + case.parameters["meter_margin_pct"] / 100):
        return case.passes(tr("The meter leaves room for those hours."))
    return case.warns(
        tr(
            "It gives {hours} hours in operation, but the meter's {idle} idle days leave only {most}.",
            hours=operating_h,
            idle=idle_days,
            most=most_h,
        ),
        tr("Count only the hours in which it generated. More hours lower the IHF."),
        at=plant.where("availability"),
    )


@rule(
    "metered_energy",
    on=(Plant, Chain),
    checks="enficc_kwh_per_day",
    reading="Firm energy is that of the driest year, so a plant's mean daily generation should reach it. We "
    "compare them only if the meter has {least_metered_days} complete days outside the declared outages. "
    "The ENFICC may be up to {meter_margin_pct} % above that mean.",
    unless=Unless("It declares no ENFICC.", lambda asset, _: asset.declared.enficc_kwh_per_day is None),
)
def metered_energy(asset: Plant | Chain, case: Case) -> Outcome:
    """The declared ENFICC is not above the mean daily energy that the meter shows."""
    hourly_kwh = _past_kwh(asset, case)
    if (hourly_kwh > 0).resample("D").sum().max() == 1:
        case.not_applicable(tr("The meter gives one hour a day, so it shows peaks and not daily energy."))
    daily_kwh = _daily_kwh(hourly_kwh)
    for owner in (asset, *plants_of(asset, case.submission)):
        for outage in owner.outages:
            daily_kwh = daily_kwh.drop(pd.date_range(outage.start, outage.end), errors="ignore")
    if case.step(tr("Whole days metered"), len(daily_kwh)) < case.parameters["least_metered_days"]:
        case.not_applicable(tr("The meter has too few whole days to say."))
    case.computed = mean_kwh = case.step(tr("Mean metered energy"), float(round(daily_kwh.mean())), case.unit)
    if case.declared() <= mean_kwh * (1 + case.parameters["meter_margin_pct"] / 100):
        return case.passes(tr("The plant has given that much on an average day."))
    return case.warns(
        tr("On an average day the meter shows only {energy}.", energy=quantity(mean_kwh, case.unit)),
        tr("Check the flows and the conversion factor, or explain why the plant generated so little."),
    )


def _daily_kwh(hourly_kwh: "pd.Series[float]") -> "pd.Series[float]":
    """Of the days that have all their hours."""
    return hourly_kwh.resample("D").sum(min_count=24).dropna()


def _past_kwh(asset: Plant | Chain, case: Case) -> "pd.Series[float]":
    """Each hour's energy, up to the declaration."""
    if asset.metering is None or not len(asset.metering.frame):
        case.not_applicable(tr("It has no metering of its own."))
    energy_kwh = asset.metering.frame.set_index("timestamp")["energy_kwh"]
    return energy_kwh[: pd.Timestamp(case.submission.declared_on)]
