"""Differences in words."""

from collections.abc import Iterable
from typing import Any

from compliance import tr
from compliance.kit import listed, quantity

from ._exemptions import has_newer_survey
from ._rounds import Difference

_PARTS = ("intakes", "units")  # lists whose entries have ids
_SOURCES = {"declared.demand_m3s": "demand_source", "declared.return_factor_pct": "return_source"}


def described(differences: Iterable[Difference]) -> str:
    """An intake or a unit that came or went is named once, not for each of its keys."""
    in_turn = sorted(differences, key=lambda difference: difference.change.change != "removed")
    return "; ".join(dict.fromkeys(map(_described, in_turn)))


def _described(difference: Difference) -> str:
    change, (block, _, rest) = difference.change, difference.key.partition(".")
    if block in _PARTS:
        return _part(difference, block, rest.rpartition(".")[0])
    if block == "restriction" and difference.new.restriction is None:
        return tr("the restriction to {level} m was lifted", level=difference.old.restriction.level_m)
    if change.details:
        return _table(difference)
    if difference.key == "surveyed_on" and _has_only_a_later_date(difference):
        return tr("the survey has a later date, and the same volumes")
    source = _SOURCES.get(difference.key)
    if source and getattr(difference.old, source) == getattr(difference.new, source):
        return tr("{label} {figures}, on the same source", label=change.label, figures=_figures(difference))
    return f"{change.label} {_with_unit(difference)}"


def _part(difference: Difference, block: str, id: str) -> str:
    old_ids, new_ids = (
        [part.id for part in getattr(each, block)] for each in (difference.old, difference.new)
    )
    if id not in new_ids:
        return tr("{id} is gone", id=id)
    if id not in old_ids:
        return tr("{id} is new", id=id)
    return f"{difference.change.label.rpartition(': ')[2]} ({id}) {_with_unit(difference)}"


def _table(difference: Difference) -> str:
    rows = " ".join(difference.change.details).rstrip(".")
    if difference.key != "bathymetry":
        return f"{difference.change.label} ({rows})"
    old_day, day = difference.old.surveyed_on, difference.new.surveyed_on
    if has_newer_survey(difference.old, difference.new, difference.rounds):
        remark = tr("the newer survey holds more water between some levels")
    elif day is None or (old_day and day <= old_day):
        remark = tr("the survey has other volumes, and no later date")
    elif day > difference.rounds.new.declared_on:
        remark = tr("the survey has other volumes, and is dated after the declaration")
    else:
        remark = tr("the survey has other volumes, and dates from before the previous round")
    return f"{remark} ({rows})"


def _has_only_a_later_date(difference: Difference) -> bool:
    keys = [each.key for each in difference.rounds.of(difference.new)]
    is_later = difference.is_in_both and difference.change.new > difference.change.old
    return is_later and difference.new.bathymetry is not None and "bathymetry" not in keys


def _with_unit(difference: Difference) -> str:
    unit = "" if difference.change.new is None else quantity((), difference.change.unit)
    return f"{_figures(difference)} {unit}".strip()


def _figures(difference: Difference) -> str:
    return f"{_shown(difference.change.old)} → {_shown(difference.change.new)}"


def _shown(value: Any) -> str:
    if value is None:
        return tr("nothing")
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, list):
        is_one_for_all_months = len(value) == 12 and len(set(map(str, value))) == 1
        return listed(map(_shown, value[:1] if is_one_for_all_months else value), 12)
    return tr("{figure:6}", figure=value) if isinstance(value, float) else str(value)
