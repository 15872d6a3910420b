"""Finding a plant among a metering file's resources by its name."""

import re
from collections.abc import Iterable
from functools import lru_cache

from compliance import Chain, Plant
from compliance.kit import fold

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
