"""Dates and times out of text. Cells of one shape, such as 99/99/9999, are read together."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from compliance.core.numbers import FIRST_YEAR, LAST_YEAR, month_number
from compliance.language import fold
from compliance.tables.grid import Objects

COLOMBIA_UTC_MINUTES = -300
Instants = NDArray[np.datetime64]
_Integers = NDArray[np.int64]

_MONTH_STARTS = np.arange(str(FIRST_YEAR), f"{LAST_YEAR + 1}-02", dtype="datetime64[M]").astype(
    "datetime64[D]"
)
_SHAPE = str.maketrans("012345678", "9" * 9)
_HALF = r"(?P<half>[ap])\.? ?m\.?"
_CLOCK = (
    rf"(?:(?:,? +|t|_)(?P<H>99?):(?P<M>99)(?::(?P<S>99)(?:[.,](?P<tenths>9)9*)?)? *(?:{_HALF})? *"
    r"(?P<utc>z|utc|gmt)?(?:(?P<sign>[+-])(?P<zone_h>99?):?(?P<zone_m>99)?)?)?"
)
_GAP, _NAME, _YEAR = r"(?:[-/. ]|,? del? |, )", r"(?P<name>[a-z]{3,10})\.?", r"(?P<Y>9999|99)"
_FORMS = [
    re.compile(rf"\s*'?{form}\s*")
    for form in (
        rf"(?P<Y>9999)[-/.](?P<m>99?)[-/.](?P<d>99?){_CLOCK}",
        rf"(?P<first>99?)[-/.](?P<second>99?)[-/.]{_YEAR}{_CLOCK}",
        rf"(?P<Y>9999)(?P<m>99)(?P<d>99){_CLOCK}",
        rf"(?:[a-zéá]+,? )?(?P<d>99?){_GAP}?{_NAME}{_GAP}?{_YEAR}{_CLOCK}",
        rf"(?:[a-z]+, )?{_NAME} (?P<d>99?),? (?P<Y>9999){_CLOCK}",
        rf"(?P<Y>9999){_GAP}{_NAME}(?:{_GAP}(?P<d>99?))?",
        r"(?P<Y>9999)[-/m](?P<m>99?)",
        r"(?P<Y>9999)\.?(?P<m>99)",
        r"(?P<m>99?)[-/](?P<Y>9999)",
        rf"{_NAME}{_GAP}?{_YEAR}",
        r"(?P<serial>99999)(?:[.,](?P<fraction>9{1,9})9*)?",
    )
]
_HOUR = re.compile(
    r"(?:values? ?)?(?:hora|hour|periodo|h[er]?|p)? ?"
    rf"(?P<H>\d\d?)(?::(?P<M>[0-5]\d)(?::(?P<S>[0-5]\d)(?:[.,]\d+)?)?|[.,]0+)? ?(?:{_HALF}|h)?"
    r"(?: ?[-a] ?\d\d?(?::\d\d)?)?"  # a range is named by its start
)


class UndecidedOrder(Exception):
    """Nothing shows whether the day or the month comes first in the cell at `position`."""

    def __init__(self, position: int) -> None:
        self.position = position


@dataclass
class Times:
    values: Instants  # NaT where the text is no date
    has_day: NDArray[np.bool_]
    no_such_day: NDArray[np.bool_]  # as 30 February is
    has_clock: bool
    at_24: NDArray[np.bool_]  # written as 24:00 of the day before
    zone_shift: NDArray[np.timedelta64]  # what brings a time with a stated zone to Colombia's
    zoned: NDArray[np.bool_]
    order: str | None  # dmy or mdy, if any date needed it
    short_years: bool
    serials: bool
    half_converted: bool  # as Excel leaves dates that it took in the wrong order


def minutes_of(label: str) -> int | None:
    """Minutes from midnight of an hour's label: 7, 07:00, 7 p. m., H7, Values_Hour07."""
    if not (match := _HOUR.fullmatch(fold(label[:40]).replace("_", " "))):
        return None
    hour = int(match["H"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    minutes = hour * 60 + int(match["M"] or 0)
    if int(match["S"] or 0) >= 30:
        minutes += 1
    return minutes if minutes <= 1440 else None


def parse_times(texts: Objects, order: str | None, monthly: bool, epoch_1904: bool = False) -> Times:
    """`monthly` says that the first of each month is likelier than the first twelve days of January."""
    field = _fields(texts)
    year, month, day = field["Y"], field["m"], field["d"]
    short = (year >= 0) & (field["short"] == 1)
    year = np.where(short, year + np.where(year < 30, 2000, 1900), year)  # as Excel reads them
    first, second = field["first"], field["second"]
    either = first >= 0
    stated, order = order, (order or _order(first, second, year, monthly)) if either.any() else None
    sorted_out = (day >= 0) & (field["name"] < 0)
    half_converted = bool(
        not stated and either.any() and sorted_out.any()
        and (np.maximum(first, second)[either] > 12).all() and (day[sorted_out] <= 12).all()
        and (day != month)[sorted_out].any()
    )  # fmt: skip
    month = np.where(either, first if order == "mdy" else second, np.maximum(month, field["name"]))
    day = np.where(either, second if order == "mdy" else first, day)
    has_day = (day >= 0) | (field["serial"] >= 0)
    hour, minute, seconds = (np.maximum(field[name], 0) for name in "HMS")
    valid = (minute < 60) & (seconds < 60) & ((field["half"] < 0) | (hour <= 12))
    hour = np.where(field["half"] >= 0, hour % 12 + field["half"], hour)
    clock = hour * 3600 + minute * 60 + seconds
    clock = np.where(field["tenths"] >= 0, (clock + 30) // 60 * 60, clock)  # a spreadsheet's sums drift
    months = np.clip((year - FIRST_YEAR) * 12 + month - 1, 0, len(_MONTH_STARTS) - 2)
    days = _MONTH_STARTS[months] + np.where(day < 0, 0, day - 1)
    valid &= (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12) & (clock <= 86_400)
    no_such_day = valid & (days >= _MONTH_STARTS[months + 1]) & (day <= 31)
    valid &= (day != 0) & (days < _MONTH_STARTS[months + 1])
    serial = field["serial"] >= 10_000
    day_zero = np.datetime64("1904-01-01" if epoch_1904 else "1899-12-30")
    days = np.where(serial, day_zero + field["serial"], days)
    clock = np.where(serial, np.maximum(field["fraction"], 0), clock)
    values = days.astype("datetime64[s]") + clock
    values[~(valid | serial)] = np.datetime64("NaT", "s")
    zoned = (field["sign"] >= 0) | (field["utc"] >= 0)
    zone = (np.maximum(field["zone_h"], 0) * 60 + np.maximum(field["zone_m"], 0)) * np.where(
        field["sign"] == 1, -1, 1
    )
    return Times(
        values,
        has_day,
        no_such_day,
        bool((field["H"] >= 0).any() or (field["fraction"] >= 0).any()),
        valid & (hour == 24),
        np.where(zoned, COLOMBIA_UTC_MINUTES - zone, 0).astype("timedelta64[m]"),
        zoned,
        order,
        bool(short.any()),
        bool(serial.any()),
        half_converted,
    )


def _order(first: _Integers, second: _Integers, year: _Integers, monthly: bool) -> str:
    day_first, month_first = (
        int(((first > 12) & (second <= 12)).sum()),
        int(((second > 12) & (first <= 12)).sum()),
    )
    if day_first or month_first or (first == second).all():
        return "mdy" if month_first > day_first else "dmy"
    either = first >= 0
    if monthly or len(set(year[either].tolist())) > 1:
        for order, days, months in (("dmy", first, second), ("mdy", second, first)):
            if (days[either] == 1).all() and len(set(months[either].tolist())) > 1:
                return order
    raise UndecidedOrder(int((first != second).argmax()))


def _fields(texts: Objects) -> dict[str, _Integers]:
    """Each named part of each text, as a number; -1 where it has none."""
    fields: dict[str, _Integers] = defaultdict(lambda: np.full(len(texts), -1, dtype=np.int32))
    shaped = "\0".join(texts.tolist()).replace("\xa0", " ").replace("\u202f", " ").translate(_SHAPE)
    first = shaped.partition("\0")[0]
    if shaped + "\0" == (first + "\0") * len(texts):
        codes, shapes = np.zeros(len(texts), np.intp), np.array([first], dtype=object)
    else:
        codes, shapes = pd.factorize(np.array(shaped.split("\0")[: len(texts)], dtype=object))
    by_shape = np.argsort(codes, kind="stable")
    ends = np.cumsum(np.bincount(codes, minlength=len(shapes))).tolist()
    for shape, start, end in zip(shapes, [0, *ends], ends, strict=False):
        if len(shape) > 60 or "9" not in shape or len(shape := shape.lower()) != len(texts[by_shape[start]]):
            continue
        if not (match := next(filter(None, (form.fullmatch(shape) for form in _FORMS)), None)):
            continue
        rows = by_shape[start:end] if len(shapes) > 1 else slice(None)
        letters = "".join(texts[rows].tolist()).encode("ascii", "replace")
        digits = np.frombuffer(letters, np.uint8).reshape(end - start, -1)
        for name, text in match.groupdict().items():
            if text and text[0] == "9":
                number = np.zeros(end - start, np.int32)
                for at in range(*match.span(name)):
                    number = number * 10 + (digits[:, at] - 48)
                # A fraction of a day is rounded to minutes, since it is often cut short.
                fields[name][rows] = (
                    np.rint(number / 10 ** len(text) * 1440) * 60 if name == "fraction" else number
                )
            elif text:
                fields[name][rows] = (
                    month_number(text) or 0 if name == "name" else {"p": 12, "-": 1}.get(text, 0)
                )
        fields["short"][rows] = match.groupdict().get("Y") == "99"
    return fields
