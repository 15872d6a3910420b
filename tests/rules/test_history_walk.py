"""Each field of the model, changed, dropped and given in turn, is remarked, or is listed here as exempt.

The fields are found in the model itself. So one added later fails if the comparison does not see it, or if an
exemption covers it that nobody meant to.
"""

from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from typing import get_args

import pandas as pd
import pytest
from pydantic import TypeAdapter, ValidationError

import compliance
from compliance.engine.rulebook import open_rulebook
from compliance.engine.run import run
from compliance.language import using_language
from compliance.model import Asset, Node, Submission, Table
from compliance.model.base import Link
from compliance.model.faults import models_in
from compliance.model.submission import KINDS
from compliance.model.table import TableKind, TableOf
from tests.formats.workbook.books import SOURCE

ALWAYS = {"changed", "dropped", "given"}
ANNEXES = {"changed", "dropped"}  # 4 to 9 compare these with last round's
EXEMPT = {
    "declared_on": ALWAYS,
    "agent.name": ALWAYS,
    "declared.flood_volume_hm3": ANNEXES,
    "declared.min_guide_curve_hm3": ANNEXES,
    "declared.max_guide_curve_hm3": ANNEXES,
    "declared.generation_arc_m3s": ANNEXES,
    "declared.discharge_arc_m3s": ANNEXES,
    "declared.pumping_arc_m3s": ANNEXES,
    "availability.operating_h": {"changed", "given"},
    "availability.forced_outage_h": {"changed", "given"},
    "availability.derated_h": {"changed", "given"},
    "factor_test.tested_on": {"changed", "given"},  # a newer test with the same result
    "metering": {"given"},
    "daily_volumes": {"given"},
    "recorded_levels": {"given"},
    "recorded_energy": {"given"},
    "physical_change": {"dropped"},
    "demand_source": {"changed"},
    "return_source": {"changed"},
    "simulation.start": ALWAYS,
    "simulation.end": ALWAYS,
    "simulation.system_energy_target_mwh": ALWAYS,
    "initial_level_m": ALWAYS,
    "energy_target_mwh": ALWAYS,
    "sddp": ALWAYS,
    "declared.firm_energy_mwh_per_year": ALWAYS,
    "declared.useful_energy_gwh": ALWAYS,
    "conversion_factor_gwh_per_hm3": ALWAYS,
}
# A figure is raised, unless it is by lowering it that an agent gains.
LOWERED = ("demand_m3s", "demand_by_year_m3s")
SAMPLES = (2.0, "2024-02-01", "2024-02", True, "design")


def blocks_in(model, name):
    return set(models_in(model.model_fields[name].annotation)) - {Table}


def paths_in(model):
    """Each field that holds a value, as the names that lead to it."""
    for name in model.model_fields:
        if blocks := blocks_in(model, name):
            yield from ((name, *rest) for block in blocks for rest in paths_in(block))
        else:
            yield (name,)


def sample_for(model, name):
    field = model.model_fields[name]
    for sample in SAMPLES:
        with suppress(ValidationError):
            return TypeAdapter(field.rebuild_annotation()).validate_python(sample)
    raise AssertionError(f"Add a value for {model.__name__}.{name} to SAMPLES.")


def filled(node):
    """With a value in every field but `owner`, which would take the asset out of the annexes' hands."""
    model, values = type(node), {}
    for name, value in node:
        if isinstance(value, tuple) and value and isinstance(value[0], Node):
            values[name] = (filled(value[0]), *value[1:])
        elif value is None and (blocks := blocks_in(model, name)):
            (block,) = blocks
            needed = {key: sample_for(block, key) for key, f in block.model_fields.items() if f.is_required()}
            values[name] = filled(block(**needed))
        elif isinstance(value, Node) and not isinstance(value, Table):
            values[name] = filled(value)
        elif name == "owner":
            values[name] = None
        elif value in (None, ()):
            values[name] = first_value(model, name)
    return node.model_copy(update=values)


def first_value(model, name):
    if holds := model.mark(name, TableOf):
        return next(table for _, _, kind, table in source().tables() if kind == holds.kind)
    if model.mark(name, Link):
        return ("bajo",) if model.model_fields[name].default == () else "bajo"
    return sample_for(model, name)


@cache
def source():
    return compliance.load(SOURCE)


@cache
def whole():
    return Submission.model_construct(**dict(filled(source())))


@cache
def with_one_asset(block):
    """The first of that block, beside the river that a minor series needs."""
    kept = {
        kind.block: getattr(whole(), kind.block)[:1] if kind.block in (block, "rivers") else ()
        for kind in KINDS
    }
    return Submission.model_construct(**dict(whole()) | kept)


def changed(value, name):
    if isinstance(value, Table):
        frame = value.frame.copy()
        frame.iloc[-1, -1] = frame.iloc[:, -1].max() * 2 + 1
        return value.holding(replace(value.data, frame=frame))
    if isinstance(value, tuple):
        return (changed(value[0], name), *value[1:])
    if isinstance(value, dict):
        return value | {"more": 1}
    if isinstance(value, bool):
        return not value
    if isinstance(value, date):
        return value + timedelta(days=1)
    if isinstance(value, float | int):
        return value / 2 if name.endswith(LOWERED) else value * 2 + 1
    return f"{value or ''}x"


def edited(node, path, edit):
    name, *rest = path
    value = getattr(node, name)
    if not rest:
        value = edit(value, type(node).model_fields[name])
    elif isinstance(value, tuple):
        value = (edited(value[0], rest, edit), *value[1:])
    else:
        value = edited(value, rest, edit)
    copy = node.model_copy(update={name: value})
    return Submission.model_construct(**dict(copy)) if isinstance(copy, Submission) else copy


@cache
def rulebook():
    return open_rulebook(["history.evidence", "history.added", "history.removed"])


def is_remarked(old, new):
    with using_language("en"):
        report = run(new, rulebook(), old)
    warned = any(result.status == "warning" for result in report.results)
    assert warned == any(c.code in ("changed_evidence", "added", "removed") for c in report.caveats)
    return warned


@pytest.mark.parametrize("path", list(paths_in(Submission)), ids=".".join)
def test_a_change_in_any_field_is_remarked_or_exempt(path):
    full = with_one_asset(path[0])
    other = edited(full, path, lambda value, _: changed(value, path[-1]))
    bare = edited(full, path, lambda value, field: value if field.is_required() else field.default)
    rounds = {"changed": (full, other)}
    if bare.model_dump(warnings=False) != full.model_dump(warnings=False):
        rounds |= {"dropped": (full, bare), "given": (bare, full)}
    key = ".".join(path[1:] if any(issubclass(b, Asset) for b in blocks_in(Submission, path[0])) else path)
    quiet = {how for how, (old, new) in rounds.items() if not is_remarked(old, new)}
    assert quiet == EXEMPT.get(key, set()) & rounds.keys()


def test_the_walk_meets_every_kind_of_table():
    assert {kind for _, _, kind, _ in whole().tables()} == set(get_args(TableKind))


def test_a_table_goes_by_its_rows_whatever_says_how_to_read_it():
    river = whole().rivers[0]
    resaved = river.flows.model_copy(update=dict.fromkeys(Table.model_fields, "other") | {"file": ("b.csv",)})
    assert not is_remarked(whole(), whole().replacing(river.declaring({"flows": resaved})))
    later = resaved.holding(replace(river.flows.data, frame=a_month_later(river.flows.frame)))
    assert is_remarked(whole(), whole().replacing(river.declaring({"flows": later})))


def a_month_later(frame):
    return frame.assign(month=frame["month"] + pd.DateOffset(months=1))
