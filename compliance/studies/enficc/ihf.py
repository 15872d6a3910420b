"""The historical index of forced outages (IHF) of Anexo 3 §3.4.1."""

from compliance.model.plant import Availability


def ihf_pct(availability: Availability | None) -> float | None:
    """(forced + derated) ÷ (forced + operating), as a percentage.

    None if there are no hours, or if `derated_h` is missing: taking it for zero would favour the agent.
    """
    hours = availability or Availability()
    if hours.operating_h is None or hours.forced_outage_h is None or hours.derated_h is None:
        return None
    exposed_h = hours.forced_outage_h + hours.operating_h
    return 100 * (hours.forced_outage_h + hours.derated_h) / exposed_h if exposed_h else None
