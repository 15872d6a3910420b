"""Files that stay parsed from one check to the next, in a process that runs many, as the page's does.

A `Document` remembers only what follows from its content, its name and the wording of its messages, so those
are its key. A table's settings are applied to it anew at each check.
"""

import hashlib
from collections.abc import Hashable
from dataclasses import dataclass

from compliance.language import wording_in_force
from compliance.problems import InputError
from compliance.tables.document import Document, SizeBudget

MAX_KEPT_BYTES = 512 * 2**20
_BYTES_A_CELL, _BYTES_A_ROW, _BYTES_A_FILE = 9, 150, 2**20  # roughly, with the indexes


class _DocumentBudget(SizeBudget):
    """What one document has taken. Each reader that uses it pays that, as if it had parsed the file."""

    def __init__(self, whole: SizeBudget) -> None:
        super().__init__()
        self.whole = whole
        self.was_refused = False

    def spend(self, name: str, rows: int = 0, cells: int = 0) -> None:
        self.rows, self.cells = self.rows + rows, self.cells + cells
        try:
            self.whole.spend(name, rows, cells)
        except InputError:
            self.was_refused = True  # the document remembers this error, which was the other files' too
            raise

    def move_to(self, whole: SizeBudget, name: str) -> None:
        self.whole = whole
        whole.spend(name, self.rows, self.cells)


@dataclass(frozen=True)
class _Entry:
    document: Document
    share: _DocumentBudget
    file_bytes: int

    @property
    def size_bytes(self) -> int:
        parsed_bytes = self.share.cells * _BYTES_A_CELL + self.share.rows * _BYTES_A_ROW
        return _BYTES_A_FILE + self.file_bytes + parsed_bytes


class _Cache:
    def __init__(self) -> None:
        self.limit_bytes = 0
        self.entries: dict[Hashable, _Entry] = {}  # the least recently used first

    def open(self, content: bytes, name: str, budget: SizeBudget) -> Document:
        key = hashlib.sha256(content).digest(), name, wording_in_force()
        entry = self.entries.pop(key, None)
        self.trim()  # now, since a document grows as its sheets are asked for
        if entry and not entry.share.was_refused:
            entry.share.move_to(budget, name)
        else:
            share = _DocumentBudget(budget)
            entry = _Entry(Document(content, name, share), share, len(content))
        self.entries[key] = entry
        return entry.document

    def trim(self) -> None:
        while sum(entry.size_bytes for entry in self.entries.values()) > self.limit_bytes:
            del self.entries[next(iter(self.entries))]


_cache = _Cache()


def keep_readings(limit_bytes: int = MAX_KEPT_BYTES) -> None:
    """From now on this process parses a file only once, while those kept fit the limit. 0 switches it off.

    It is for a process that runs one check at a time.
    """
    _cache.limit_bytes = limit_bytes
    _cache.trim()


def open_document(content: bytes, name: str, budget: SizeBudget) -> Document:
    if not _cache.limit_bytes:
        return Document(content, name, budget)
    return _cache.open(content, name, budget)
