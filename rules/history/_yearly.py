"""What every honest agent changes each year, and the figures that follow. It may explain a higher ENFICC."""

from compliance import Plant, River
from compliance.kit import EXACT, Asset, Tolerance, counterpart, firm_energy, intakes, later

from . import _tables
from ._rounds import Difference, Exemption, Rounds

_FACTOR_STEP = 0.01  # a minor series' factors have two decimals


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


def _is_like(new: float, old: float | None, difference: Difference) -> bool:
    like = Tolerance(percent=difference.rounds.parameters["like_factor_pct"])
    return old is not None and like.allows(new, old)


def _last_result(old: Plant) -> float | None:
    """Last round's tested factor or, if it had no test, the factor that it gave."""
    return old.factor_test.factor_mw_per_m3s if old.factor_test else old.conversion_factor_mw_per_m3s


def _has_newer_like_test(difference: Difference) -> bool:
    old, new = difference.old.factor_test, difference.new.factor_test
    if not (new and new.tested_on and new.tested_on <= difference.rounds.new.declared_on):
        return False
    is_newer = old is None or old.tested_on is None or new.tested_on > old.tested_on
    return is_newer and _is_like(new.factor_mw_per_m3s, _last_result(difference.old), difference)


def _curve_follows_test(difference: Difference) -> bool:
    frames, like_pct = difference.frames(), difference.rounds.parameters["like_factor_pct"]
    return frames is not None and _has_newer_like_test(difference) and _tables.is_same(*frames, like_pct)


def _factor_follows_test(difference: Difference) -> bool:
    """Whether a newer test explains the factor: it is near last round's, and no further above its test."""
    if not (difference.is_in_both and _has_newer_like_test(difference)):
        return False
    before, after = difference.change.old, difference.change.new
    over_its_test = max(1.0, before / (_last_result(difference.old) or before))
    most = difference.new.factor_test.factor_mw_per_m3s * over_its_test
    rounding = Tolerance(percent=difference.rounds.parameters["rounding_pct"])
    return _is_like(after, before, difference) and not rounding.exceeds(after, most)


def _ihf_follows_hours(difference: Difference) -> bool:
    """Whether new hours or another year of age explain the IHF.

    Against the IHF that those give, it must be within CREG's margin, or no further below than last round.
    """
    rounds = difference.rounds
    old_pct = firm_energy.ihf_by_age_pct(difference.old, rounds.old.declared_on)
    new_pct = firm_energy.ihf_by_age_pct(difference.new, rounds.new.declared_on)
    has_same_start = difference.old.in_operation_since == difference.new.in_operation_since
    has_cause = yearly(rounds, difference.new, "availability.") or new_pct != old_pct
    if new_pct is None or not (difference.is_in_both and has_same_start and has_cause):
        return False
    least_share = 1 - rounds.parameters["ihf_margin_pct"] / 100
    if old_pct:
        least_share = min(least_share, difference.change.old / old_pct)
    return not EXACT.falls_short(difference.change.new, new_pct * least_share)


def _capacity_follows_metering(difference: Difference) -> bool:
    """Whether new metering explains the capacity: it fell, or a new hour is above last round's capacity."""
    rounds = difference.rounds
    metered = rounds.new.chain_of(difference.new) or difference.new
    old = counterpart(metered, rounds.new, rounds.old)
    if not (difference.is_in_both and old and metered.metering and yearly(rounds, metered, "metering")):
        return False
    if difference.change.new < difference.change.old:
        return True
    hours = metered.metering.frame
    if old.metering and len(old.metering.frame):  # a peak that appears among last round's hours is no news
        hours = hours[hours["timestamp"] > old.metering.frame["timestamp"].max()]
    return bool(hours["energy_kwh"].max() / 1000 > (old.declared.net_capacity_mw or 0))


def _arc_follows_capacity_and_factor(difference: Difference) -> bool:
    plant: Plant = difference.new
    causes = ("declared.net_capacity_mw", "conversion_factor_mw_per_m3s")
    flow_m3s = intakes.flow_by_factor(plant)
    if not (difference.is_in_both and flow_m3s) or plant.penstock_flows_m3s:
        return False
    has_cause = any(yearly(difference.rounds, plant, key) for key in causes)
    return has_cause and difference.rounds.tolerances.flow.allows(difference.change.new, flow_m3s)


def _factors_follow_months(difference: Difference) -> bool:
    """Whether new months explain a minor series' factors.

    The factors rescale the whole record, so one more year may raise them only a little.
    """
    rounds, series = difference.rounds, difference.new
    streams = (series, rounds.new.get(River, series.principal))
    has_new_months = any(yearly(rounds, stream, "flows") for stream in streams)
    if not (difference.is_in_both and series.method == "mean_ratio" and has_new_months):
        return False
    little = Tolerance(_FACTOR_STEP, rounds.parameters["minor_factor_pct"])
    return not any(map(little.exceeds, difference.change.new, difference.change.old))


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
