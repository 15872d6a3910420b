"""Which field `lambda: asset.block.field` reads, so that a missing value can be named by its key.

A lambda lets mypy check the field. It is run on stand-ins that note each field asked of them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from types import CellType, FunctionType
from typing import Any, Self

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
        if isinstance(value, Node):
            return _Watched(self._root, value, path, self._reads)
        if isinstance(value, tuple) and value and isinstance(value[0], Node):
            return _WatchedList(
                value, lambda node, key: _Watched(self._root, node, (*path, key), self._reads)
            )
        return value


class _WatchedList(tuple[Node, ...]):
    """A list of blocks. One that is taken by its index is watched in turn."""

    plain: tuple[Node, ...]
    _watch: Callable[[Node, str], _Watched]

    def __new__(cls, nodes: tuple[Node, ...], watch: Callable[[Node, str], _Watched]) -> Self:
        watched = super().__new__(cls, nodes)
        watched.plain, watched._watch = nodes, watch
        return watched

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return self.plain[index]
        node = self.plain[index]
        return self._watch(node, str(getattr(node, "id", index)))


def traced(read: Callable[[], object]) -> tuple[Any, FieldRead | None]:
    """What `read` gives, and the field that holds it: None for a value worked out from fields.

    The value is None if a block on the way is absent, or a list is empty.
    """
    reads: list[FieldRead] = []
    try:
        value = _unwatched(_watching(read, reads)())
    except (AttributeError, TypeError, IndexError) as error:
        if not reads or reads[-1].value not in (None, ()):
            if reads and isinstance(error, TypeError) and "NoneType" in str(error):
                raise _untraceable(reads) from error  # such as `a.missing * a.given`
            raise
        value = reads[-1].value
    if not reads:
        raise TypeError("need() takes `lambda: asset.field`, where `asset` is a local variable")
    if value is reads[-1].value:
        return value, reads[-1]
    if value is None or (isinstance(value, tuple) and not value):
        raise _untraceable(reads)
    return value, None


def _untraceable(reads: list[FieldRead]) -> TypeError:
    return TypeError(
        f"need() cannot trace which field is missing after {'.'.join(reads[-1].path)}. "
        "Find the block outside the lambda, and pass `lambda: block.field`"
    )


def _watching(read: Callable[[], object], reads: list[FieldRead]) -> Callable[[], object]:
    """The same lambda, with a stand-in for each block that it uses."""

    def watched(value: object) -> object:
        return _Watched(value, value, (), reads) if isinstance(value, Node) else value

    cells = tuple(CellType(watched(cell.cell_contents)) for cell in read.__closure__ or ())
    defaults = tuple(map(watched, read.__defaults__ or ()))
    return FunctionType(read.__code__, read.__globals__, None, defaults, cells)


def _unwatched(value: object) -> object:
    if isinstance(value, _Watched):
        return value._node
    return value.plain if isinstance(value, _WatchedList) else value
