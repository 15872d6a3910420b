"""The historical index of forced outages (IHF) of Anexo 3 §3.4.1."""

from datetime import date

from compliance.model.plant import Availability, Plant

# The table of §3.4.1, for a hydro plant.
FIRST_YEAR_IHF_PCT = 15.0
SECOND_YEAR_IHF_PCT = 10.0  # or its own, if that is less


def ihf_pct(availability: Availability | None) -> float | None:
    """IHF = 100 × (HI + HD) ÷ (HI + HO), in %.

    HI  `forced_outage_h`: the hours of forced outage
    HD  `derated_h`: the equivalent hours lost to deratings
    HO  `operating_h`: the hours in operation

    Anexo 3 §3.4.1 of Resolución CREG 071 defines it; we have the formula from a secondary source.
    None if there are no hours, or if `derated_h` is missing: taking it for zero would favour the agent.

    >>> ihf_pct(Availability(operating_h=900, forced_outage_h=100, derated_h=50))
    15.0
    """
    hours = availability or Availability()
    if hours.operating_h is None or hours.forced_outage_h is None or hours.derated_h is None:
        return None
    exposed_h = hours.forced_outage_h + hours.operating_h
    return 100 * (hours.forced_outage_h + hours.derated_h) / exposed_h if exposed_h else None


def years_in_operation(plant: Plant, day: date) -> int | None:
    """Whole years, by the calendar. Negative before it starts, and None with no date."""
    if (since := plant.in_operation_since) is None:
        return None
    before_the_anniversary = (day.month, day.day) < (since.month, since.day)
    return day.year - since.year - int(before_the_anniversary)


def ihf_by_age_pct(plant: Plant, day: date) -> float | None:
    """The IHF that §3.4.1 gives: the table's in a plant's first two years, and then its own."""
    years, own_pct = years_in_operation(plant, day), ihf_pct(plant.availability)
    if years is None or years >= 2:
        return own_pct
    if years < 1:
        return FIRST_YEAR_IHF_PCT
    return SECOND_YEAR_IHF_PCT if own_pct is None else min(own_pct, SECOND_YEAR_IHF_PCT)
