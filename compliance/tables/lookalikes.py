"""Lookalikes: tables that have the shape of the one wanted, and say that they hold something else."""

import re
from collections.abc import Sequence

from compliance.language import later, tr
from compliance.tables.units import words

# XM publishes all of these by resource and hour. The short forms begin its metrics' and variables' codes.
NOT_METERED = {
    "ideal_generation": (
        later("ideal generation"),
        r"g(en\w*)? ?ideal?\w*|(despacho|energia) ideal|ideal gen\w*",
    ),
    "scheduled_generation": (
        later("scheduled generation"),
        r"g(en\w*)? ?prog\w*|(despacho|energia|potencia) programad\w+|programa de (genera|despa)\w+"
        r"|(re|pre)despacho|(scheduled|programmed|planned) (gen\w*|energy|dispatch)",
    ),
    "computed_generation": (
        later("computed generation"),
        r"gen\w* (de )?(seguridad|fuera (de )?merito|(estim|simul|proyect|pronostic|esper)ada)"
        r"|(estimated|simulated|forecast) gen\w*",
    ),
    "availability": (
        later("availability"),
        r"(in)?dispo(nib\w+|declarada|real|come\w*)?|disp (dec|real|com|prog)\w*|availab\w+",
    ),
    "capacity": (later("capacity"), r"(capacidad|capacity|cap ?efec\w*)(?!.*\d ?[km]w\b)"),
    "demand": (later("demand"), r"(?<!maxima )(?<!peak )(demanda?|dema ?(real|come\w*))"),
    "prices": (later("prices"), r"precios?|prices?|prec ?(bols|ofer)\w*|ofertas?|cop ?/ ?[km]wh"),
    "settlement": (
        later("figures of the market's settlement"),
        r"reconciliacion\w*|desviaciones|obligacion\w*|oblig ener\w*|enficc"
        r"|(compras|ventas) (en )?(bolsa|contrato)\w*",
    ),
    "other": (later("something other than real generation"), r"(?!)"),
}  # fmt: skip
_GENERATIONS = ("ideal_generation", "scheduled_generation", "computed_generation")
_ONE_WORD = {"ideal": "ideal_generation", "programada": "scheduled_generation"}
_REAL = re.compile(r"\b(g(en\w*)? ?real|(real|actual|metered) (gen\w*|energy)|(gen\w*|energia) medida)\b")
_METERED = re.compile(
    r"\b(gene|generacion|generation|medicion\w*|medid\w+|meter\w*|contador\w*|pruebas?|test)\b"
)
_OF_WHOM = re.compile(r"\b(recursos?|unidad(es)?|plantas?|tipo) (de )?generacion")


def not_metered(column: str, *labels: Sequence[str]) -> str | None:
    """The key of what a table holds, if that is not metered generation.

    `column` is the values' own header or variable. `labels` go from the nearest: titles, sheet, file.
    "Capacidad" may only say what the metering is for, so it yields to a label that names the metering.
    """
    if _REAL.search(words(column)):
        return None
    vouched = False
    for texts in ([column], *labels):
        said = [_said(_OF_WHOM.sub("", words(text))) for text in texts]
        vouched |= "metered" in said
        for key in said:
            if key in _GENERATIONS or (key in NOT_METERED and not vouched):
                return key
    return None


def _said(text: str) -> str | None:
    """A generation that no meter records, else whichever quantity the text names first."""
    if alone := _ONE_WORD.get(re.sub(r"\b([km]wh?|xm)\b|[\W\d]", "", text)):
        return alone
    starts = {
        key: found.start()
        for key, (_, pattern) in NOT_METERED.items()
        if (found := re.search(rf"\b({pattern})\b", text))
    }
    if computed := [key for key in _GENERATIONS if key in starts]:
        return computed[0]
    if _REAL.search(text):
        return "metered"
    if found := _METERED.search(text):
        starts["metered"] = found.start()
    return min(starts, key=starts.__getitem__, default=None)


def not_metering(file: str, key: str) -> str:
    what = tr(NOT_METERED.get(key, NOT_METERED["other"])[0])
    return tr("{file} holds {what}, not metered generation, so it proves no capacity.", file=file, what=what)
