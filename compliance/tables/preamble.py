"""The lines above a table's header: its titles, and what they declare about the rows."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from compliance.core.dates import DAY
from compliance.core.numbers import FIRST_YEAR, LAST_YEAR
from compliance.tables.times import Instants

# What `export` writes of a table that its rows cannot show, as "# key: one | another".
_KEYS = (
    "hourly_metering",
    "days_covered",
    "resource",
    "other_resources",
    "not_metering",
    "stray_rows",
    "doubt",
)
_BETWEEN = " | "
_ITEMS_IN_A_LINE = 300  # a spreadsheet's cell holds 32,767 characters
_NO_DATA = re.compile(r"no ?_?data|missing|sin (dato|info)|faltante|ausen(te|cia)", re.I)
_CODE = re.compile(r"(?<![\w.,-])(-\d{1,9}|9{3,9})([.,]\d{1,9})?(?![\w-])", re.ASCII)  # and not a count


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

    @property
    def no_data(self) -> list[float]:
        """The codes that a line such as "no data: -999" declares."""
        codes = (code for title in self.titles if _NO_DATA.search(title) for code in _CODE.finditer(title))
        return [float(code[0].replace(",", ".")) for code in codes] + ([-9999] if self.is_weap else [])

    @property
    def is_weap(self) -> bool:
        return bool(self._directive("dateformat|decimalsymbol|listseparator|columns"))

    @property
    def date_order(self) -> str | None:
        return {"d": "dmy", "m": "mdy"}.get(self._directive("dateformat")[:1])

    @property
    def decimal(self) -> str | None:
        return {".": ".", ",": ","}.get(self._directive("decimalsymbol")[:1])

    def _directive(self, name: str) -> str:
        """What one of WEAP's lines says, as "$DateFormat = d/m/y". It holds under any header."""
        found = (re.match(rf'\$(?:{name}) *=[ "]*(.*)', title.lower()) for title in self.titles)
        return next((line[1] or " " for line in found if line), "")

    @property
    def resources(self) -> list[tuple[str, str]]:
        """As codes and names."""
        own = self.declared["resource"]
        return [(own[0], name) for name in own[1:] or [""] * len(own)] + [
            (code, "") for code in self.declared["other_resources"]
        ]

    @property
    def days(self) -> Instants:
        """Those that `day_spans` wrote."""
        calendar = np.arange(str(FIRST_YEAR), str(LAST_YEAR + 1), dtype="datetime64[D]")
        covered = np.zeros(len(calendar), bool)
        for span in self.declared["days_covered"]:
            with suppress(ValueError):
                first, last = calendar.searchsorted(np.array(span.split("/"), "datetime64[D]"))
                covered[first : last + 1] = True
        return calendar[covered]


def day_spans(days: Instants) -> list[str]:
    """Each unbroken run, as 2024-01-01/2024-03-31."""
    days = days.astype("datetime64[D]")
    return [f"{run[0]}/{run[-1]}" for run in np.split(days, np.flatnonzero(np.diff(days) > DAY) + 1)]


def declaration(key: str, items: Sequence[str]) -> Iterator[str]:
    """The lines from which `Preamble` gets these items back."""
    for start in range(0, len(items), _ITEMS_IN_A_LINE):
        yield f"# {key}: {_BETWEEN.join(items[start : start + _ITEMS_IN_A_LINE])}"
