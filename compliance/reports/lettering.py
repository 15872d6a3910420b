"""Text measured, shortened and wrapped to fit its room."""

import re
import unicodedata
from functools import lru_cache

from compliance.core.text import visible

# Arial's letters by their width in ems. Helvetica and Liberation Sans share these widths.
_LETTERS = {
    0.22: "'ijl‘’",
    0.28: " !,./:;I[\\]ft|·",
    0.34: '"()-`r{}¡²³“”',
    0.39: "*°º",
    0.5: "Jcksvxyz",
    0.58: "+<=>~×−±",
    0.61: "FTZ¿",
    0.67: "&ABEKPSVXY",
    0.78: "GOQ",
    0.83: "Mm",
    0.89: "%",
    1.0: "@W…—",
    0.72: "w",
}
_WIDTHS_EM = {letter: width for width, letters in _LETTERS.items() for letter in letters}


def plain(text: str) -> str:
    """One line in which escapes, control characters and direction marks are shown, not obeyed."""
    return visible(re.sub(r"\s", " ", text))


def width_em(text: str) -> float:
    """The width of `text` in Arial, or a guess for letters that are not Latin."""
    return sum(map(_letter_em, text))


@lru_cache(maxsize=1024)
def _letter_em(letter: str) -> float:
    if unicodedata.combining(letter):
        return 0
    if letter > "\u2dff":
        return 1.0
    unaccented = unicodedata.normalize("NFD", letter)[0]
    return _WIDTHS_EM.get(unaccented, 0.72 if letter.isupper() else 0.56)


def shortened(text: str, room_em: float) -> str:
    """`text`, cut with an ellipsis if it is wider than the room."""
    text = plain(text)
    if width_em(text) <= room_em:
        return text
    used = width_em("…")
    for index, letter in enumerate(text):
        used += _letter_em(letter)
        if used > room_em:
            return f"{text[:index].rstrip()}…"
    return text


def wrapped(text: str, room_em: float, most: int = 2) -> list[str]:
    """At most `most` lines, each within the room."""
    lines: list[str] = []
    for word in plain(text).split():
        if lines and (len(lines) == most or width_em(f"{lines[-1]} {word}") <= room_em):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [shortened(line, room_em) for line in lines]
