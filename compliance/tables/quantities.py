"""Which quantities a label names, by a word or by a unit. A label is a header, a title or a name."""

import re
from functools import lru_cache
from typing import NamedTuple

from compliance.language import later
from compliance.tables.units import MeasureUnit, split_unit, units_in_title, without_figures, words


class Quantity(NamedTuple):
    name: str
    words: str


# The short forms are IDEAM's labels.
QUANTITIES = {
    "flow": Quantity(
        later("flows"),
        r"caudal\w*|descargas?|afluencias?|aportes?|gastos? medios?|vaz(ao|oes)|\w*flows?|discharges?"
        r"|q(med\w*|m)?|filtracion\w*|seepage",
    ),
    "rain": Quantity(
        later("rain"), r"precip\w*|pptn?|lluvias?|rain(fall)?|pluviometric\w+|ptp[mg]|pt (aut|10)"
    ),
    "evaporation": Quantity(later("evaporation"), r"evapo\w+|ev(te)? (tt|con)"),
    "temperature": Quantity(later("temperature"), r"temperatur\w+|tssm|tm[xn] con"),
    "weather": Quantity(later("the weather"), r"humedad|(ir)?radiacion|brillo solar|viento|punto de rocio"),
    "sediment": Quantity(later("sediment"), r"sedimentos?|concentracion|^transporte|^solidos?"),
    "level": Quantity(
        later("water levels"),
        r"nivel(es)?|levels?|cotas?|elevacion(es)?|elevations?|stages?|^alturas?|heights?|nv"
        r"|lecturas? (de mira|limnimetric\w+)",
    ),
    "volume": Quantity(
        later("volumes"),
        r"volumen(es)?|volumes?|vol|volumetric\w*|almacenamientos?|storage|reservas|batimetri\w+"
        r"|(tabla|curva) de capacidad|capacidad (del embalse|util)|capacity (table|curve)",
    ),
    "generation": Quantity(
        later("generation"),
        r"generacion|generation|energias?|energy|potencia|power|gene|^enficc(?!.*\b(series?|rio)\b)",
    ),
    "released": Quantity(
        later("spills or releases"), r"vertimientos?|spills?|turbinad[ao]s?"
    ),
    "area": Quantity(later("areas"), r"^(areas?|superficies?)$|areas? (del? )?(espejo|embalse|inundada)"),
    "factor": Quantity(later("conversion factors"), r"factor(es)? de conversion|conversion factors?"),
    "reactive": Quantity(later("reactive energy"), r"[km]varh?"),
    "share": Quantity(later("percentages"), r"porc|percent\w*"),
    "money": Quantity(later("money"), r"moneda|dolares|ingresos|costos?"),
}  # fmt: skip
_WORDS = {key: re.compile(rf"\b({quantity.words})\b") for key, quantity in QUANTITIES.items()}
_OF_A_MEASURE = {"length": "level", "energy": "generation", "power": "generation"}
_OF_A_UNIT = {"mm": "rain", "%": "share", "kvar": "reactive"}

# What a label says of something other than the values.
_ASIDES = (
    # A name or a company.
    r"((rio|quebrada|estacion|puente|central|planta|pch) (el|la|los|las)|generadora) (?!gen|disp)\w+",
    r"((municipio|vereda|estacion|central|planta|pch):?( de| alto)?|rio \w+ en|natural la) (cota|nivel)\b"
    r"(?! ?(\d|m\b|cm\b|msnm|del?\b|medi))",
    r"(empresas?|ministerio|compania|comision|grupo|\w*gerencia|\w*direccion|vicepresidencia|departamento"
    r"|division|coordinacion)( \w+){0,4} (energia|generacion)",
    # A kind of gauge, or of model.
    r"estacion (de aforo )?de caudal(es)?|modelo (de )?(lluvia|precipitacion) escorrentia",
    r"(energia|energy|power|generacion)( \w+){0,3} (s a|sas?|e s p|esp|ltda|inc)\b",
    # A kind of plant, or a stop.
    r"(recursos?|unidad(es)?|plantas?|central(es)?|proyecto|tipo|para) (de )?generacion",
    r"power (plant|station|house)",
    r"(parada|mantenimiento|prueba) programad.",
    # What the values are not, and what they are for.
    r"(no|not) (es |incluye )?(la |the )?(generacion (ideal|programada)|(ideal|scheduled) generation)",
    r"(calculo|determinacion|estudio|soporte|perdida|actualizacion|verificacion|anexo \d+) (del? )?(la )?"
    r"(volumen util|energia (en )?firme)",
    r"para (la )?energia (en )?firme",
    r"caudal(es)? (?=solidos?\b)",
    # Levels that are no water's.
    r"a nivel|nivel (medio )?del mar|sea level",
    r"nivel de (tension|confianza|aprobacion)|(approval|voltage) level|nivel \d\b",
    # One figure: "Volumen útil: 16", "Elevación 1250".
    r"(volumen|nivel|cota|potencia|precipitacion)( util| total| medi[ao]| m\w+m[ao]| anual| instalada)*"
    r"( \w+)? ?[:=] ?(?!(19|20)\d\d\b)\d+\b(?!/)",
    r"(cota|elevacion|elevation)( m| msnm)?[:=]? (?!(19|20)\d\d\b)\d{1,4}\b(?!/)",
)
_ASIDE = re.compile(rf"\b({'|'.join(_ASIDES)})")
_A_FIGURE = re.compile(  # the words that lead up to one
    r"\b(volumen|(useful )?volume|capacidad|nivel|cota|elevacion|elevation"
    r"|precipitacion|potencia|energia)"
    r"( (util|total|medi[ao]|m\w+m[ao]|normal|anual|instalada|firme|del embalse|es|de|of))*[ :=]*(\d+ )?¤"
)


@lru_cache(maxsize=4096)
def plain(label: str) -> str:
    """The words, without a lead such as "Variable:", what may stand between them in a name, or asides."""
    text = re.sub(r"^\W*(variable|parametro)\W+|\([km]wh\)|[-()]|(?<=[a-z]{3})(?=\d)", " ", words(label))
    return " ".join(_ASIDE.sub("", " ".join(text.split())).split())


@lru_cache(maxsize=4096)
def by_word(label: str) -> tuple[str, ...]:
    """In the order of `QUANTITIES`."""
    text = subject(label)
    return tuple(key for key, pattern in _WORDS.items() if pattern.search(text))


def subject(label: str) -> str:
    """Its plain words, less those of a figure such as "volumen útil de 16 hm³"."""
    return plain(_A_FIGURE.sub("", words(without_figures(label, " ¤ "))))


@lru_cache(maxsize=4096)
def by_unit(label: str, is_header: bool = False) -> tuple[str, ...]:
    """In a title or a name, a bare "m" may be anything, and an area is that of the catchment."""
    if is_header:
        unit = split_unit(without_figures(label))[1]
        return tuple(filter(QUANTITIES.__contains__, [quantity_of(unit)] if unit else []))
    units = (unit for unit in units_in_title(label) if unit and unit.measures != "area")
    return tuple(filter(QUANTITIES.__contains__, map(quantity_of, units)))


def quantity_of(unit: MeasureUnit) -> str:
    return _OF_A_UNIT.get(unit.name) or _OF_A_MEASURE.get(unit.measures, unit.measures)
