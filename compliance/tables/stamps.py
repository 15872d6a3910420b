"""Whether the time of a meter's reading marks the start of its period or the end."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from typing import Literal

import numpy as np
import pandas as pd

from compliance.tables.times import Instants
from compliance.tables.units import words

Edge = Literal["start", "end"]

_WORDS: dict[Edge, str] = {
    "start": r"inicio|inicial|comienzo|desde|start(ing)?|begin(ning)?|from",
    "end": r"fin|final|cierre|hasta|end(ing)?",
}
_PERIOD = r"intervalos?|periodos?|intervals?|periods?|hour"
_A_DATE = r"\W*\d{1,4}[-/ ]"


class Stamps(Enum):
    """What a file tells of its times."""

    SETTLED = auto()  # they are starts, or were moved to their starts
    LIKE_STARTS = auto()  # they fill whole days from 00:00, which an export of ends may do too
    UNKNOWN = auto()


def edge_in_header(header: str) -> Edge | None:
    return _only(edge for edge, form in _WORDS.items() if re.search(rf"\b({form})\b", words(header)))


def edge_in_titles(titles: Iterable[str]) -> Edge | None:
    """As "Hora al final del intervalo" says. "Fin del periodo: 2025-06-30" speaks of the whole file."""
    text = "\n".join(map(words, titles))
    forms = {
        edge: rf"\b(({form}) (del?|of)( cada| each| the)? ({_PERIOD})|({_PERIOD})[ -]({form})|stamps: {edge})"
        for edge, form in _WORDS.items()
    }
    return _only(edge for edge, form in forms.items() if re.search(rf"{form}\b(?!{_A_DATE})", text))


def _only(edges: Iterable[Edge]) -> Edge | None:
    found = list(edges)
    return found[0] if len(found) == 1 else None


def edge_shown(times: Instants) -> Edge | None:
    """Whole days of quarter-hours run from 00:00 to 23:45, or from 00:15 to 00:00."""
    minutes = times.astype("datetime64[m]").astype(np.int64)
    step = int(np.gcd.reduce(minutes % 60, initial=60))
    if step == 60:
        return None
    shapes: dict[tuple[int, int], Edge] = {(0, 1440 - step): "start", (step, 0): "end"}
    return shapes.get((int(minutes.min() % 1440), int(minutes.max() % 1440)))


def starts_of(ends: Instants) -> Instants:
    """Each time less its day's step, since a meter may change its step between days."""
    minutes = ends.astype("datetime64[m]").astype(np.int64)
    day, days = pd.factorize((minutes - 1) // 1440)
    steps = np.full(len(days), 60)
    np.gcd.at(steps, day, minutes % 60)
    return np.asarray(ends - steps[day].astype("timedelta64[m]"))
