"""What every honest agent changes each year, and the figures that follow. It may explain a higher ENFICC."""

from compliance import Plant, River
from compliance.kit import Asset, Tolerance, counterpart, firm_energy, intakes, later

from . import _tables
from ._rounds import Difference, Exemption, Rounds


def yearly(rounds: Rounds, asset: Asset, key: str = "") -> list[Difference]:
    """An asset's yearly changes, in the keys that start so."""
    return [each for each in rounds.of(asset) if each.key.startswith(key) and rounds.exemption(each, YEARLY)]


def _has_later_months(difference: Difference) -> bool:
    frames = difference.frames()
    return frames is not None and _tables.is_extended(*frames, difference.rounds.parameters["rounding_pct"])


def _has_more_rows(difference: Difference) -> bool:
    if (frames := difference.frames()) is None:
        return difference.change.change == "added"
    return _tables.is_moved_on(*frames, difference.rounds.parameters["rounding_pct"])


def _is_like(new: float, old: float, difference: Difference) -> bool:
    return Tolerance(percent=difference.rounds.parameters["like_factor_pct"]).allows(new, old)


def _has_newer_like_test(difference: Difference) -> bool:
    old, new = difference.old.factor_test, difference.new.factor_test
    if not (old and new and new.tested_on and new.tested_on <= difference.rounds.new.declared_on):
        return False
    is_newer = old.tested_on is None or new.tested_on > old.tested_on
    return is_newer and _is_like(new.factor_mw_per_m3s, old.factor_mw_per_m3s, difference)


def _curve_follows_test(difference: Difference) -> bool:
    frames, like_pct = difference.frames(), difference.rounds.parameters["like_factor_pct"]
    return frames is not None and _has_newer_like_test(difference) and _tables.is_same(*frames, like_pct)


def _factor_follows_test(difference: Difference) -> bool:
    """It is like last round's, and no further above its test than it was."""
    if not (difference.is_in_both and _has_newer_like_test(difference)):
        return False
    before, after = difference.change.old, difference.change.new
    over_its_test = max(1.0, before / difference.old.factor_test.factor_mw_per_m3s)
    most = difference.new.factor_test.factor_mw_per_m3s * over_its_test
    rounding = Tolerance(percent=difference.rounds.parameters["rounding_pct"])
    return _is_like(after, before, difference) and not rounding.exceeds(after, most)


def _ihf_follows_hours(difference: Difference) -> bool:
    """It is no further below what its hours give than it was."""
    if not (difference.is_in_both and yearly(difference.rounds, difference.new, "availability.")):
        return False
    old_pct, new_pct = (firm_energy.ihf_pct(plant.availability) for plant in (difference.old, difference.new))
    if new_pct is None:
        return False
    least_pct = new_pct * min(1.0, difference.change.old / old_pct) if old_pct else new_pct
    rounding = Tolerance(difference.rounds.parameters["ihf_rounding"])
    return not rounding.falls_short(difference.change.new, least_pct)


def _capacity_follows_metering(difference: Difference) -> bool:
    """It fell as the metering moved on, or it rose and a new hour is above last round's capacity."""
    rounds = difference.rounds
    metered = rounds.new.chain_of(difference.new) or difference.new
    old = counterpart(metered, rounds.new, rounds.old)
    if not (difference.is_in_both and old and metered.metering and yearly(rounds, metered, "metering")):
        return False
    if difference.change.new < difference.change.old:
        return True
    hours = metered.metering.frame
    new_hours = _tables.added_rows(old.metering.frame, hours) if old.metering else hours
    return bool(new_hours["energy_kwh"].max() / 1000 > (old.declared.net_capacity_mw or 0))


def _arc_follows_capacity_and_factor(difference: Difference) -> bool:
    plant: Plant = difference.new
    causes = ("declared.net_capacity_mw", "conversion_factor_mw_per_m3s")
    flow_m3s = intakes.flow_by_factor(plant)
    if not (difference.is_in_both and flow_m3s) or plant.penstock_flows_m3s:
        return False
    has_cause = any(yearly(difference.rounds, plant, key) for key in causes)
    return has_cause and difference.rounds.tolerances.flow.allows(difference.change.new, flow_m3s)


def _factors_follow_months(difference: Difference) -> bool:
    rounds, series = difference.rounds, difference.new
    streams = (series, rounds.new.get(River, series.principal))
    has_new_months = any(yearly(rounds, stream, "flows") for stream in streams)
    return difference.is_in_both and series.method == "mean_ratio" and has_new_months


_ADDED = later("Rows were added to a record, and its past is as it was.")
_TESTED = later("A newer test of the factor has a like result.")
_FOLLOWS = later("The figure follows from this year's new evidence.")

YEARLY = (
    Exemption(_ADDED, ("flows",), _has_later_months),
    Exemption(_ADDED, ("metering", "daily_volumes", "recorded_levels", "recorded_energy"), _has_more_rows),
    Exemption(
        later("The metering is the regulator's own."),
        ("metering",),
        lambda difference: difference.rounds.new.metering_files,
    ),
    Exemption(
        later("The hours of availability move on each year."),
        ("availability.operating_h", "availability.forced_outage_h", "availability.derated_h"),
        lambda difference: difference.change.change != "removed",
    ),
    Exemption(_TESTED, ("factor_test.factor_mw_per_m3s", "factor_test.tested_on"), _has_newer_like_test),
    Exemption(_TESTED, ("conversion_factor_curve",), _curve_follows_test),
    Exemption(_FOLLOWS, ("conversion_factor_mw_per_m3s",), _factor_follows_test),
    Exemption(_FOLLOWS, ("declared.ihf_pct",), _ihf_follows_hours),
    Exemption(_FOLLOWS, ("declared.net_capacity_mw",), _capacity_follows_metering),
    Exemption(_FOLLOWS, ("declared.generation_arc_m3s",), _arc_follows_capacity_and_factor),
    Exemption(_FOLLOWS, ("declared.factors",), _factors_follow_months),
)
