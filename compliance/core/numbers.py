"""Numbers and dates as people type them: one policy for documents, flags and tables.

Either mark may be the decimal one. A text that reads two ways is never settled here by a guess.
"""

import math
import re
from contextlib import suppress
from datetime import date, datetime

from compliance.language import active, fold, tr

FIRST_YEAR, LAST_YEAR = 1800, 2200
MOST_REPEATS = 12  # in "22 x 3" the count is likelier to be the 3, so it is left for its writer to settle
OTHER_MARK = {".": ",", ",": "."}
_PLAIN_SIGNS = dict(zip("−–—\xa0\u202f\u2009’´", "---   ''", strict=True)) | {"\u200b": ""}
_FORMS = {
    mark: re.compile(
        rf"""'? [+-]?
        (?: (?: [1-9]\d{{0,2}} (?: (?:'\d{{3}})* (?:[{other}]\d{{3}})* | (?:[ ]\d{{3}})+ ) | \d+ )
            (?: [{mark}]\d* )?
          | [{mark}]\d+ )
        (?: [eE][+-]?\d{{1,3}} )?""",
        re.VERBOSE | re.ASCII,
    )
    for mark, other in OTHER_MARK.items()
}
_MONTH_NAMES = (
    "enero january", "febrero february", "marzo march", "abril april", "mayo may", "junio june",
    "julio july", "agosto august", "septiembre setiembre september", "octubre october",
    "noviembre november", "diciembre december",
)  # fmt: skip
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}


def tidy(text: str) -> str:
    """With plain minus signs, spaces and apostrophes."""
    if not text.isascii():
        for sign, plain in _PLAIN_SIGNS.items():
            text = text.replace(sign, plain)
    return text


def decimal_marks(text: str) -> str:
    """The decimal marks under which a tidy text is a number."""
    text = text.strip(" \t\n\r")
    return "".join(mark for mark, form in _FORMS.items() if len(text) < 400 and form.fullmatch(text))


def for_float(text: str, mark: str) -> str:
    """A tidy number without its thousands marks, and with a decimal point."""
    for sign in ("'", " ", OTHER_MARK[mark]):
        text = text.replace(sign, "")
    return text.replace(",", ".")


def read_number(typed: str, point_is_decimal: bool = True) -> float | None:
    """None if it is no number. 2,500 raises ValueError, and so does 2.500 unless `point_is_decimal`."""
    text = tidy(typed).strip()
    if not (marks := decimal_marks(text)):
        return None
    if len(marks) == 2 and ("," in text or ("." in text and not point_is_decimal)):
        whole, decimals = re.sub("[.,]", "", text), text.replace(",", ".")
        raise _ambiguous(
            text,
            whole,
            decimals if point_is_decimal and active() == "en" else decimals.replace(".", ",") + "0",
        )
    return float(for_float(text, marks[0]))


def entries_in(text: str) -> list[str]:
    """The entries of a list of figures, as typed: "2 x 22; 10" holds 22, 22 and 10."""
    entries: list[str] = []
    for entry in filter(None, map(str.strip, re.split(r"[;\n]|\s(?:y|and)\s|(?<![eE])\+", text))):
        repeated = re.fullmatch(r"([1-9]\d?)\s*[xX×*]\s*(\S.*)", entry)
        is_a_count = repeated and int(repeated[1]) <= MOST_REPEATS
        entries += [repeated[2]] * int(repeated[1]) if repeated and is_a_count else [entry]
    return entries


def without_residue(value: float) -> float:
    """1307.5 for the 1307.49999999971 that a spreadsheet's sums leave. Other figures keep every digit."""
    short = round(float(f"{value:.9g}"), 8)
    return short + 0.0 if math.isclose(value, short, rel_tol=1e-11, abs_tol=1e-11) else value  # never -0.0


def month_number(name: str) -> int | None:
    """Of a name in Spanish or English, whole or cut short."""
    return _MONTHS.get(fold(name[:20]).rstrip("."))


def read_day(typed: str) -> date | None:
    """None if it is no day. 03/04/2024 raises ValueError."""
    text = re.sub(r"[/.]", "-", re.sub(r"[ T]00:00:00$", "", typed.strip()))
    days = set()
    for pattern in ("%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y"):
        with suppress(ValueError):
            days.add(datetime.strptime(text, pattern).date())
    if len(days) > 1:
        raise _ambiguous(typed, *sorted(days))
    return next((day for day in days if FIRST_YEAR <= day.year <= LAST_YEAR), None)


def _ambiguous(text: str, one: object, other: object) -> ValueError:
    return ValueError(
        tr("{value} is ambiguous. Write {one} or {other}.", value=f"'{text}'", one=one, other=other)
    )
