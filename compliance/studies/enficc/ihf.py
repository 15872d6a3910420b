"""The historical index of forced outages (IHF) of Anexo 3 §3.4.1."""

from compliance.model.plant import Availability


def ihf_pct(availability: Availability | None) -> float | None:
    """(forced + derated) ÷ (forced + operating), as a percentage.

    None if there are no hours, or if `derated_h` is missing: taking it for zero would favour the agent.
    """
    if availability is None or availability.derated_h is None:
        return None
    exposed_h = availability.forced_outage_h + availability.operating_h
    return 100 * (availability.forced_outage_h + availability.derated_h) / exposed_h if exposed_h else None
