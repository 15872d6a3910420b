"""One column's header: its unit, its role, and its claim to be a plain column. Spanish or English."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

from compliance.tables.kinds import Column, Kind
from compliance.tables.units import MeasureUnit, split_unit, words

_ANY_VALUE = re.compile(r"valor(es)?|values?|dato")
_RESOURCES = {
    "energy": r"recurso( de generacion)?|planta|central|resource|plant|frontera",
    "flow": r"rio|river|estacion|station|serie( ?hidrologica)?",
    "other": r"embalse|reservoir",
}
_ROLES = {
    "time": r"time ?stamp|(date|local) ?time|fecha ?(y )?hora|marca de tiempo|ano mes|mes ano|year month"
    r"|(fecha|date)(?!.*(publicacion|fin|\bend|actualizacion|carga|consulta|instalacion|suspension))"
    r"( ?\w+){0,3}",
    "year": r"anos?|anio|year|ano hidrologico|water year",
    "month": r"mes(es)?|month",
    "day": r"dia|day",
    "hour": r"hora( (de )?inicio| inicial| local| del dia)?|hour|time|tiempo|periodo( horario)?|period"
    r"|intervalo?",
    "published": r"fecha ?(de )?publicacion",
    "version": r"version",
    "unit": r"unidad ?(de )?medida|unidad(es)?|units?",
    "variable": r"(codigo ?)?variable|parametro|metric(a| ?id)?|concepto|tipo( de dato)?"
    r"|etiqueta|estadistico",
    "duration": r"codigo ?duracion",
}
_INTERVAL = r"(interval|period|hour|intervalo|periodo)"
_START = (
    rf"(start|beginning|inicio)( (of |del? )?{_INTERVAL})?( date)?( time)?"
    rf"|{_INTERVAL} (start|begin\w*)( time)?|(hora )?desde|from"
)
_END = (
    rf"((fecha|hora|fecha (y )?hora|date|time)( de)? )?(end|fin|final)( (of |del? )?{_INTERVAL})?"
    rf"( date)?( time)?|{_INTERVAL} end(ing)?( time)?|(hora )?hasta|to"
)
_AGGREGATES = (
    r"total(es)?|anual|annual|suma?|prom(edios?)?|medi[ao]s?|mediana|mean|median|average|avg"
    r"|desv\w*|d ?std|std|stdev|varianza|c ?v|coef\w*"
)
SUMMARY = re.compile(rf"\W*(sub ?|gran )?({_AGGREGATES}|max|maxim\w+|min|minim\w+)\b")
# A maximum is one of the rows; a total or a mean is none of them.
AGGREGATE = re.compile(rf"\W*(sub ?|gran )?({_AGGREGATES})( general)?\W*")


class HeaderScore(IntEnum):
    """How surely a header names a plain column, from the least sure to the surest."""

    NOTHING = 0
    FAINT = 1  # "Valor", or the name with a unit that does not fit
    UNIT = 2
    NAME = 3
    NAME_AND_RELATED_UNIT = 4  # kW for energy
    NAME_AND_UNIT = 5
    PLAIN_NAME = 6


@dataclass(frozen=True)
class Header:
    text: str
    group: str = ""  # the label above it, where the same text comes twice

    @property
    def label(self) -> str:
        return f"{self.text} {self.group}".strip()

    @cached_property
    def split(self) -> tuple[str, MeasureUnit | None]:
        return split_unit(self.text)

    @property
    def unit(self) -> MeasureUnit | None:
        return self.split[1]

    @cached_property
    def name(self) -> str:
        """Its words, with no unit or punctuation."""
        return " ".join(re.findall(r"\w+", self.split[0]))

    @property
    def is_any_value(self) -> bool:
        return bool(_ANY_VALUE.fullmatch(self.name))

    @lru_cache(maxsize=1024)  # noqa: B019  # each layout asks again, and so does each file with this header
    def role(self, kind: Kind) -> str | None:
        """What it is, if not a value: a part of the time, the resource's code or name, and so on."""
        if kind.has_labels:
            return (
                "label"
                if re.fullmatch(r"sites?|sitios?|name|nombre.*|proyecto|project|id", self.name)
                else None
            )
        bare = " ".join(re.findall(r"\w+", re.sub(r"[(\[].*|\b(utc|gmt).*", "", words(self.text))))
        noun = _RESOURCES.get(kind.main.unit.measures, _RESOURCES["other"])
        roles = _ROLES | {
            "code": rf"(codigo|cod|code)( ?sic)?( ?(del? )?({noun}))?|values code|(meter|{noun}) code",
            "name": rf"(nombre ?(del? |de la )?)?({noun})( name)?|(values )?name|nombre",
        }
        if kind.time:
            roles["start"] = _START
        if kind.is_metering:
            roles = {"end": _END} | roles
        if not (kind.is_flows or kind.is_metering):
            roles["variable"] = "codigo ?variable|metric ?id"
        if not kind.time and bare in ("codigo", "cod", "code", "name", "nombre"):
            return None  # on a curve these label its points
        return next((role for role, pattern in roles.items() if re.fullmatch(pattern, bare)), None)

    def is_anothers(self, column: Column) -> bool:
        """Whether a word shows it to be some other column, as "bruta" does of metering."""
        return any(word[0] for word in re.finditer(rf"\b({column.not_words})\b", self.name))

    def score(self, column: Column) -> HeaderScore:
        if words(self.text) == words(column.name):
            return HeaderScore.PLAIN_NAME
        named = re.search(rf"\b({column.words})\b", self.name)
        measures = self.unit and self.unit.measures
        fits = measures in column.measures
        if re.search(rf"\b({column.not_words})\b", self.name) or (column.needs_unit and not (named and fits)):
            return HeaderScore.NOTHING
        if fits and not self.name and any(re.search(form, words(self.text)) for form in column.preferred):
            return HeaderScore.NAME_AND_UNIT  # "msnm" alone says as much as "Cota"
        if named and fits:
            return HeaderScore.NAME_AND_RELATED_UNIT if measures in column.also else HeaderScore.NAME_AND_UNIT
        if named:
            return HeaderScore.FAINT if measures else HeaderScore.NAME
        if fits and (measures != "length" or not self.name):
            return HeaderScore.UNIT
        return HeaderScore.FAINT if self.is_any_value else HeaderScore.NOTHING
