"""Whether a text names works or a study that the previous declaration did not."""

import re
from difflib import get_close_matches

from compliance.kit import fold, is_stated

_REFERS_BACK = re.compile(
    r"\W*((la|lo|el|los|las|the|es|son) )*(igual(es)?|mism[oa]s?|idem|ibid|same|unchanged|ditto)\b"
    r"|\W*(se mantienen?|continua|sigue|como (en|el)|as (in|last|before)|see (last|previous))\b"
    r"|.*\b(same as|igual(es)? (que|al?)|mism[oa]s? (que|del?)|ver|como|as)\b.*"
    r"\b(last (year|round)|previous|before|anterior|pasad[oa])\b"
    r"|.*\b(sin (cambios?|novedad)|no changes?)\b"
)
_EMPTY_WORD = re.compile(
    r"[aeouy]|al|an|and|con|del?|el|en|for|in|las?|los|of|on|para|por|que|se|the|to|una?|was"
    r"|ano|year|fue|(realizad|efectuad|hech)[oa]|done|made"
    r"|v|ver|version|rev|revision|bis|copia|copy|actualizad[oa]|updated|ya|already|nota|note"
)


def is_news(text: str | None, old_text: str | None, old_year: int) -> bool:
    """Punctuation, order, spelling, "the same as last year" and one word more or less are no news."""
    if not text or not is_stated(text) or _REFERS_BACK.match(fold(text)):
        return False
    now, before = _words(text), _words(old_text or "") if is_stated(old_text) else set()
    added, dropped = _absent(now, before), _absent(before, now)
    is_dated = any(re.fullmatch(r"\d{4}", word) and int(word) >= old_year for word in added)
    return is_dated or sum(word.isalpha() for word in added) > 1 or bool(added and (dropped or not before))


def _words(text: str) -> set[str]:
    return {word for word in re.findall(r"\d+|[^\W\d_]+", fold(text)) if not _EMPTY_WORD.fullmatch(word)}


def _absent(words: set[str], others: set[str]) -> set[str]:
    return {word for word in words - others if word.isdigit() or not get_close_matches(word, others, 1, 0.8)}
