"""The lines above a table's header: its titles, and what they declare about the rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

# What `export` writes of a metering table that its rows cannot show, as "# key: one | another".
_KEYS = ("hourly_metering", "days_covered", "resource", "other_resources", "not_metering")
_BETWEEN = " | "
_ITEMS_IN_A_LINE = 300  # a spreadsheet's cell holds 32,767 characters


class Preamble:
    def __init__(self, lines: Iterable[str]) -> None:
        self.titles: list[str] = []
        self.declared: dict[str, list[str]] = defaultdict(list)
        for line in lines:
            key, _, items = line.removeprefix("# ").partition(": ")
            if key in _KEYS:
                self.declared[key] += items.split(_BETWEEN)
            elif line and not line.lower().startswith("sep="):
                self.titles.append(line)


def declaration(key: str, items: Sequence[str]) -> Iterator[str]:
    """The lines from which `Preamble` gets these items back."""
    for start in range(0, len(items), _ITEMS_IN_A_LINE):
        yield f"# {key}: {_BETWEEN.join(items[start : start + _ITEMS_IN_A_LINE])}"
