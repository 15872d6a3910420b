"""Finding a plant's generation, in its own metering and in the regulator's."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from functools import lru_cache

from compliance.language import fold
from compliance.model import Chain, Plant, Submission
from compliance.model.table import TableData

__all__ = ["first_generation", "meters_of", "namesakes"]

_GENERIC = {
    *("cadena", "central", "ch", "chain", "hidraulica", "hidroelectrica", "pch", "plant", "planta"),
    *("de", "del", "el", "la", "las", "los"),
}


def namesakes(asset: Plant | Chain, resources: Iterable[str]) -> list[str]:
    """The resources that bear its name or its id: "Central La Ficticia" is FICTICIA."""
    own = {name for name in map(_proper, (asset.name or "", asset.id)) if len(name) > 2}
    return [resource for resource in resources if _proper(resource) in own]


@lru_cache(maxsize=4096)
def _proper(name: str) -> str:
    return "".join(word for word in re.findall(r"[^\W_]+", fold(name)) if word not in _GENERIC)


def meters_of(plant: Plant, submission: Submission, with_its_chain: bool = False) -> Iterator[TableData]:
    """Whatever may hold its generation: its meter, and the record's rows under its code or its name.

    Its chain's meter also measures the other plants, so it counts only `with_its_chain`.
    """
    chain = submission.chain_of(plant)
    shared = chain.metering.data.matched if chain and chain.metering and not with_its_chain else ()
    for asset in (plant, chain) if chain and with_its_chain else (plant,):
        names = filter(None, (asset.meter_code, *namesakes(asset, submission.recorded_resources)))
        found = [asset.metering.data if asset.metering else None, *map(submission.recorded, names)]
        yield from (data for data in found if data and not set(data.matched) & set(shared))


def first_generation(meters: Iterable[TableData]) -> date | None:
    running = (data.frame["timestamp"][data.frame["energy_kwh"] > 0] for data in meters)
    return min((hours.min().date() for hours in running if len(hours)), default=None)
