"""Figures typed on the command line."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, TypeAdapter, ValidationError

from compliance.core.numbers import read_number
from compliance.language import active
from compliance.model.faults import explain
from compliance.model.values import Positive
from compliance.problems import InputError


def _thousands(typed: object) -> object:
    """Reads a figure that often runs into thousands. In Spanish a point marks them, so 2.500 is never 2.5."""
    figure = read_number(str(typed), point_is_decimal=active() != "es")
    return typed if figure is None else figure


Large = Annotated[Positive, BeforeValidator(_thousands)]  # a figure that often runs into thousands


def typed(text: str, kind: Any, flag: str) -> float:
    """A flag's figure, read as a submission's would be: a decimal comma works."""
    try:
        return float(TypeAdapter(kind).validate_python(text))
    except ValidationError as error:
        raise InputError.at(flag, explain(BaseModel, error.errors()[0])) from error
