"""The report as PDF/A-3, set by Typst. Text reaches the template as data, never as markup."""

import json
import re
from datetime import UTC, date, datetime
from functools import cache
from importlib.resources import files

import typst

from compliance.language import active
from compliance.reports.document import ReportDocument, SignatureNote
from compliance.reports.drawing import FONTS
from compliance.reports.lettering import plain, width_em

# PDF/A refuses a glyph that no font has. Typst's own fonts have these: Latin, Greek, Cyrillic and signs.
LETTERS = " -~¡-¬®-ʯ\u0300-\u033fΑ-ΡΣ-ώЀ-џḀ-ỿ‐-‧‰-‷‹›⁰⁴-₎₠-₵№™\u2126⅓-⅞←-↙∀-∮≈≠≡≤≥□"
# Typst keeps the layouts of this many runs in memory. Empty runs push a report's out, at little cost.
_CACHED_RUNS = 11
_FOREIGN = re.compile(f"[^{LETTERS}]")
_LONG_WORD = re.compile(r"[^ ]{19,}")
_NARROWEST_COLUMN_EM = 19
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(h?m³?|MWh?)\b)")


def report_pdf(
    document: ReportDocument, seal: SignatureNote, attachment: str, day: date, keyword: str
) -> bytes:
    """`day` stands for the clock in the file's properties, so that the same inputs give the same bytes."""
    data = {"language": active(), "keyword": keyword, "seal": _fit(seal), "document": _fit(document)}
    pdf = typst.compile(
        _template(),
        font_paths=_fonts(),
        sys_inputs={"data": json.dumps(data, ensure_ascii=False), "attachment": attachment},
        pdf_standards="a-3b",
        timestamp=datetime(day.year, day.month, day.day, 12, tzinfo=UTC),
    )
    for _ in range(_CACHED_RUNS):
        typst.compile(b"", font_paths=_fonts())
    return pdf


@cache
def _template() -> bytes:
    return files("compliance_templates").joinpath("report.typ").read_bytes()


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False)


def _fit(value: object, key: str = "") -> object:
    """Plain data, whose text the fonts can set and the lines can hold."""
    if isinstance(value, str):
        if key == "svg":  # labels are already laid out, so one sign stands for one letter
            return _FOREIGN.sub("□", value.replace(FONTS, "Libertinus Serif", 1))
        text = _FOREIGN.sub(lambda letter: letter[0].encode("unicode_escape").decode(), plain(value))
        text = _BEFORE_UNIT.sub("\xa0", text)
        return text if key.endswith("sha256") else _LONG_WORD.sub(_breakable, text)
    if isinstance(value, list | tuple):
        return [_fit(item) for item in value]
    if value is None or isinstance(value, bool):
        return value
    fields = value if isinstance(value, dict) else vars(value)
    return {name: _fit(item, name) for name, item in fields.items()}


def _breakable(word: re.Match[str]) -> str:
    """Typst lets a word that is too wide run off the page, so give it places to break."""
    return "\u200b".join(word[0]) if width_em(word[0]) > _NARROWEST_COLUMN_EM else word[0]
