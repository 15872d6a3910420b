"""No rule lacks a test for a status that its code can give. conftest.py runs this after all the others."""

import ast

import pytest

from compliance.engine.packs import bundled_packs
from tests.support import ROOT, TESTED_STATUSES

COMPARISON = {"pass", "fail", "not_evaluated"}
ENDINGS = {
    "passes": {"pass"},
    "fails": {"fail"},
    "warns": {"warning"},
    "not_applicable": {"not_applicable"},
    **dict.fromkeys(("need", "declared", "not_evaluated"), frozenset({"not_evaluated"})),
    **dict.fromkeys(("equals", "at_most", "at_least"), COMPARISON),
}
TESTED_AS_BINDING = ("cno512", "creg071")
# Reached in the code, but never given: the rule turns a failure into a warning, or its `unless` comes first.
UNREACHABLE = {
    *((f"cno512.{rule}", "fail") for rule in ("a4.unchanged", "a5.unchanged", "a6.unchanged", "a7.units")),
    *((f"physics.{rule}", "not_evaluated") for rule in ("drainage_area", "factor_agrees", "minor_series")),
    *((f"physics.{rule}", "not_evaluated") for rule in ("metered_energy", "operating_hours")),
}


def functions(paths):
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in paths)
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]


def statuses_in_code(pack, rule):
    """Follow the rule's calls through its module and its pack's helpers."""
    folder = ROOT / "rules" / pack.id
    own = functions([folder / f"{rule.function.__module__.rpartition('.')[2]}.py"])
    reached = [function for function in own if function.name == rule.function.__name__]
    helpers = [function for function in own if not function.decorator_list] + functions(folder.glob("_*.py"))
    found = {"not_applicable"} if rule.unless else set()
    for function in reached:
        for node in ast.walk(function):
            name = getattr(node, "attr", None) or getattr(node, "id", None)
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "case":
                found |= ENDINGS.get(name, set())
            else:
                reached += [helper for helper in helpers if helper.name == name and helper not in reached]
    return {
        "warning" if status == "fail" and pack.id not in TESTED_AS_BINDING else status for status in found
    }


def test_every_rule_was_tested_for_each_status_it_can_give(request):
    if request.config.args != request.config.getini("testpaths") or request.config.option.keyword:
        pytest.skip("it needs the whole suite")
    possible = {
        (rule.id, status)
        for pack in bundled_packs()
        for rule in pack.rules
        for status in statuses_in_code(pack, rule)
    }
    assert {rule for rule, status in possible if status == "pass"} == {
        rule.id for pack in bundled_packs() for rule in pack.rules
    }
    assert sorted(possible - UNREACHABLE - TESTED_STATUSES) == []
