"""Figures typed on the command line."""

import re
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, TypeAdapter, ValidationError

from compliance.language import active, tr
from compliance.model.faults import explain
from compliance.model.values import Positive
from compliance.problems import InputError


def _thousands(typed: object) -> object:
    """In Spanish a point marks thousands, and we print 94.000 ourselves. So 2.500 is never taken for 2.5."""
    text = str(typed).strip()
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3}){2,}", text):
        return text.replace(".", "")
    if active() == "es" and (match := re.fullmatch(r"([1-9]\d{0,2})[.,](\d{3})", text)):
        whole, rest = match.groups()
        message = tr(
            "{value} is ambiguous. Write {one} or {other}.",
            value=f"'{text}'",
            one=whole + rest,
            other=f"{whole},{rest}0",
        )
        raise ValueError(message)
    return typed


Large = Annotated[Positive, BeforeValidator(_thousands)]  # a figure that often runs into thousands


def typed(text: str, kind: Any, flag: str) -> float:
    """A flag's figure, read as a submission's would be: a decimal comma works."""
    try:
        return float(TypeAdapter(kind).validate_python(text))
    except ValidationError as error:
        raise InputError.at(flag, explain(BaseModel, error.errors()[0])) from error
