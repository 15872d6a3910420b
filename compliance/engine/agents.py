"""One company's name, however it is typed."""

import re

from compliance.language import fold

_LEGAL_FORM = re.compile(r"\b(s ?a ?s|s ?a|e ?s ?p|s ?c ?a|ltda|limitada|cia|y|de|del|la|el|the)\b")


def bare_name(name: str | None) -> str:
    """A company's name without punctuation, remarks in brackets or its legal form."""
    words = re.sub(r"[\W_]+", " ", re.sub(r"\(.*?\)", "", fold(name or "")))
    return " ".join(_LEGAL_FORM.sub("", words).split())


def squeezed(name: str) -> str:
    return bare_name(name).replace(" ", "") or name


def is_same_agent(name: str, other: str) -> bool:
    return fold(squeezed(name)) == fold(squeezed(other))
