"""Copies of release 0.1's `hydrology` pack import these. See `homogeneity`."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

from compliance.hydrology.homogeneity import INDEPENDENT_YEARS, MIN_YEARS, with_plain_score

_current = import_module("compliance_rules.hydrology._regional")

MIN_CHANGE_PCT = 5.0
DoubleMass, can_be_compared = _current.DoubleMass, _current.can_be_compared


def double_mass(rivers: Mapping[str, Any]) -> dict[str, Any]:
    curves = _current.double_mass(rivers, _current.Limits(INDEPENDENT_YEARS, MIN_YEARS, MIN_CHANGE_PCT))
    return {id: replace(curve, found=with_plain_score(curve.found, "k")) for id, curve in curves.items()}
