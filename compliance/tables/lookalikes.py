"""Lookalikes: tables that have the shape of the one wanted, and say that they hold something else."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from compliance.language import later, tr
from compliance.tables.kinds import Kind
from compliance.tables.quantities import QUANTITIES, by_unit, by_word, plain, quantity_of, subject
from compliance.tables.units import split_unit, words
from compliance.tables.xm_metrics import HOLDS, metrics_in

_GEN = (  # and not a company's "Generadora"
    r"((df)?gene?|g|generacion(es)?|generation)( (horaria|neta|total|de energia|por \w+))*"
)
# XM's metrics of availability, and the like. The bare word may be no more than a report's subject.
_AVAILABLE = (
    r"dispo?(nibilidad)? ?(horaria )?(dec|real|com|prog)\w*|(declared|commercial) availability"
    r"|(generacion|energia|potencia|capacidad) disponible|available (gen\w*|energy|power|capacity)"
)
# XM publishes all of these by resource and hour. The short forms begin the codes of SIMEM's variables.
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
        rf"{_GEN} (de )?(seguridad|fuera (de )?merito|(estim|simul|proyect|pronostic|esper|presupuest)ada)"
        r"|(pronostico|proyeccion) de (la )?genera\w+|(estimated|simulated|forecast) gen\w*",
    ),
    "availability": (later("availability"), rf"{_AVAILABLE}|(in)?dispo(nibilidad(es)?)?|availability"),
    # Metering is the evidence of a capacity, and may be called so. A table of capacities is in kW.
    "capacity": (
        later("capacity"),
        r"(capacidad|capacity)\D*\b[km]w(?!\W*(?!(19|20)\d\d\b)\d)",
    ),
    "demand": (later("demand"), r"(?<!maxima )(?<!peak )(demanda?|dema ?(real|come\w*)|dda ?(real|com\w*))"),
    "prices": (later("prices"), r"(?<!el )precios?|prices?|prec ?bols\w*"),
    "settlement": (
        later("figures of the market's settlement"),
        r"reconciliacion\w*|desviacion(es| gen\w*)|obligacion\w* de energia|margina"
        r"|^((servicio )?agc|enficc|oef|ddv)"
        r"|energia (en )?firme|comer\w* ?agc|(compras|ventas) (en )?(bolsa|contrato)\w*",
    ),
    "fuel": (later("fuel or emissions"), r"consumo (de )?combustibles?|emisiones"),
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
    "usual": (later("historical statistics"), r"^(aportes )?media historica( masa| caudal.*)?$|masa pss ?95"),
}
_USEFUL = re.compile(
    r"(?<!vida )\butil(es)?\b|\b(useful|usable|live|active) (storage|vol\w*|capacity)"
    r"|\bvol\w* (activo|tecnico|operativo|aprovechable|disponible para|sobre el (nivel )?minimo)"
    r"|^vu\b|\bv(ol)?util\b"
)
_TOTAL = re.compile(  # and not "volumen útil total", or a Río Muerto
    r"(?<!util )(?<!utiles )\b(total(es)?|brut[ao]s?|gross|dead)\b(?! util)|(?<!rio )\bmuerto\b"
)
# XM also gives inflows and reserves as the energy that they would yield, and as percentages.
_AS_ENERGY = re.compile(r"\b(aportes?|vol\w*|reservas)( \w+){0,2}( en| de)? energ|^energia")
_NAMES: dict[str, str] = {
    "useful": later("useful volumes"),
    "energy": later("water counted as energy"),
    **{key: name for key, (name, _) in {**QUANTITIES, **NOT_METERED, **_NOT_MEAN}.items()},
}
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


class Lookalike(NamedTuple):
    """What a table holds in place of the quantity that was wanted, such as ideal generation."""

    key: str
    text: str  # where the file says so

    @property
    def what(self) -> str:
        return tr(_NAMES[self.key]) if self.key in _NAMES else tr("something else")


def lookalike(kind: Kind, own: Sequence[str], *labels: Sequence[str]) -> Lookalike | None:
    """`own` is the values' header and variable. `labels` go from the nearest: titles, sheet, file."""
    levels = (own, *labels)
    found = _other_metric(kind, levels)
    if kind.is_metering:
        found = found or not_metered(own, *labels)
    found = found or _other_measure(kind, levels) or _other_quantity(kind, levels)
    if kind.is_flows:
        return found or not_mean(levels)
    return found or (useful_only(levels[:2]) if kind.is_survey else None)


def names_the_values(kind: Kind, label: str, is_header: bool = False) -> bool:
    """Whether the label names the quantity that this kind of table holds."""
    wanted = quantity_of(kind.main.unit)
    if is_header and re.fullmatch(kind.main.words, split_unit(label)[0].strip("()[] ")):
        return True
    return wanted in by_word(label) or wanted in by_unit(label, is_header) or wanted_metric(kind, label)


def _metric_key(kind: Kind) -> str:
    return "useful" if kind.main.name == "useful_volume_hm3" else quantity_of(kind.main.unit)


