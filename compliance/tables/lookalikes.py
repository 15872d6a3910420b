"""Lookalikes: tables that have the shape of the one wanted, and say that they hold something else."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from compliance.language import later, tr
from compliance.tables.kinds import Kind
from compliance.tables.units import words

_GEN = (  # and not a company's "Generadora"
    r"((df)?gene?|g|generacion(es)?|generation)( (horaria|neta|total|de energia|por \w+))*"
)
# XM's metrics of availability, and the like. The bare word may be no more than a report's subject.
_AVAILABLE = (
    r"dispo?(nibilidad)? ?(horaria )?(dec|real|com|prog)\w*|(declared|commercial) availability"
    r"|(generacion|energia|potencia|capacidad) disponible|available (gen\w*|energy|power|capacity)"
)
# XM publishes all of these by resource and hour. The short forms begin its metrics' and variables' codes.
NOT_METERED = {
    "ideal_generation": (
        later("ideal generation"),
        rf"{_GEN} ?ideal?|(despacho|energia|potencia) ideal|ideal generation",
    ),
    "scheduled_generation": (
        later("scheduled generation"),
        rf"{_GEN} ?prog(ramad[ao]|(re)?desp\w*)?"
        r"|(despacho|energia|potencia) programad\w+|programa(cion)? de (genera|despa)\w+"
        r"|despacho (economico|diario)|(?<!un )(?<!por )(?<!sin )(re|pre)despacho"
        r"|(scheduled|programmed|planned) (gen\w*|energy|dispatch)",
    ),
    "computed_generation": (
        later("computed generation"),
        rf"{_GEN} (de )?(seguridad|fuera (de )?merito|(estim|simul|proyect|pronostic|esper)ada)"
        r"|(pronostico|proyeccion) de (la )?genera\w+|(estimated|simulated|forecast) gen\w*",
    ),
    "availability": (later("availability"), rf"{_AVAILABLE}|(in)?dispo(nibilidad(es)?)?|availability"),
    # Metering is the evidence of a capacity, and may be called so. A table of capacities is in kW.
    "capacity": (
        later("capacity"),
        r"(capacidad|capacity)\D*\b[km]w(?!\W*(?!(19|20)\d\d\b)\d)|cap ?efec ?neta",
    ),
    "demand": (later("demand"), r"(?<!maxima )(?<!peak )(demanda?|dema ?(real|come\w*)|dda ?(real|com\w*))"),
    "prices": (later("prices"), r"(?<!el )precios?|prices?|prec ?(bols|ofer)\w*|cop ?/ ?[km]wh"),
    "settlement": (
        later("figures of the market's settlement"),
        r"reconciliacion\w*|desviaciones|desv ?gen\w*|oblig\w* ?(de )?ener\w*|reco ?(pos|neg)\w*"
        r"|^agc|comer\w* ?agc|(compras|ventas) (en )?(bolsa|contrato)\w*",
    ),
    "fuel": (later("fuel or emissions"), r"cons(umo)? ?(de )?comb\w*|emisiones( ?co2\w*)?"),
}  # fmt: skip
# The short forms are IDEAM's labels and XM's metrics.
_NOT_FLOW = {
    "rain": (later("rain"), r"precip\w*|pptn?|lluvias?|rain(fall)?|pluviometric\w+|ptp[mg]|pt (aut|10)"),
    "evaporation": (later("evaporation"), r"evapo\w+|ev(te)? (tt|con)"),
    "temperature": (later("temperature"), r"temperatur\w+|tssm|tm[xn] con"),
    "weather": (later("the weather"), r"humedad|radiacion|brillo solar|viento|punto de rocio"),
    "level": (
        later("water levels"),
        r"niveles|^nivel$|nivel (medio(?! del mar)|m\w+mo|h\w*|(del? )?(rio|agua|embalse))"
        r"|nv (media|mx|mn)|^stage",
    ),
    "sediment": (later("sediment"), r"sedimentos?|concentracion|^transporte"),
    "energy": (later("inflows as energy"), r"apor\w* ?(\w+ )?ener\w*"),
    "generation": (later("generation"), r"^(generacion|energia) (mensual|diaria|real|generada)"),
    "share": (later("percentages"), r"porc ?apor\w*|aportes porc\w*"),
    "volume": (later("volumes"), r"(volu|capa) ?util\w*"),
}  # fmt: skip
_EXTREME = (
    r"(valores|caudales|descargas|crecientes) (medi[ao]s )?{0}\w+|^{0}\w+( caudales|$)"
    r"|caudal (medio )?{0}\w+( (medi|diari|mensual|anual|instant)\w*|$)|q ?({1})"
    r"|{0}um (daily |monthly |annual )?(flow|discharge)s?(?!\W+\d)|discharge (daily |monthly )?({1})(imum)?"
)
_NOT_MEAN = {
    "highest": (
        later("maximum flows"),
        _EXTREME.format("maxim", "mx|max") + r"|caudal(es)? pico|peak flows?",
    ),
    "lowest": (later("minimum flows"), _EXTREME.format("minim", "mn|min")),
    "yearly": (later("yearly means"), r"^caudal medio anual$|q media a"),
    "usual": (later("historical statistics"), r"caudal ?medi ?hist|^media historica( masa)?$|masa pss ?95"),
}
_FLOW = re.compile(r"caudal|descarga|afluencia|aporte(?!.*(ener|porc))|flow|discharge|m3|\bq\b")
_MEAN = re.compile(  # and not "mínimos medios" or "medio máximo"
    r"(?<!imo )(?<!imos )\b(medi[ao]s?|prom\w*|mean|average)\b(?! m(ax|in)im)|^flow m3s$"
)
_COMPUTED = ("ideal_generation", "scheduled_generation", "computed_generation")
# In a label of a word or two, as a file's name or a header is, these need no "generación".
_IN_SHORT = {
    "ideal_generation": r"ideal",
    "scheduled_generation": r"programad[ao]|scheduled|^(despacho|programa)$",
    "availability": r"^(disponible|available)$",
    "prices": r"^ofertas?$",
}
_REAL = re.compile(r"\b(g(en\w*)? ?real|(real|actual|metered) (gen\w*|energy)|(gen\w*|energia) medida)\b")
_METERED = re.compile(
    r"\b(gene|generacion|generation|medicion\w*|medid\w+|meter\w*|contador\w*|pruebas?|test"
    r"|(soporte|evidencia|verificacion|declaracion|anexo)(?=.*capacidad))\b"
)
# What a label says of something other than the values: a name, a kind of plant, a stop, or what they are not.
_ASIDE = re.compile(
    r"\b((rio|quebrada|estacion|puente|central|planta|pch) (el|la|los|las)|generadora) (?!gen|disp)\w+"
    r"|\b(recursos?|unidad(es)?|plantas?|tipo) (de )?generacion|\b(parada|mantenimiento|prueba) programad."
    r"|\b(no|not) (es |incluye )?(la |the )?(generacion (ideal|programada)|(ideal|scheduled) generation)"
)


class Holds(NamedTuple):
    key: str
    text: str  # where the file says so

    @property
    def what(self) -> str:
        found = (NOT_METERED | _NOT_FLOW | _NOT_MEAN).get(self.key)
        return tr(found[0]) if found else tr("something else")


def lookalike(kind: Kind, own: Sequence[str], *labels: Sequence[str]) -> Holds | None:
    """`own` is the values' header and variable. `labels` go from the nearest: titles, sheet, file."""
    if kind.is_metering:
        return not_metered(own, *labels)
    return _not_mean_flow(own, *labels) if kind.is_flows else None


