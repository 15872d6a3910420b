"""Dated changes (`mhidro`) and future plants, on the way in and on the way out."""

from dataclasses import replace
from datetime import date
from typing import Any

from pydantic import BaseModel, ValidationError

from compliance.core.notes import Notes
from compliance.formats.sddp.case import Hydro
from compliance.formats.sddp.columns import Record
from compliance.formats.sddp.layouts import CHANGE
from compliance.formats.sddp.sites import SddpSite
from compliance.language import tr
from compliance.model.values import Day, Flag
from compliance.problems import InputError

Changes = dict[date, Record]
_ON_ENTRY = ("units", "capacity_mw", "factor_mw_per_m3s", "max_flow_m3s", "max_volume_hm3")


class ChangeSettings(BaseModel, defer_build=True):
    """What a plant's `sddp` block may hold about its entry into service and its dated changes."""

    future: Flag = False  # flagged, and not brought in by the study's start
    entered_on: Day | None = None  # flagged, and brought in on this day
    changes: dict[Day, Record] = {}  # those not applied, each with what differs from the one before


def as_of(hydro: Hydro, day: date | None, id: str, notes: Notes) -> Hydro:
    """The record with its changes up to `day` applied, or none. The rest go among its values."""
    values, since = hydro.values, _generates_from(hydro.values, hydro.changes)
    applied = sorted(each for each in hydro.changes if day and each <= day)
    for each in applied:
        # The columns after the manual's last are not the same in the two files.
        values = _overlaid(values, {k: v for k, v in hydro.changes[each].items() if k != CHANGE.TAIL})
        notes.add(tr("Changes in mhidro dated up to the study's start were applied."), id, in_full=True)
    if values["future"] and applied and day and since:
        values = values | {"future": 0, "entered_on": str(since if since <= day else applied[0])}
    elif values["future"]:
        remark = tr("A future plant that no dated change has brought in is left out of simulate.")
        notes.add(remark, id, in_full=True)
    if rest := {each: hydro.changes[each] for each in sorted(hydro.changes) if each not in applied}:
        values = values | {"changes": _steps(rest)}
        days = ", ".join(map(str, rest))
        if len(rest) > 3:
            days = tr("{count}, from {first} to {last}", count=len(rest), first=min(rest), last=max(rest))
        remark = tr("Other changes in mhidro were not applied, and stay in the sddp block.")
        notes.add(remark, f"{id} ({days})", in_full=True)
    return replace(hydro, values=values | {"in_operation_since": since if hydro.values["future"] else None})


def add_changes(hydro: Hydro, site: SddpSite, declared_on: date, notes: Notes) -> None:
    """Flag a plant that is, or was, a future one, and give it the change that brings it in."""
    settings, since = _change_settings(site), site.plant.in_operation_since if site.plant else None
    is_future = settings.future or bool(settings.entered_on) or bool(since and since > declared_on)
    hydro.values["future"] = int(is_future)
    state: Record = {}
    for day in sorted(settings.changes):
        hydro.changes[day] = state = _overlaid(state, settings.changes[day])
    if not is_future:
        return
    entry = settings.entered_on or since
    if entry and not any(day <= entry for day in hydro.changes):
        hydro.changes[entry] = {key: hydro.values.get(key) for key in _ON_ENTRY}
    if not entry and not hydro.changes:
        notes.add(tr("A future plant has no date, so SDDP will never bring it in."), site.asset.id)
    elif since and since != _generates_from(hydro.values, hydro.changes):
        remark = tr("in_operation_since is not the date in the sddp block, which is the one written.")
        notes.add(remark, site.asset.id)


def has_lapsed(site: SddpSite, declared_on: date) -> bool:
    """Whether a change was left unapplied although its day has come, as in a static case."""
    return any(day <= declared_on for day in _change_settings(site).changes)


def _change_settings(site: SddpSite) -> ChangeSettings:
    try:
        settings = ChangeSettings.model_validate(site.sddp | _flag_in_words(site.sddp.get("future")))
        if all(
            key in CHANGE.by_key or key == CHANGE.TAIL for each in settings.changes.values() for key in each
        ):
            return settings
    except ValidationError:
        pass
    message = tr(
        "sddp.future takes 0 or 1, sddp.entered_on a date, and sddp.changes fields of chidro under each date."
    )
    raise InputError.at(site.asset.where("sddp"), message)


def _flag_in_words(flag: Any) -> Record:
    return {"future": bool(flag)} if isinstance(flag, int | float) else {}


def _generates_from(values: Record, changes: Changes) -> date | None:
    """SDDP may bring a plant in with no units, to fill its reservoir, before it generates."""
    for day in sorted(changes):
        if (values := _overlaid(values, changes[day])).get("capacity_mw"):
            return day
    return min(changes, default=None)


def _overlaid(values: Record, change: Record) -> Record:
    """The record with one change applied. A blank in the change, even in a table, keeps the old figure."""
    result = values | change
    for key, new in change.items():
        if isinstance(new, list) and isinstance(old := values.get(key), list) and len(old) == len(new):
            result[key] = [was if now is None else now for was, now in zip(old, new, strict=True)]
    return result


def _steps(changes: Changes) -> dict[str, Record]:
    """For each day, only the fields that differ from before. Real files repeat the whole record monthly."""
    steps: dict[str, Record] = {}
    state: Record = {}
    for day, change in changes.items():
        steps[str(day)] = {key: value for key, value in change.items() if state.get(key) != value}
        state = _overlaid(state, change)
    return steps
