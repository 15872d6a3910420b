"""Which field `lambda: asset.block.field` reads, so that a missing value can be named by its key.

A lambda lets mypy check the field. It is run on stand-ins that note each field asked of them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from types import CellType, FunctionType
from typing import Any

from compliance.model import Node


@dataclass(frozen=True)
class FieldRead:
    root: Node
    owner: Node  # the block that holds the field
    path: tuple[str, ...]
    value: Any


class _Watched:
    def __init__(self, root: Node, node: Node, path: tuple[str, ...], reads: list[FieldRead]) -> None:
        self._root, self._node, self._path, self._reads = root, node, path, reads

    def __getattr__(self, name: str) -> Any:
        value, path = getattr(self._node, name), (*self._path, name)
        if name in type(self._node).model_fields:
            self._reads.append(FieldRead(self._root, self._node, path, value))
        return _Watched(self._root, value, path, self._reads) if isinstance(value, Node) else value


def traced(read: Callable[[], object]) -> tuple[Any, FieldRead]:
    """What `read` gives, and the last field that it read. It gives None if a block on the way is absent."""
    reads: list[FieldRead] = []

    def watched(value: object) -> object:
        return _Watched(value, value, (), reads) if isinstance(value, Node) else value

    cells = tuple(CellType(watched(cell.cell_contents)) for cell in read.__closure__ or ())
    defaults = tuple(map(watched, read.__defaults__ or ()))
    try:
        value = FunctionType(read.__code__, read.__globals__, None, defaults, cells)()
    except (AttributeError, TypeError):
        if not reads or reads[-1].value is not None:
            raise
        value = None
    if not reads:
        raise TypeError("need() takes `lambda: asset.field`, where `asset` is a local variable")
    return value._node if isinstance(value, _Watched) else value, reads[-1]
