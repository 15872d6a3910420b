"""The hydro resources in operation on a day, from XM's list and its workbooks of declared capacity."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd

from compliance.core.notes import Notes
from compliance.formats.xm.listings import XmListing
from compliance.formats.xm.records import XmResource, is_in_operation, name_key
from compliance.language import number, tr
from compliance.problems import InputError

_RECENT = timedelta(days=31)  # a workbook that ends earlier says less of the day than the list does
_NO_FACTOR = 0.001  # MW/(m³/s): a head of 0.1 m. The list holds this, or less, for want of a figure


def resources_on(day: date, listings: list[XmListing], notes: Notes) -> list[XmResource]:
    listed = _listed([listing for listing in listings if not listing.is_daily], notes)
    daily = [listing for listing in listings if listing.is_daily]
    recorded = _in_force(daily, day, listed, notes) if daily else []
    pairs = _pairs(listed, recorded)
    resources, idle = [], []
    for at, resource in enumerate(listed):
        record = pairs.get(at)
        if not _runs(resource, record, day):
            idle.append(resource)
            continue
        if recorded and not record:
            remark = tr("No capacity workbook has it on that day, so the list's figure was taken.")
            notes.add(remark, resource.name, in_full=True)
        resources.append(_updated(resource, record, notes) if record else resource)
    for record in (record for record in recorded if record not in pairs.values()):
        (resources if record.capacity_mw else idle).append(record)
        if listed and record.capacity_mw:
            remark = tr("A capacity workbook has it, and the list of resources does not.")
            notes.add(remark, record.name, in_full=True)
    for resource in idle:
        notes.add(tr("Left out: not in operation on {day}.", day=day), resource.name, in_full=True)
    return resources


def _runs(resource: XmResource, record: XmResource | None, day: date) -> bool:
    """Whether the resource was in operation on `day`.

    The list gives its state on the day of the download, so a plant that is retired there may still have run.
    """
    if record:
        was_retired = name_key(resource.state) == "inactivo"
        return bool(record.capacity_mw) and (was_retired or is_in_operation(resource.state))
    return is_in_operation(resource.state) and not (resource.since and resource.since > day)


def _listed(listings: list[XmListing], notes: Notes) -> list[XmResource]:
    resources: dict[str, XmResource] = {}
    for listing in listings:
        for _, row in listing.frame().iterrows():
            _keep_once(resources, listing.resource(row))
    for resource in resources.values():
        if (factor := resource.factor_mw_per_m3s) is not None and factor <= _NO_FACTOR:
            resource.factor_mw_per_m3s = None
            notes.add(
                tr("A conversion factor of {limit} or less is taken as none.", limit=number(_NO_FACTOR))
            )
    return list(resources.values())


def _keep_once(resources: dict[str, XmResource], resource: XmResource) -> None:
    first = resources.setdefault(name_key(resource.code or resource.name), resource)
    if replace(resource, place=first.place) != first:
        message = tr(
            "{name} is also at {place}, with other values. Keep one of the two.",
            name=resource.name[:60],
            place=first.place,
        )
        raise InputError.at(resource.place, message)


def _in_force(
    listings: list[XmListing], day: date, listed: list[XmResource], notes: Notes
) -> list[XmResource]:
    """Each resource's last row up to `day`. One whose rows end before the others' has left the market."""
    rows, has_list = _hydro_rows(listings, listed), bool(listed)
    files = dict.fromkeys(listing.grid.origin.file for listing in listings)
    until = rows[rows["day"] <= pd.Timestamp(day)]
    last = until["day"].max()
    if until.empty or (has_list and day - last.date() > _RECENT):
        notes.add(tr("Not used: the capacity workbooks do not cover {day}.", day=day), *files, in_full=True)
        return []
    if last.date() < day:
        notes.add(
            tr(
                "The capacities are those of {last}, the workbooks' last day up to {day}.",
                last=last.date(),
                day=day,
            )
        )
    resources: dict[str, XmResource] = {}
    for _, row in _latest_rows(until, rows[rows["day"] >= last]).iterrows():
        _keep_once(resources, listings[row["listing"]].resource(row.drop("listing")))
    if not has_list:
        _note_left_out(rows, resources.values(), day, notes)
    return list(resources.values())


def _hydro_rows(listings: list[XmListing], listed: list[XmResource]) -> pd.DataFrame:
    """The rows of hydro resources that give a capacity. The column `listing` is their workbook's position."""
    frames = []
    hydro = {name_key(word) for resource in listed for word in (resource.name, resource.code) if word}
    for at, listing in enumerate(listings):
        if not listing.has_kind and not listed:
            message = tr("It does not say which resources are hydro. Add the list of resources.")
            raise InputError.at(listing.grid.origin, message)
        frame = listing.frame().assign(listing=at)
        if not listing.has_kind:
            keys = frame["code"].where(frame["code"] != "", frame["name"])
            frame = frame[keys.isin([key for key in keys.unique() if name_key(key) in hydro])]
        frames.append(frame)
    return pd.concat(frames, ignore_index=True).dropna(subset="capacity_mw")


def _latest_rows(earlier: pd.DataFrame, current: pd.DataFrame) -> pd.DataFrame:
    """The last of the `earlier` rows of each resource that also has a `current` one."""
    latest = earlier[earlier["day"] == earlier.groupby(["name", "code"])["day"].transform("max")]
    return latest.merge(current[["name", "code"]].drop_duplicates(), on=["name", "code"])


def _note_left_out(rows: pd.DataFrame, kept: Iterable[XmResource], day: date, notes: Notes) -> None:
    names = {name_key(resource.name) for resource in kept}
    if others := [name for name in rows["name"].unique() if name_key(name) not in names]:
        notes.add(tr("Left out: not in operation on {day}.", day=day), *others, in_full=True)


def _pairs(listed: list[XmResource], recorded: list[XmResource]) -> dict[int, XmResource]:
    """By the position in the list. A record goes by its code; lacking one, by a name that only one has."""
    by_code = {name_key(resource.code): at for at, resource in enumerate(listed) if resource.code}
    by_name: dict[str, list[int]] = {}
    for at, resource in enumerate(listed):
        by_name.setdefault(name_key(resource.name), []).append(at)
    pairs: dict[int, XmResource] = {}
    for record in recorded:
        named = [at for at in by_name.get(name_key(record.name), []) if not (record.code and listed[at].code)]
        if named[1:]:
            named = [at for at in named if is_in_operation(listed[at].state)]
        if (code := name_key(record.code)) in by_code:
            pairs[by_code[code]] = record
        elif len(named) == 1:
            pairs.setdefault(named[0], record)
    return pairs


def _updated(resource: XmResource, record: XmResource, notes: Notes) -> XmResource:
    if record.capacity_mw != resource.capacity_mw:
        remark = tr("The capacity is the workbook's for that day, and the list has another.")
        notes.add(remark, resource.name, in_full=True)
    return replace(
        resource,
        code=resource.code or record.code,
        agent_code=record.agent_code,
        dispatch=record.dispatch or resource.dispatch,
        capacity_mw=record.capacity_mw,
        place=record.place,
    )
