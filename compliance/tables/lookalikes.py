"""Lookalikes: tables that have the shape of the one wanted, and say that they hold something else."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from compliance.language import later, tr
from compliance.tables.kinds import Kind
from compliance.tables.units import words

_GEN = r"g(en|ene|eneracion(es)?|eneration)?"  # and not a company's "Generadora"
# XM publishes all of these by resource and hour. The short forms begin its metrics' and variables' codes.
NOT_METERED = {
    "ideal_generation": (
        later("ideal generation"),
        rf"{_GEN} ?ideal?|(despacho|energia) ideal|ideal generation",
    ),
    "scheduled_generation": (
        later("scheduled generation"),
        rf"{_GEN} ?prog(ramad[ao]|(re)?desp\w*)?"
        r"|(despacho|energia|potencia) programad\w+|programa de (genera|despa)\w+"
        r"|(re|pre)despacho|(scheduled|programmed|planned) (gen\w*|energy|dispatch)",
    ),
    "computed_generation": (
        later("computed generation"),
        rf"{_GEN} (de )?(seguridad|fuera (de )?merito|(estim|simul|proyect|pronostic|esper)ada)"
        r"|(estimated|simulated|forecast) gen\w*",
    ),
    "availability": (
        later("availability"),
        r"(in)?dispo(nib\w+|declarada|real|come\w*)?|disp (dec|real|com|prog)\w*|availab\w+",
    ),
    "capacity": (later("capacity"), r"(capacidad|capacity|cap ?efec\w*)(?!.*\d ?[km]w\b)"),
    "demand": (later("demand"), r"(?<!maxima )(?<!peak )(demanda?|dema ?(real|come\w*)|dda ?(real|com\w*))"),
    "prices": (later("prices"), r"precios?|prices?|prec ?(bols|ofer)\w*|ofertas?|cop ?/ ?[km]wh"),
    "settlement": (
        later("figures of the market's settlement"),
        r"reconciliacion\w*|desviaciones|obligacion\w*|oblig ?ener\w*|reco ?(posi|nega) ?\w*"
        r"|(compras|ventas) (en )?(bolsa|contrato)\w*",
    ),
    "fuel": (later("fuel or emissions"), r"cons(umo)? ?(de )?comb\w*|emisiones( ?co2\w*)?"),
}  # fmt: skip
# The short forms are IDEAM's labels and XM's metrics.
_NOT_FLOW = {
    "rain": (later("rain"), r"precipita\w+|lluvias?|rain(fall)?|pluviometric\w+|ptp[mg]|pt (aut|10)"),
    "evaporation": (later("evaporation"), r"evapo\w+|ev(te)? (tt|con)"),
    "temperature": (later("temperature"), r"temperatur\w+|tssm|tm[xn] con"),
    "weather": (later("the weather"), r"humedad|radiacion|brillo solar|viento|punto de rocio"),
    "level": (
        later("water levels"),
        r"niveles|^nivel$|nivel (medio|m\w+mo|h\w*|del rio)|nv (media|mx|mn)|^stage",
    ),
    "sediment": (later("sediment"), r"sedimentos?|concentracion|transporte"),
    "energy": (later("inflows as energy"), r"apor\w* ?(\w+ )?ener\w*"),
    "share": (later("percentages"), r"porc ?apor\w*|aportes porc\w*"),
    "volume": (later("volumes"), r"(volu|capa) ?util\w*"),
}  # fmt: skip
_EXTREME = (
    r"(valores|caudales|descargas) {0}\w+|caudal {0}\w+( (diari|mensual|anual|instant)\w*|$)|^{0}\w+$"
    r"|q ?({1})|{0}um (daily |monthly |annual )?(flow|discharge)s?(?!\W+\d)"
)
_NOT_MEAN = {
    "highest": (later("maximum flows"), _EXTREME.format("maxim", "mx|max")),
    "lowest": (later("minimum flows"), _EXTREME.format("minim", "mn|min")),
    "yearly": (later("yearly means"), r"^caudal medio anual$|q media a"),
    "usual": (later("historical statistics"), r"caudal ?medi ?hist|^media historica( masa)?$|masa pss ?95"),
}
_FLOW = re.compile(r"caudal|descarga|aporte(?!.*(ener|porc))|flow|discharge|m3|\bq\b")
_MEAN = re.compile(
    r"(?<!imo )(?<!imos )\b(medi[ao]s?|prom\w*|mean|average)\b|^flow m3s$"
)  # not "mínimos medios"
COMPUTED = ("ideal_generation", "scheduled_generation", "computed_generation")
_ONE_WORD = {
    "ideal": "ideal_generation",
    "programada": "scheduled_generation",
    "programado": "scheduled_generation",
}
_REAL = re.compile(r"\b(g(en\w*)? ?real|(real|actual|metered) (gen\w*|energy)|(gen\w*|energia) medida)\b")
_METERED = re.compile(
    r"\b(gene|generacion|generation|medicion\w*|medid\w+|meter\w*|contador\w*|pruebas?|test"
    r"|(soporte|evidencia|verificacion|declaracion|anexo)(?=.*capacidad))\b"
)
_OF_WHOM = re.compile(r"\b(recursos?|unidad(es)?|plantas?|tipo) (de )?generacion")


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
    """A word such as "capacidad" may only say what the metering is for, so it yields to
    a label as near that names the metering."""
    if any(_REAL.search(text) or text == "gene" for text in map(words, own)):
        return None
    vouched = False
    for texts in (own, *labels):
        said = {text: _said(_OF_WHOM.sub("", _plain(text))) for text in texts}
        vouched |= "metered" in said.values()
        for text, key in said.items():
            if key in COMPUTED or (key in NOT_METERED and not vouched):
                return Holds(key, text)
    return None


def _plain(label: str) -> str:
    """The words, without a lead such as "Variable:" or what may stand between them in a file's name."""
    text = re.sub(r"^\W*(variable|parametro)\W+|\([km]wh?\)|-|(?<=[a-z])(?=\d{4})", " ", words(label))
    return " ".join(text.split())


def _starts(quantities: dict[str, tuple[str, str]], text: str) -> dict[str, int]:
    found = {key: re.search(rf"\b({pattern})\b", text) for key, (_, pattern) in quantities.items()}
    return {key: match.start() for key, match in found.items() if match}


def _said(text: str) -> str | None:
    """A generation that no meter records, else whichever quantity the text names first."""
    if alone := _ONE_WORD.get(re.sub(r"\b([km]wh?|xm)\b|[\W\d]", "", text)):
        return alone
    starts = _starts(NOT_METERED, text)
    if computed := [key for key in COMPUTED if key in starts]:
        return computed[0]
    if _REAL.search(text):
        return "metered"
    if found := _METERED.search(text):
        starts["metered"] = found.start()
    return min(starts, key=starts.__getitem__, default=None)


def not_metering(file: str, key: str) -> str:
    what = Holds(key, file).what
    return tr("{file} holds {what}, not metered generation, so it proves no capacity.", file=file, what=what)
