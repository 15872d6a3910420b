"""The metrics that XM publishes by resource, river or reservoir. Many share one layout, so only the id tells
them apart."""

import re
from functools import lru_cache

from compliance.language import fold

# By what they hold: the keys are those of `lookalikes`. ENFICC is also an everyday word, and is left to it.
_METRICS = {
    "generation": "Gene",
    "flow": "AporCaudal",
    "useful": "VoluUtilDiarMasa",
    "ideal_generation": "GeneIdea",
    "scheduled_generation": "GeneProgDesp GeneProgRedesp",
    "computed_generation": "GeneSeguridad GeneFueraMerito",
    "availability": "DispoCome DispoDeclarada DispoReal",
    "capacity": "CapEfecNeta CapaUtilDiarEner CapaUtilDiarMasa",
    "prices": "PrecCargConf PrecOferDesp PrecOferIdeal",
    "settlement": "ComContRespEner VentContRespEner DDVContratada DesvEner DesvMoneda DesvGenVariableDesp "
    "DesvGenVariableRedesp IndRecMargina ObligEnerFirme RecoNegEner RecoNegMoneda RecoPosEner RecoPosMoneda",
    "fuel": "ConsCombustibleMBTU EmisionesCO2Eq",
    "weather": "IrrGlobal IrrPanel",
    "temperature": "TempAmbSolar TempPanel",
    "energy": "AporEner AporEnerMediHist VertEner VoluUtilDiarEner",
    "share": "PorcApor PorcVoluUtilDiar",
    "usual": "AporCaudalMediHist",
    "released": "DescMasa VertMasa VolTurbMasa",
}
HOLDS = {metric: key for key, metrics in _METRICS.items() for metric in metrics.split()}
_IDS = sorted(HOLDS, key=len, reverse=True)  # so GeneIdea is never Gene
_PIECE = re.compile(r"[A-Z][a-z]+|[A-Z\d]+(?![a-z])")
_PIECES = {metric: [piece.lower() for piece in _PIECE.findall(metric)] for metric in _IDS}
_SPELT = ("[ _.-]?".join(_PIECES[metric]) for metric in _IDS)
_ANY = re.compile(rf"(?<![a-z])(?:{'|'.join(f'({form})' for form in _SPELT)})(?![a-z])")
_IN_FULL = re.compile(r"(.*)[ _]por[ _](recurso|rio|embalse)(?![a-z])")


@lru_cache(maxsize=1024)
def metrics_in(label: str) -> tuple[str, ...]:
    """The ids that a label has, however it spells them: "xm_desv_moneda2024" has DesvMoneda."""
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label[:400]))
    ids = tuple(_IDS[(found.lastindex or 1) - 1] for found in _ANY.finditer(text))
    in_full = _IN_FULL.match(text)
    return ids or (_abbreviating(in_full[1].replace("%", " porc")) if in_full else ())


def _abbreviating(name: str) -> tuple[str, ...]:
    """The metric whose id best abbreviates this name, if any.

    An id joins the starts of its name's words: DesvEner is "Desviaciones Energía por Recurso". The piece
    "Masa" is in no name, and the name of a long id may lack one more piece.
    """
    scores = {}
    for metric, pieces in _PIECES.items():
        found = [bool(re.search(rf"(?<![a-z]){piece}", name)) for piece in pieces if piece != "masa"]
        if found[0] and found.count(False) <= (1 if len(pieces) > 3 else 0):
            scores[metric] = (sum(found), -found.count(False), name.startswith(pieces[0]))
    return (max(scores, key=scores.__getitem__),) if scores else ()
