"""Units as people write them in headers and titles."""

import re
from dataclasses import dataclass
from functools import lru_cache

from compliance.language import fold


@dataclass(frozen=True)
class MeasureUnit:
    name: str
    measures: str
    size: float  # in m, m3, m2, m3/s, kWh or kW


_M3 = r"(?:m ?3|mts?3|metros cubicos|cubic met(?:er|re)s)"
_PER_S = r"(?: ?/ ?| por | per | )?s(?:eg(?:undo)?|ec(?:ond)?|-1)?"
_TIMES = r"(?:[x×*] ?)?"
_A_PERIOD = r"(?: ?/ ?(?:h|hora|hour|d|dia|day|mes|month))?"
# Longer spellings first, since the first to match at a position wins.
_SPELLINGS = {
    MeasureUnit("MW/(m3/s)", "factor", 1): rf"mw(?: ?/ ?| per | por )\(?{_M3}{_PER_S}\)?",
    MeasureUnit("kW/(m3/s)", "factor", 1e-3): rf"kw(?: ?/ ?| per | por )\(?{_M3}{_PER_S}\)?",
    MeasureUnit("kWh/m3", "factor", 3.6): rf"kwh ?/ ?{_M3}",
    MeasureUnit("m3/s", "flow", 1): rf"{_M3}{_PER_S}|mcs|cms|cumecs?",
    MeasureUnit("l/s", "flow", 1e-3): rf"(?:l|lts?|litros){_PER_S}|lps",
    MeasureUnit("ft3/s", "flow", 0.3048**3): rf"cfs|(?:ft|pies?)3{_PER_S}",
    MeasureUnit("km3", "volume", 1e9): r"km ?3",
    MeasureUnit("hm3", "volume", 1e6): (
        rf"[hm]m ?3|mmc|mcm|hectometros cubicos|{_M3} ?[x×*] ?10 ?6"
        rf"|(?:mill(?:ones|ions?)?(?: de| of)?|{_TIMES}(?:10 ?|1e)6) ?{_M3}"
    ),
    MeasureUnit("1000 m3", "volume", 1e3): (
        rf"dam ?3|{_M3} ?[x×*] ?(?:10 ?3|1000)"
        rf"|(?:mil(?:es)?(?: de)?|thousands?(?: of)?|{_TIMES}(?:10 ?3|1000)) ?{_M3}"
    ),
    MeasureUnit("m3", "volume", 1): _M3,
    MeasureUnit("km2", "area", 1e6): r"km ?2|kilometros cuadrados",
    MeasureUnit("ha", "area", 1e4): r"has?|hectareas?|hectares?",
    MeasureUnit("1000 m2", "area", 1e3): r"mil(?:es)?(?: de)? m ?2",
    MeasureUnit("m2", "area", 1): r"m ?2|metros cuadrados",
    MeasureUnit("GWh", "energy", 1e6): rf"gw[ -]?h{_A_PERIOD}",
    MeasureUnit("MWh", "energy", 1e3): rf"mw[ -]?h{_A_PERIOD}",
    MeasureUnit("kWh", "energy", 1): rf"kw[ -]?h{_A_PERIOD}",
    MeasureUnit("Wh", "energy", 1e-3): r"wh",
    MeasureUnit("GW", "power", 1e6): r"gw",
    MeasureUnit("MW", "power", 1e3): r"mw",
    MeasureUnit("kW", "power", 1): r"kw",
    MeasureUnit("kvar", "other", 1): r"[km]var?h?",
    MeasureUnit("COP", "money", 1): r"(?:cop|usd|pesos|\$)(?: ?/ ?[km]wh)?",
    MeasureUnit("°C", "temperature", 1): r"° ?c",
    MeasureUnit("%", "other", 1): r"%|pct|porcentaje",
    MeasureUnit("mm", "length", 1e-3): rf"mm{_A_PERIOD}|milimetros",
    MeasureUnit("cm", "length", 1e-2): r"cm",
    MeasureUnit("ft", "length", 0.3048): r"ft|feet|pies",
    MeasureUnit("m", "length", 1): r"m ?s ?n ?m ?m?|m ?a ?s ?l|metros|met(?:er|re)s|mts?|m",
}
_UNITS = list(_SPELLINGS)
_ANY = re.compile(
    rf"(?<![a-z0-9/])(?:{'|'.join(f'({text})' for text in _SPELLINGS.values())})(?![a-z0-9]| ?/)"
)
# What is left of a unit that we do not know, or of a multiplier that we did not take in.
_DOUBTFUL = re.compile(
    r"\b(mil|miles|mill|millon(es)?|millions?|thousands?|cientos|acres?|af|pulg\w*|inch\w*|[kmgt]?w|twh"
    r"|[kmg]j|gal\w*|litros|lts?|l|k|km|mm?|[a-z]*m[23]|ft[23])\b"
    r"|[x×*] ?10|\b1(0{3,}|e\d)\b|\b10 ?[369]\b|\$"
)
_OTHER_RATE = re.compile(r"\b([hm]?m ?3|l|lts?) ?/ ?(min|h|hora|hour|d|dia|day|mes|month|ano|year)\b")
_A_YEAR = r"(19|20)\d\d"
_PERIOD = re.compile(rf"\b({_A_YEAR}\b\S*|\d\d?[-/]\d\d\S*)")
_FIGURE = re.compile(
    rf"[(\[]?(?<![\w^])(?!{_A_YEAR} )\d[\d.,]* ?(m\.? ?s\.? ?n\.? ?m\.?|masl|km[2²]|[hm]m[3³]|mw|mm?)"
    r"(?![\w/^])[)\]]?",
    re.I,
)
PLAIN = {unit.name: unit for unit in _UNITS}


