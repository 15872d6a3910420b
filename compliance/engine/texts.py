"""Whether a required text says anything. We judge little of it: the rest is for an auditor."""

import re

from compliance.language import fold

_FILLER = re.compile(r"\W*(n\W*[ad]|no|none|null|nan|x+|0|tbd|true|false|si|yes)?\W*")
_LATER = r"(pending|pendiente|en (tramite|proceso|elaboracion)|por (definir|confirmar|determinar))"
_PAPERS = r"(informacion|datos?|estudios?|fuentes?|documentos?|soportes?|data|study|source)\b"
_PUTS_OFF = re.compile(rf"\W*{_LATER}")
_DENIES = re.compile(r"\W*(ningun|(no|not|sin) [a-z])")
_HAS_NO_PAPER = re.compile(rf"\W*(ningun\w*|no|sin) (\w+ ){{0,4}}{_PAPERS}")
_NON_ANSWER = re.compile(
    rf"\W*({_LATER}( \w+){{0,2}}|ningun[oa]?|(19|20)\d\d"
    r"|not? (se )?(aplica|hay|tiene|existe|sabe|disponible|applicable|available))\W*"
)
_CLAUSE_END = re.compile(r"[:;,(]|\. | - |\b(?:segun|conforme|de acuerdo|according to|as per)\b")
_DOCUMENT_NUMBER = re.compile(r"\b(?!(19|20)\d\d\b)\d+")  # any number but a year


def is_stated(text: str | None) -> bool:
    """Whether a text says anything: "n/a", "pendiente" and "No aplica, no hay estudio" do not.

    "No hay retorno: el agua va a otra cuenca" does, in its second clause.
    """
    return text is not None and not is_filler(text) and not all(map(_says_nothing, _clauses(text)))


def is_filler(text: str) -> bool:
    """Whether it is so plainly no answer that there is nothing to put to an auditor."""
    if is_unclear(text):
        return all(map(_is_no_answer, _clauses(text)))
    return bool(_FILLER.fullmatch(fold(text))) or all(map(_FILLER.fullmatch, _clauses(text)))


def is_unclear(text: str) -> bool:
    """Whether the text starts with a denial or a postponement, as a filler such as "pendiente" does."""
    return bool(_DENIES.match(fold(text)) or _PUTS_OFF.match(fold(text)))


def may_lack_its_document(text: str) -> bool:
    """Whether an unclear text says that its document is pending or does not exist, or says nothing else."""
    return bool(_PUTS_OFF.match(fold(text)) or _HAS_NO_PAPER.match(fold(text))) or not is_stated(text)


def _clauses(text: str) -> list[str]:
    return _CLAUSE_END.split(fold(text))


def _is_no_answer(clause: str) -> bool:
    if _FILLER.fullmatch(clause) or _NON_ANSWER.fullmatch(clause):
        return True
    return bool(_HAS_NO_PAPER.match(clause)) and not _DOCUMENT_NUMBER.search(clause)


def _says_nothing(clause: str) -> bool:
    return bool(_FILLER.fullmatch(clause)) or (is_unclear(clause) and not _DOCUMENT_NUMBER.search(clause))
