"""Anyone's text, made fit to show."""

import re

from compliance.core.text import visible

_NARROW = frozenset(" .,:;'|!()[]/-ijlftrI")


def plain(text: str) -> str:
    """One line in which escapes, control characters and direction marks are shown, not obeyed."""
    return visible(re.sub(r"\s", " ", text))


def width_em(text: str) -> float:
    """A generous guess at the width of `text`, since the reader's font is not known."""
    return sum(map(_letter_em, text))


def _letter_em(letter: str) -> float:
    if letter in _NARROW:
        return 0.3
    if letter in "MWmw@%…—" or letter > "\u2dff":
        return 1.0
    return 0.72 if letter.isupper() else 0.56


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
