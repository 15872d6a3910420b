"""Whether a text names works or a study that the previous declaration did not."""

import re
from difflib import get_close_matches
from typing import Literal

from compliance.kit import fold, is_stated

_CLAUSE_END = re.compile(r"[:;,(]|\. |\b(?:pero|aunque|salvo|excepto|but|except)\b")
# From where a clause says that things are as they were, to its end.
_REFERS_BACK = re.compile(
    r"(^\W*((la|lo|el|los|las|the|es|son) )*(igual(es)?|mism[oa]s?|idem|ibid|same|unchanged|ditto)\b"
    r"|^\W*(se mantienen?|continua|sigue|como (en|el)|as (in|last|before)|see (last|previous))\b"
    r"|\b(same as|igual(es)? (que|al?)|mism[oa]s? (que|del?)|ver|como|as)\b.*"
    r"\b(last (year|round)|previous|before|anterior|pasad[oa])\b"
    r"|\b((?!y )\w+ ){0,2}((sigue|permanece|continua|esta|queda|quedo|se mantiene)n? (igual|sin cambio)"
    r"|no (\w+ ){1,2}(cambios|obras|modificaciones)\b)"  # with its subject: "la presa sigue igual"
    r"|\b(sin (cambios?|novedad)|no changes?)\b).*"
)
_EMPTY_WORD = re.compile(
    r"[aeouy]|al|an|and|con|del?|el|en|for|in|las?|los?|of|on|para|por|que|se|the|to|una?|was"
    r"|ano|year|fue|(realizad|efectuad|hech|informad|declarad|reportad)[oa]|done|made"
    r"|v|ver|version|rev|revision|bis|copia|copy|actualizad[oa]|updated|ya|already|nota|note"
    r"|todo|sigue|permanece|continua|sin|no|cambios|changes?|igual(es)?|mism[oa]s?|same|as|last|anterior|pasad[oa]"
)
_WORDS_OF_A_SENTENCE = 3


def novelty(text: str | None, old_text: str | None, old_year: int) -> Literal["new", "unclear", "none"]:
    """Punctuation, order, spelling and "the same as last year" are no news. What may be news is unclear.

    "Se amplió el túnel, sin cambios en la casa de máquinas" is new, by its first clause. Last round's text
    with one word more is unclear, and so is a long sentence that opens by denying any change.
    """
    clauses = _CLAUSE_END.split(fold(text or ""))
    told = [_REFERS_BACK.sub("", clause) for clause in clauses if is_stated(clause)]
    refers_back = any(map(_REFERS_BACK.search, clauses))
    now, before = _words(" ".join(told)), _words(old_text or "") if is_stated(old_text) else set()
    added, dropped = _absent(now, before), _absent(before, now)
    is_dated = any(re.fullmatch(r"\d{4}", word) and int(word) >= old_year for word in added)
    if is_dated or _count_of_words(added) > 1 or (added and not refers_back and (dropped or not before)):
        return "new"
    return "unclear" if _count_of_words(added) or _is_another_sentence(text or "", before) else "none"


def _is_another_sentence(text: str, before: set[str]) -> bool:
    """Whether the text is a whole sentence with at least two words that last round's lacked.

    It may name the same tunnel as last round's did, and say something new of it.
    """
    words = _words(text)
    return _count_of_words(words) >= _WORDS_OF_A_SENTENCE and _count_of_words(_absent(words, before)) > 1


def _words(text: str) -> set[str]:
    return {word for word in re.findall(r"\d+|[^\W\d_]+", fold(text)) if not _EMPTY_WORD.fullmatch(word)}


def _count_of_words(words: set[str]) -> int:
    return sum(word.isalpha() for word in words)


def _absent(words: set[str], others: set[str]) -> set[str]:
    return {word for word in words - others if word.isdigit() or not get_close_matches(word, others, 1, 0.8)}
