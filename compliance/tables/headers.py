"""The words by which each column is known, in Spanish and English."""

import re
from dataclasses import dataclass
from functools import cached_property

from compliance.model.base import unit_of
from compliance.tables.units import PLAIN, Unit, split_unit, words

_FLOW = r"caudal(es)?|flows?|inflows?|aportes?|discharge|descargas?|gasto|afluencias?|q\w{0,3}"
_ENERGY = r"energia|energy|generacion|generation|potencia|power|gen|produccion"
_NOT_ENERGY = (
    r"reactiva|reactive|aparente|consum\w+|import\w+|recibid\w+|demanda|programada|disponib\w+|capacidad"
    r"|acumulad\w+|cumulative|precio"
)
_PARTIAL = r"parcial|partial|incremental|incremento|delta|muerto|dead"
_STATISTIC = r"historic\w+|pss|max|maxim\w+|min|minim\w+"
# Each plain column: words that name it, and words that show a header to be something else.
_VOCABULARY = {
    "level_m": (r"cotas?|nivel(es)?|levels?|elevacion|elevation|elev|altura|altitud|stage|z", _STATISTIC),
    "volume_hm3": (
        r"volumen(es)?|volumes?|vol|capacidad|almacenamiento|storage|v",
        rf"{_PARTIAL}|util|useful",
    ),
    "useful_volume_hm3": (r"util|useful|vu", rf"{_PARTIAL}|{_STATISTIC}|capacidad|^(?!.*(util|useful|vu))"),
    "total_volume_hm3": (r"^(total )?(volumen|volume|vol)( total)?( diario)?$", _PARTIAL),
    "area_km2": (r"areas?|superficie|espejo|surface", r"media|promedio|mean"),
    "flow_m3s": (rf"{_FLOW}|filtracion(es)?|seepage", rf"{_STATISTIC}|energia|energy|nivel|cota|level"),
    "energy_kwh": (_ENERGY, rf"{_NOT_ENERGY}|{_STATISTIC}|brut[ao]s?|gross"),  # only net energy proves it
    "energy_mwh": (rf"{_ENERGY}|meta|target", rf"{_NOT_ENERGY}|{_STATISTIC}"),
    "factor_mw_per_m3s": (r"factor|fc|rendimiento", _STATISTIC),
    "rain_mm": (r"rain|rainfall|lluvia|precipitacion|precipitation|precip|prcp|pp?", _STATISTIC),
    "pet_mm": (r"pet|etp|eto|et0|evapotranspiracion|evapotranspiration|evaporacion", _STATISTIC),
    "runoff_mm": (rf"runoff|escorrentia|escurrimiento|{_FLOW}", r"simul\w+|model\w+"),
    "head_m": (r"head|caida|salto|carga|desnivel|altura|h", r"loss|perdidas?"),
}
_ANY_VALUE = re.compile(r"valor(es)?|values?|dato")
_RESOURCES = {
    "energy": r"recurso( de generacion)?|planta|central|resource|plant|frontera",
    "flow": r"rio|river|estacion|station|serie( ?hidrologica)?",
    "other": r"embalse|reservoir",
}
_ROLES = {
    "time": r"timestamp|time ?stamp|date ?time|fecha ?(y )?hora|marca de tiempo|ano mes|mes ano|year month"
    r"|(fecha|date)(?!.*(publicacion|fin|\bend|actualizacion|carga|consulta))( ?\w+){0,3}",
    "year": r"anos?|anio|year|ano hidrologico|water year",
    "month": r"mes(es)?|month",
    "day": r"dia|day",
    "hour": r"hora( (de )?inicio| inicial| local| del dia)?|hour|time|tiempo|periodo( horario)?|period",
    "version": r"version",
    "unit": r"unidad ?(de )?medida|unidad(es)?|units?",
    "variable": r"codigo ?variable",
    "duration": r"codigo ?duracion",
}
_AGGREGATES = (
    r"total(es)?|suma?|prom(edios?)?|medi[ao]s?|mediana|mean|median|average|avg"
    r"|desv\w*|d ?std|std|stdev|varianza|c ?v|coef\w*"
)
SUMMARY = re.compile(rf"\W*(sub ?|gran )?({_AGGREGATES}|max|maxim\w+|min|minim\w+)\b")
# A maximum is one of the rows; a total or a mean is none of them.
AGGREGATE = re.compile(rf"\W*(sub ?|gran )?({_AGGREGATES})( general)?\W*")


@dataclass(frozen=True)
class Header:
    text: str

    @cached_property
    def split(self) -> tuple[str, Unit | None]:
        return split_unit(self.text)

    @property
    def unit(self) -> Unit | None:
        return self.split[1]

    @cached_property
    def name(self) -> str:
        """Its words, with no unit or punctuation."""
        return " ".join(re.findall(r"\w+", self.split[0]))

    def role(self, main: str, is_series: bool = True) -> str | None:
        """What it is, if not a value: a part of the time, the resource's code or name, and so on."""
        bare = " ".join(re.findall(r"\w+", re.sub(r"[(\[].*|\b(utc|gmt).*", "", words(self.text))))
        noun = _RESOURCES.get(plain_unit(main).measures, _RESOURCES["other"])
        roles = _ROLES | {
            "code": rf"(codigo|cod|code)( ?sic)?( ?(del? )?({noun}))?|values code|(meter|{noun}) code",
            "name": rf"(nombre ?(del? |de la )?)?({noun})( name)?|(values )?name|nombre",
        }
        if not is_series and bare in ("codigo", "cod", "code", "name", "nombre"):
            return None  # on a curve these label its points
        return next((role for role, pattern in roles.items() if re.fullmatch(pattern, bare)), None)

    def claim(self, column: str) -> int:
        """How surely it is this plain column, from 0 for not at all."""
        if words(self.text) == words(column):
            return 6
        names, others = _VOCABULARY[column]
        named = re.search(rf"\b({names})\b", self.name)
        if re.search(rf"\b({others})\b", self.name):
            return 0
        fits = self.unit and self.unit.measures in measures_for(column)
        if column == "total_volume_hm3" and not (named and fits):
            return 0
        if named:
            return (
                (5 if self.unit and self.unit.measures != "power" else 4) if fits else 1 if self.unit else 3
            )
        if fits and self.unit and (self.unit.measures != "length" or not self.name):
            return 2
        return int(bool(_ANY_VALUE.fullmatch(self.name)))


def plain_unit(column: str) -> Unit:
    return PLAIN[unit_of(column)]


def measures_for(column: str) -> tuple[str, ...]:
    """Power over a known step is energy too."""
    return ("energy", "power") if column == "energy_kwh" else (plain_unit(column).measures,)