def _not_mean_flow(*labels: Sequence[str]) -> Holds | None:
    """Another quantity yields to a label as near that names a flow, and an extreme to one that says mean."""
    is_flow = is_mean = False
    for texts in labels:
        folded = {_plain(text): text for text in texts}
        is_flow |= any(map(_FLOW.search, folded))
        statistics = [Holds(key, folded[text]) for text in folded for key in _starts(_NOT_MEAN, text)]
        certain = [found for found in statistics if found.key in ("yearly", "usual")]
        others = [Holds(key, folded[text]) for text in folded for key in _starts(_NOT_FLOW, text)]
        found = [] if is_flow else others
        found += [] if is_mean else certain
        is_mean |= any(map(_MEAN.search, folded))
        if found := found + ([] if is_mean else statistics):
            return found[0]
    return None


def not_metered(own: Sequence[str], *labels: Sequence[str]) -> Holds | None:
    """A word such as "demanda" may be said in passing, so it yields to a label as near that names the
    metering. A generation that no meter records yields only to values that are headed as real."""
    if any(_REAL.search(text) or text == "gene" for text in map(words, own)):
        return None
    vouched = False
    for texts in (own, *labels):
        said = {text: _said(_plain(text), is_own=texts is own) for text in texts}
        vouched |= "metered" in said.values()
        for text, key in said.items():
            if key in NOT_METERED and (not vouched or is_certain(key, text)):
                return Holds(key, text)
    return None


def is_certain(key: str, label: str) -> bool:
    """Whether the label gives a lookalike its full name, which nothing says by chance."""
    text = _plain(label)
    pattern = NOT_METERED[key][1] if key in _COMPUTED else _AVAILABLE if key == "availability" else "(?!)"
    return bool(re.search(rf"\b({pattern})\b", text))


def _plain(label: str) -> str:
    """The words, without a lead such as "Variable:" or what may stand between them in a file's name."""
    text = re.sub(r"^\W*(variable|parametro)\W+|\([km]wh\)|[-()]|(?<=[a-z]{3})(?=\d)", " ", words(label))
    return " ".join(_ASIDE.sub("", " ".join(text.split())).split())


def _starts(quantities: dict[str, tuple[str, str]], text: str) -> dict[str, int]:
    found = {key: re.search(rf"\b({pattern})\b", text) for key, (_, pattern) in quantities.items()}
    return {key: match.start() for key, match in found.items() if match}


def _said(text: str, is_own: bool) -> str | None:
    """A generation that no meter records, else whichever quantity the text names first."""
    starts = _starts(NOT_METERED, f"{text} kw" if is_own else text)  # the values' header needs no unit
    if computed := [key for key in _COMPUTED if key in starts]:
        return computed[0]
    if _REAL.search(text):
        return "metered"
    if found := _METERED.search(text):
        starts["metered"] = found.start()
    few = re.findall(r"\b(?![km]wh?\b|xm\b)[a-z]+", text)
    short = (key for key, form in _IN_SHORT.items() if re.search(rf"\b({form})\b", " ".join(few)))
    return min(starts, key=starts.__getitem__, default=next(short, None) if len(few) < 3 else None)


def not_metering(file: str, key: str) -> str:
    what = Holds(key, file).what
    return tr("{file} holds {what}, not metered generation, so it proves no capacity.", file=file, what=what)
