"""A runoff model with its parameters, and the file that keeps them."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from compliance.core.dumps import json_file
from compliance.core.text import decode, read_bytes
from compliance.hydrology.runoff import RunoffModel
from compliance.hydrology.sma import SMA
from compliance.hydrology.two_bucket import TWO_BUCKET
from compliance.language import tr
from compliance.problems import InputError, Problem, nearest

MODELS = {model.name: model for model in (TWO_BUCKET, SMA)}


@dataclass(frozen=True)
class Calibrated:
    model: RunoffModel
    values: Mapping[str, float]

    def as_data(self) -> dict[str, object]:
        return {"model": self.model.name, "parameters": dict(self.values)}

    def as_file(self) -> bytes:
        return json_file({"format": 1, **self.as_data()})


def read_parameters(path: Path) -> Calibrated:
    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        for key, value in pairs:
            if key in entries:
                raise InputError.at(path, tr("{key} is written twice. Keep one.", key=key[:60]))
            entries[key] = value
        return entries

    wrong_file = tr(
        "This is not a file of runoff parameters. Give the parameters.json that a calibration wrote."
    )
    text, _ = decode(read_bytes(path, limit_bytes=2**20), str(path))
    try:
        saved = json.loads(text, object_pairs_hook=once_each, parse_int=float)
    except (json.JSONDecodeError, RecursionError) as error:
        line = getattr(error, "lineno", 1)
        message = tr(
            "This is not valid JSON. Mend this line, or give the parameters.json that a calibration wrote."
        )
        raise InputError.at(f"{path}:{line}", message) from error
    if not isinstance(saved, dict) or not isinstance(values := saved.get("parameters"), dict):
        raise InputError.at(path, wrong_file)
    if str(saved.get("format")) not in ("1", "1.0"):
        raise InputError.at(
            path, "format: " + tr("This version reads format 1. Write 1 here, or upgrade the tool.")
        )
    name = str(saved.get("model"))[:60]
    if name not in MODELS:
        raise InputError.at(
            path, f"model: {tr('{value} is not an option.', value=name)} {nearest(name, MODELS)}"
        )
    model = MODELS[name]
    if problems := [Problem(str(path), message) for message in _faults(model, values)]:
        raise InputError(problems)
    return Calibrated(model, {key: values[key] for key in model.parameters if key in values})


def _faults(model: RunoffModel, values: Mapping[str, object]) -> Iterator[str]:
    for key in [key for key in values if key not in model.parameters][:20]:
        yield f"{tr('Unknown key {key}.', key=key[:60])} {nearest(key, model.parameters)}"
    for key, parameter in model.parameters.items():
        value = values.get(key, 0.0)
        if key not in values and not parameter.optional:
            yield f"{key}: {tr('It is required. Add it.')}"
        elif not isinstance(value, float) or not parameter.low <= value <= parameter.high:
            low, high = f"{parameter.low:g}", f"{parameter.high:g}"
            yield f"{key}: {tr('Write a number from {low} to {high}, with no quotes.', low=low, high=high)}"
