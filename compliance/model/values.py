"""The kinds of value a document holds, read as people type them.

Readers hand over text as written, so `010` stays a code and `NO` stays a name until a field says what it is.
"""

import math
import re
import unicodedata
from datetime import date
from numbers import Real
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, WithJsonSchema

from compliance.core.dates import one_or_twelve
from compliance.core.numbers import entries_in, read_day, read_number
from compliance.language import fold, number, tr

_YES = {"true", "yes", "si", "verdadero"}
_NO = {"false", "no", "falso"}


def _shown(value: Any) -> str:
    if isinstance(value, dict | list | tuple):
        return tr("a block of keys") if isinstance(value, dict) else tr("a list")
    return f"'{number(value, 9) if isinstance(value, float) else str(value)[:60]}'"


def _number(value: Any) -> float:
    figure = read_number(value) if isinstance(value, str) else None
    if isinstance(value, Real) and not isinstance(value, bool):
        figure = float(value)
    if figure is None or not math.isfinite(figure):
        raise ValueError(tr("Write a number alone, such as 12.5, not {value}.", value=_shown(value)))
    return figure


def _twelve(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        return (value,) * 12
    if len(value) != 12:
        raise ValueError(tr("Give one number, or twelve from January; there are {count}.", count=len(value)))
    return value


def _several(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _figures(value: Any) -> list[Any]:
    """A text may hold several. A faulty one is never told to be one number: that would lose the rest."""
    figures: list[Any] = []
    for item in _several(value):
        figures += (entries_in(item) or [item]) if isinstance(item, str) else [item]
    for figure in figures:
        if isinstance(figure, str) and read_number(figure) is None:
            message = tr(
                "Write one figure for each, as in 22; 22; 22, or their count first, "
                "as in 3 x 22, not {value}.",
                value=_shown(figure),
            )
            raise ValueError(message)
    return figures


def _text(value: Any) -> str:
    if isinstance(value, dict | list | tuple) or value is None:
        raise ValueError(tr("Write text here, in quotes if it holds a colon or a bracket."))
    if isinstance(value, float) and value.is_integer():  # a code that a spreadsheet took for a number
        value = int(value)
    return unicodedata.normalize("NFC", str(value)).strip()


def _flag(value: Any) -> bool:
    word = fold(str(value))
    if word not in _YES | _NO:
        raise ValueError(tr("Write yes or no, not {value}.", value=_shown(value)))
    return word in _YES


def _day(value: Any) -> date:
    if (day := read_day(str(value))) is None:
        raise ValueError(tr("Write a date as YYYY-MM-DD, not {value}.", value=_shown(value)))
    return day


def _month(value: Any) -> str:
    text = f"{value:%Y-%m}" if isinstance(value, date) else str(value).strip()
    if not re.fullmatch(r"[12]\d{3}-(0[1-9]|1[0-2])", text):
        raise ValueError(tr("Write a month as YYYY-MM, not {value}.", value=_shown(value)))
    return text


def _choice(value: Any) -> Any:
    return fold(value) if isinstance(value, str) else value


def _extra(value: Any) -> Any:
    """Free data: text that is plainly a number becomes one."""
    if isinstance(value, list | tuple):
        return [_extra(item) for item in value]
    if isinstance(value, dict):
        return {key: _extra(item) for key, item in value.items()}
    if isinstance(value, str) and re.fullmatch(r"-?(0|[1-9]\d{0,14})(\.\d+)?", value):
        return float(value) if "." in value else int(value)
    return value


def _not_vanishing(value: float) -> float:
    if value < 1e-9:  # formulas divide by these
        raise ValueError(tr("It must be above {limit}.", limit=0))
    return value


_MONTHLY = (
    BeforeValidator(_twelve),
    PlainSerializer(one_or_twelve),
    WithJsonSchema(
        {
            "anyOf": [
                {"type": "number"},
                {"type": "array", "items": {"type": "number"}, "minItems": 12, "maxItems": 12},
            ]
        }
    ),
)

# Evidence is bounded. Declared figures are only finite: judging them is for the rules.
Number = Annotated[float, BeforeValidator(_number)]
Measure = Annotated[float, Field(ge=-1e12, le=1e12), BeforeValidator(_number)]
NotNegative = Annotated[float, Field(ge=0, le=1e12), BeforeValidator(_number)]
Positive = Annotated[float, Field(gt=0, le=1e12), BeforeValidator(_number), AfterValidator(_not_vanishing)]
Share = Annotated[float, Field(gt=0, le=1), BeforeValidator(_number), AfterValidator(_not_vanishing)]
Monthly = Annotated[tuple[Number, ...], _MONTHLY[0], _MONTHLY[1], _MONTHLY[2]]
MonthlyMeasure = Annotated[tuple[Measure, ...], _MONTHLY[0], _MONTHLY[1], _MONTHLY[2]]
MonthlyNotNegative = Annotated[tuple[NotNegative, ...], _MONTHLY[0], _MONTHLY[1], _MONTHLY[2]]
Text = Annotated[str, Field(max_length=2000), BeforeValidator(_text)]
Id = Annotated[str, Field(min_length=1, max_length=100), BeforeValidator(_text)]
Flag = Annotated[bool, BeforeValidator(_flag)]
Day = Annotated[date, BeforeValidator(_day)]
Month = Annotated[str, BeforeValidator(_month)]
Extra = Annotated[Any, BeforeValidator(_extra)]
ANY_CASE = BeforeValidator(_choice)
ONE_OR_MORE = BeforeValidator(_several)
Ids = Annotated[tuple[Id, ...], ONE_OR_MORE]
Flows = Annotated[tuple[Positive, ...], BeforeValidator(_figures)]
