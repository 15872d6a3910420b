"""One table under two names, told apart from two tables that are merely alike."""

import numpy as np
import pytest

from compliance.hydrology.copies import is_copy

RANDOM = np.random.default_rng(7)
MONTHS = np.arange("2000-01", "2020-01", dtype="datetime64[M]")
FLOWS = (30 * RANDOM.lognormal(0, 0.5, 240)).round(2)
HOURS = np.arange("2024-01-01T00", "2024-03-01T00", dtype="datetime64[h]")


@pytest.mark.parametrize(
    ("months", "flows"),
    [
        (MONTHS, FLOWS),
        (np.delete(MONTHS, 17), np.delete(FLOWS, 17)),
        (MONTHS[60:], FLOWS[60:]),
        (MONTHS, FLOWS.round(1)),
        (MONTHS, FLOWS.round()),
        (MONTHS, np.where(np.arange(240) % 20, FLOWS, 99)),
        (MONTHS.astype("datetime64[ns]"), FLOWS),
    ],
)
def test_a_copy_is_known_either_way_round(months, flows):
    assert is_copy(MONTHS, FLOWS, months, flows)
    assert is_copy(months, flows, MONTHS, FLOWS)


@pytest.mark.parametrize(
    ("months", "flows"),
    [
        (MONTHS, (FLOWS * RANDOM.normal(1, 0.03, 240)).round(2)),  # a neighbour in the same weather
        (MONTHS + np.timedelta64(240, "M"), FLOWS),
        (MONTHS[:3], FLOWS[:3]),
        (MONTHS[:0], FLOWS[:0]),
    ],
)
def test_what_is_only_alike_or_too_short_is_no_copy(months, flows):
    assert not is_copy(MONTHS, FLOWS, months, flows)


def test_a_margin_lets_in_what_rounding_does_not():
    assert not is_copy(MONTHS, FLOWS, MONTHS, FLOWS * 1.004)
    assert is_copy(MONTHS, FLOWS, MONTHS, FLOWS * 1.004, within_pct=0.5)


def twins(loads_kwh):
    """Their shared dispatch, and two meters that part from it in a few hours of ramping."""
    random = np.random.default_rng(7)
    dispatch_kwh, ramping = random.choice(loads_kwh, len(HOURS)), random.random(len(HOURS)) < 0.03
    meters = (np.where(ramping, random.integers(1, 60_000, len(HOURS)), dispatch_kwh) for _ in range(2))
    return dispatch_kwh, *meters


def test_twin_plants_that_share_their_set_points_are_two():
    _, one, other = twins([0, 15_000, 30_000, 45_000, 60_000])
    assert not is_copy(HOURS, one, HOURS, other)


def test_twin_plants_that_are_mostly_idle_or_at_full_load_are_two():
    dispatch_kwh, one, other = twins([0, 60_000])
    assert not is_copy(HOURS, one, HOURS, other)
    assert not is_copy(HOURS, dispatch_kwh, HOURS, dispatch_kwh)
    assert is_copy(HOURS, one, HOURS, one.round(-3))