def words(text: str) -> str:
    """Folded, with no dots or underscores, so that `Flow_m3s` and `m.s.n.m.` match."""
    return _words(text[:400])


@lru_cache(maxsize=1024)  # each layout asks again about the same header
def _words(text: str) -> str:
    text = re.sub(r"(?<=[a-z]{3})(?=[A-VX-Z])", " ", text)  # CodigoPlanta, but not kWh
    return " ".join(re.sub(r"[_.·'\"]", " ", fold(text).replace("^", "").replace("∆", "δ")).split())


@lru_cache(maxsize=1024)
def split_unit(header: str) -> tuple[str, MeasureUnit | None]:
    """A header's words without its unit, and the unit."""
    text = words(header)
    found = list(_ANY.finditer(text))
    if not found:
        return text, None
    last = next((match for match in found[::-1] if text[match.end() :][:1] in ")]"), found[-1])
    return _ANY.sub(lambda match: " " if _unit(match) == _unit(last) else match[0], text).strip(), _unit(last)


def is_doubtful(text: str) -> bool:
    """Whether words, with the unit taken out, still seem to say something of the unit."""
    return bool(_DOUBTFUL.search(text) or _ANY.search(text))


def units_in(text: str) -> list[MeasureUnit]:
    return [_unit(match) for match in _ANY.finditer(words(text))]


def without_figures(text: str, instead: str = "") -> str:
    """Less each altitude, area, volume or size that is given in passing: "Caudal en X (1250 msnm)"."""
    return _FIGURE.sub(instead, text)


def units_in_title(title: str) -> list[MeasureUnit | None]:
    """Those that are not part of a figure, as "75 MW" is. None stands for one that we do not know."""
    text = words(title)
    found: list[MeasureUnit | None] = []
    for match in _ANY.finditer(text):
        before, after = text[: match.start()], text[match.end() :]
        if re.search(r"\b(mil|miles|mill\w*|thousands?|10 ?[369]|x ?1000)( de| of)? $", before):
            found.append(None)
            continue
        before, after = (_PERIOD.sub("year", part) for part in (before, after))
        is_heading = _unit(match).measures == "flow" and after.startswith((") ", "] "))  # beside a code
        in_a_figure = re.search(r"\d ?$", before) or (
            re.match(r"[)\]]? ?[:=]? ?\d", after) and not is_heading
        )
        could_be_a_word = match[0].isalpha() and _unit(match).measures in ("length", "area")
        announced = re.search(r"\b[ei]n $", before)
        if (announced or not in_a_figure) and (
            not could_be_a_word or re.search(r"([(\[:]|\b[ei]n) ?$", before)
        ):
            found.append(_unit(match))
    found += [None for _ in _OTHER_RATE.finditer(text)]
    brackets = re.findall(r"(?:[(\[]|\b(?:en|in) )([^()\[\]]*)", _ANY.sub(" ", text))
    return found or [None for inside in brackets if is_doubtful(inside) and not re.search(r"\d ", inside)]


def _unit(match: re.Match[str]) -> MeasureUnit:
    return _UNITS[(match.lastindex or 1) - 1]