def wanted_metric(kind: Kind, label: str) -> bool:
    return any(HOLDS[metric] == _metric_key(kind) for metric in metrics_in(label))


def _other_metric(kind: Kind, levels: Sequence[Sequence[str]]) -> Lookalike | None:
    """A lookalike if a label names one of XM's metrics, and it is not the wanted one.

    Where the values' own header names the wanted quantity, the table is not XM's, and only that header
    counts.
    """
    is_named = any(quantity_of(kind.main.unit) in by_word(text) for text in levels[0])
    for text in (text for texts in (levels[:1] if is_named else levels) for text in texts):
        for metric in metrics_in(text):
            if HOLDS[metric] != _metric_key(kind):
                return Lookalike(HOLDS[metric], text)
    return None


def _other_measure(kind: Kind, levels: Sequence[Sequence[str]]) -> Lookalike | None:
    """A lookalike if a label names the wanted quantity in other terms: "Aportes (GWh)", "Volumen útil (%)".

    A label at least as near that has the right unit, or the word "caudal", overrules it.
    """
    wanted = quantity_of(kind.main.unit)
    for at, texts in enumerate(levels):
        if any(wanted in by_unit(text, at == 0) or "caudal" in plain(text) for text in texts):
            return None
        for text in (text for text in texts if wanted in by_word(text)):
            terms = {*by_unit(text, at == 0), *({"share", "money"} & set(by_word(text)))}
            if wanted != "generation" and ("generation" in terms or _AS_ENERGY.search(plain(text))):
                return Lookalike("energy", text)
            if key := next((key for key in ("share", "money", "reactive") if key in terms), None):
                return Lookalike(key, text)
    return None


def _other_quantity(kind: Kind, levels: Sequence[Sequence[str]]) -> Lookalike | None:
    """A lookalike if the nearest labels that name any quantity name another one.

    A curve's title may name the quantity of the curve's other column.
    """
    beside = {quantity_of(column.unit) for column in kind.columns}
    for at, texts in enumerate(levels):
        if any(names_the_values(kind, text, at == 0) for text in texts):
            return None
        for text in texts:
            named = (*by_word(text), *by_unit(text, at == 0))
            if key := next((key for key in named if at == 0 or key not in beside), None):
                return Lookalike(key, text)
    return None


def not_mean(levels: Sequence[Sequence[str]]) -> Lookalike | None:
    """A lookalike if the flows are labelled as maxima, minima, or means over a year or more.

    `levels` has the labels from the nearest to the farthest. One that says "mean" overrules an extreme at its
    own level, and anything at a farther level.
    """
    for texts in levels:
        found = [Lookalike(key, text) for text in texts for key in _starts(_NOT_MEAN, plain(text))]
        if any(_MEAN.search(plain(text)) for text in texts):
            return next((holds for holds in found if holds.key in ("yearly", "usual")), None)
        if found:
            return found[0]
    return None


def useful_only(levels: Sequence[Sequence[str]]) -> Lookalike | None:
    """A lookalike if a survey's volumes are labelled as useful, and no label at least as near says total."""
    for texts in levels:
        if any(_TOTAL.search(subject(text)) for text in texts):
            return None
        if text := next((text for text in texts if _USEFUL.search(subject(text))), None):
            return Lookalike("useful", text)
    return None


def not_metered(own: Sequence[str], *labels: Sequence[str]) -> Lookalike | None:
    """A lookalike if the labels say that the energy is not metered generation.

    A word such as "demanda" may be there in passing, so a label at least as near that names the metering
    overrules it. A full name such as "generación ideal" is overruled only by values that are headed as real.
    """
    if any(_REAL.search(text) or text == "gene" for text in map(words, own)):
        return None
    vouched = False
    for texts in (own, *labels):
        said = {text: _said(plain(text), is_own=texts is own) for text in texts}
        vouched |= "metered" in said.values()
        for text, key in said.items():
            if key in NOT_METERED and (not vouched or is_certain(key, text)):
                return Lookalike(key, text)
    return None


def is_certain(key: str, label: str) -> bool:
    """Whether the label gives a lookalike its full name, which nothing says by chance."""
    if any(HOLDS[metric] == key for metric in metrics_in(label)):
        return True
    text = plain(label)
    pattern = NOT_METERED[key][1] if key in _COMPUTED else _AVAILABLE if key == "availability" else "(?!)"
    return bool(re.search(rf"\b({pattern})\b", text))


def _starts(quantities: dict[str, tuple[str, str]], text: str) -> dict[str, int]:
    found = {key: re.search(rf"\b({pattern})\b", text) for key, (_, pattern) in quantities.items()}
    return {key: match.start() for key, match in found.items() if match}


def _said(text: str, is_own: bool) -> str | None:
    """What a label says the values are. A computed generation, such as the ideal one, prevails."""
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
    what = Lookalike(key, file).what
    return tr("{file} holds {what}, not metered generation, so it proves no capacity.", file=file, what=what)


def says_metering(label: str) -> bool:
    return bool(_METERED.search(plain(label)) or _REAL.search(plain(label)))
