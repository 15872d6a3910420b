"""Pydantic's findings, put in words that say what to write instead."""

from collections.abc import Iterator, Sequence
from typing import Any, get_args

from pydantic import BaseModel
from pydantic_core import ErrorDetails

from compliance.language import label_of, later, tr
from compliance.problems import nearest

_BOUNDS = {
    "greater_than": later("It must be above {limit}."),
    "greater_than_equal": later("It must be at least {limit}."),
    "less_than_equal": later("It must be at most {limit}."),
    "string_too_long": later("Keep it within {limit} characters."),
}
_SHAPES = {
    "missing": later("It is required. Add it."),
    "string_too_short": later("It is required. Add it."),
    "tuple_type": later("Write a list here, with a dash before each entry."),
    "model_type": later("Write a block of keys here, as key: value."),
    "dict_type": later("Write a block of keys here, as key: value."),
    "float_type": later("Write a number here."),
    "finite_number": later("Write a number here."),
}
_UNION_TAGS = ("numbers", "table")


def explain(model: type[BaseModel], fault: ErrorDetails, named: bool = True) -> str:
    """What is wrong and the cure, after the key if `named`."""
    keys = [part for part in fault["loc"] if isinstance(part, str)]
    kind, context = fault["type"], fault.get("ctx", {})
    if kind == "extra_forbidden":
        return _unknown_key(keys[-1], _model_at(model, keys[:-1]))
    if kind == "value_error":
        message = str(context["error"])
    elif kind == "literal_error":
        choices = context["expected"].replace("' or '", "', '").strip("'").split("', '")
        value = str(fault["input"])[:60]
        message = f"{tr('{value} is not an option.', value=value)} {nearest(value, choices)}"
    elif kind in _BOUNDS:
        message = tr(_BOUNDS[kind], limit=next(iter(context.values())))
        if context.get("le") == 1:
            message += " " + tr("It is a fraction: write 88% as {fraction}.", fraction=0.88)
    else:
        message = tr(_SHAPES.get(kind, later("This value cannot be used here.")))
    path = ".".join(key for key in keys if key not in _UNION_TAGS)
    return f"{label_of(path) or path}: {message}" if path and named else message


def _unknown_key(key: str, model: type[BaseModel]) -> str:
    unknown = tr("Unknown key {key}.", key=key[:60])
    if key.isdigit():
        return f"{unknown} {tr('Between brackets a comma separates entries: write decimals with a dot.')}"
    if "declared" in model.model_fields and key in _model_at(model, ["declared"]).model_fields:
        return f"{unknown} {tr('It belongs under declared.')}"
    return f"{unknown} {nearest(key, [field.alias or name for name, field in model.model_fields.items()])}"


def _model_at(model: type[BaseModel], keys: Sequence[str]) -> type[BaseModel]:
    for key in keys:
        if key in model.model_fields:
            model = next(models_in(model.model_fields[key].annotation), model)
    return model


def models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    """The models that a field's type holds, however they are wrapped."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)
