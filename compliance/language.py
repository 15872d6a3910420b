"""English and Spanish: the active language, the catalogues, and each language's number format."""

import locale
import math
import os
import re
import tomllib
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from numbers import Real
from pathlib import Path
from string import Formatter

LANGUAGES = ("en", "es")
_chosen: ContextVar[str | None] = ContextVar("language", default=None)
_labels: ContextVar[Mapping[str, str] | None] = ContextVar("labels", default=None)
_ALSO_SPANISH = ("decimal", "id", "principal", "sddp")
_own_catalogue: ContextVar[Mapping[str, str] | None] = ContextVar("catalogue", default=None)


def active() -> str:
    """The chosen language, else COMPLIANCE_LANG's, else the locale's, else English."""
    if chosen := _chosen.get():
        return chosen
    names = (os.environ.get(key) for key in ("COMPLIANCE_LANG", "LC_ALL", "LC_MESSAGES", "LANG"))
    name = next(filter(None, names), None) or _system_locale()
    return "es" if name.lower().startswith(("es", "spanish")) else "en"


@cache
def _system_locale() -> str:
    with suppress(ValueError):  # Windows sets no variable, and answers "Spanish_Colombia" here
        return locale.getlocale()[0] or ""
    return ""


@contextmanager
def using_language(language: str | None) -> Iterator[None]:
    """Use `language` inside the block. None keeps the active one."""
    if language is not None and language not in LANGUAGES:
        raise ValueError(f"lang must be one of {LANGUAGES}, not {language!r}")
    token = _chosen.set(language or active())
    try:
        yield
    finally:
        _chosen.reset(token)


@cache
def _spanish() -> dict[str, str]:
    catalogue: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / "locale" / "es").glob("*.toml")):
        catalogue |= tomllib.loads(path.read_text(encoding="utf-8"))
    return catalogue


@contextmanager
def with_catalogue(entries: Mapping[str, str]) -> Iterator[None]:
    """A rule pack's own Spanish, which holds inside the block and nowhere else."""
    token = _own_catalogue.set(entries)
    try:
        yield
    finally:
        _own_catalogue.reset(token)


@contextmanager
def with_labels(labels: Mapping[str, str]) -> Iterator[None]:
    """Inside the block, messages call these keys by these labels, as a workbook's user knows them."""
    token = _labels.set(labels)
    try:
        yield
    finally:
        _labels.reset(token)


def label_of(key: str) -> str | None:
    """The label of a key, or of a dotted path to one, where `with_labels` gives it one."""
    labels, parts = _labels.get() or {}, key.split(".")
    return next(filter(None, (labels.get(".".join(parts[start:])) for start in range(len(parts)))), None)


def key_shown(key: str) -> str:
    """A key as its user knows it: its label in quotes, or else the key itself."""
    return f"“{label}”" if (label := label_of(key)) else key


def wording_in_force() -> Hashable:
    """Equal wherever `tr` gives the same texts: the language, the labels and a pack's catalogue."""
    return active(), frozenset((_labels.get() or {}).items()), frozenset((_own_catalogue.get() or {}).items())


def _labelled(text: str) -> str:
    """In English a key of one word reads as that word. In Spanish it would stand out, so it goes too."""

    def replaced(word: re.Match[str]) -> str:
        is_a_key = not word[0].isalpha() or (active() == "es" and word[0] not in _ALSO_SPANISH)
        return key_shown(word[0]) if is_a_key else word[0]

    return re.sub(r"(?<!compliance )(?<![\w{.-])[a-z]\w*(?:\.[a-z]\w*)*(?![\w}])", replaced, text)


def later(text: str) -> str:
    """Mark a constant for the catalogue. Pass it through `tr` where it is shown."""
    return text


def tr(text: str, /, **values: object) -> str:
    """`text` in the active language, with `{name}` filled in. `{name:2}` shows at most two decimals.

    A key, in the text or given as `{key}` or `{column}`, becomes its label under `with_labels`.
    """
    if active() == "es":
        text = (_own_catalogue.get() or {}).get(text) or _spanish().get(text, text)
    if _labels.get():
        text = _labelled(text)
        for name in ("key", "column"):
            if isinstance(key := values.get(name), str):
                values[name] = key_shown(key)
    return _Filler().vformat(text, (), values) if values else text


class _Filler(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Real) and not isinstance(value, bool):
            return number(float(value), int(format_spec or 3))
        return str(value)


def number(value: float, decimals: int = 3) -> str:
    """A figure without trailing zeros. Thousands are marked from 10,000, so that levels stay plain."""
    if not math.isfinite(value) or abs(value) >= 1e15:
        text = f"{value:.6g}"
    else:
        text = format(value, f"z{',' if abs(value) >= 10_000 else ''}.{decimals}f")
        text = text.rstrip("0").rstrip(".") if "." in text else text
    return text.translate(str.maketrans(",.", ".,")) if active() == "es" else text


def typeable(value: float, decimals: int = 3) -> str:
    """A figure that reads back one way only.

    One mark before three digits could be decimal or not. So a lone thousands mark becomes a space,
    and three decimals after a comma gain a zero: 296 873, 4,368,371 and 12,3450.
    """
    text = number(value, decimals if abs(value) >= 1 else max(decimals, 6))
    thousands_mark = "." if active() == "es" else ","
    if text.count(thousands_mark) == 1:
        return text.replace(thousands_mark, "\xa0")
    return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text) else text


def month_names() -> list[str]:
    """Twelve short names, from January."""
    return tr("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec").split()


def listed(items: Iterable[object], most: int = 6) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    shown = ", ".join(texts[:most])
    return (
        shown if len(texts) <= most else tr("{shown} and {count} more", shown=shown, count=len(texts) - most)
    )


def fold(text: str) -> str:
    """Text for matching names: lower case, no accents, single spaces."""
    letters = unicodedata.normalize("NFKD", text)
    return " ".join(
        "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).casefold().split()
    )
