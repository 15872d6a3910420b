"""A plant and a reservoir as XM's files give them, and the blocks that they become in a submission."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from compliance.core.text import slug
from compliance.formats.imported import Ids, located
from compliance.language import fold
from compliance.model.base import Located


@dataclass
class XmResource:
    """What XM dispatches and meters as one: a plant, or several."""

    name: str
    place: str
    code: str = ""
    agent: str = ""  # its name
    agent_code: str = ""
    state: str = ""
    dispatch: str = ""  # in XM's words, or its initials
    capacity_mw: float | None = None
    factor_mw_per_m3s: float | None = None
    since: date | None = None
    units: list[Located] = field(default_factory=list)


@dataclass
class XmReservoir:
    name: str
    place: str
    operator: str
    members: list[str]  # by name, if it is an aggregate
    factor_gwh_per_hm3: float | None
    declared: dict[str, Any]


def name_key(name: str) -> str:
    """Names agree whatever their case, accents, spaces and stops: S.A. E.S.P. is SA ESP."""
    return re.sub(r"\W", "", fold(name))


def is_in_operation(state: str) -> bool:
    return name_key(state) in ("", "operacion", "enoperacion")


def _is_centrally_dispatched(resource: XmResource) -> bool:
    """A resource is taken to be centrally dispatched unless XM says that it is not."""
    return name_key(resource.dispatch) not in (
        "nd",
        "ndc",
        "nodespachadocentralmente",
        "nodespachadacentralmente",
    )


def blocks_of(resources: Sequence[XmResource], storages: Sequence[XmReservoir]) -> dict[str, list[Located]]:
    ids = Ids()
    plants = [
        _plant(resource, ids.new(resource.name, slug(resource.code or "plant"))) for resource in resources
    ]
    id_of = {fold(storage.name): ids.new(storage.name, "reservoir") for storage in storages}
    return {"reservoirs": [_reservoir(storage, id_of) for storage in storages], "plants": plants}


def _plant(resource: XmResource, id: str) -> Located:
    values = {
        "id": id,
        "name": resource.name,
        "meter_code": resource.code or resource.name,
        "in_operation_since": resource.since,
        "centrally_dispatched": None if _is_centrally_dispatched(resource) else False,
        "units": resource.units,
        "conversion_factor_mw_per_m3s": resource.factor_mw_per_m3s,
        "declared": located(resource.place, {"net_capacity_mw": resource.capacity_mw}),
    }
    return located(resource.place, values)


def _reservoir(storage: XmReservoir, id_of: dict[str, str]) -> Located:
    values = {
        "id": id_of[fold(storage.name)],
        "name": storage.name,
        "aggregate_of": [id_of[fold(name)] for name in storage.members],
        "conversion_factor_gwh_per_hm3": storage.factor_gwh_per_hm3,
        "declared": located(storage.place, storage.declared),
    }
    return located(storage.place, values)
