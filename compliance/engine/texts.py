"""Whether a required text says anything. We judge little of it: the rest is for an auditor."""

import re

from compliance.language import fold

_FILLER = re.compile(r"\W*(n\W*[ad]|no|none|null|nan|x+|0|tbd|true|false|si|yes)?\W*")
_PUTS_OFF = re.compile(r"\W*(pending|pendiente|en (tramite|proceso|elaboracion)|por definir)")
_DENIES = re.compile(r"\W*(ningun|(no|not|sin) [a-z])")
_CLAUSE_END = re.compile(r"[:;,(]|\. | - |\b(?:segun|conforme|de acuerdo|according to|as per)\b")
_DOCUMENT_NUMBER = re.compile(r"\b(?!(19|20)\d\d\b)\d+")  # any number but a year


def is_stated(text: str | None) -> bool:
    """Whether a text says anything: "n/a", "pendiente" and "No aplica, no hay estudio" do not.

    "No hay retorno: el agua va a otra cuenca" does, in its second clause.
    """
    if text is None or _FILLER.fullmatch(fold(text)):
        return False
    return not all(map(_says_nothing, _CLAUSE_END.split(fold(text))))


def puts_off(text: str) -> bool:
    """Whether it opens as one does who has no document yet."""
    return bool(_PUTS_OFF.match(fold(text)))


def denies(text: str) -> bool:
    return bool(_DENIES.match(fold(text)))


def _says_nothing(clause: str) -> bool:
    if _FILLER.fullmatch(clause):
        return True
    return (puts_off(clause) or denies(clause)) and not _DOCUMENT_NUMBER.search(clause)
