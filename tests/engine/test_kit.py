"""The bundled packs import nothing that a regulator's own may not, and the manual has all of it."""

import ast
import pkgutil
from importlib import import_module

import compliance
from compliance import kit
from tests.support import ROOT

MODULES = {
    each.name: import_module(f"compliance.kit.{each.name}") for each in pkgutil.iter_modules(kit.__path__)
}
PUBLIC = {"compliance": set(compliance.__all__), "compliance.kit": {*kit.__all__, *MODULES}}


def private_uses(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    imported = set()
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names if name.name.startswith("compliance"))
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("compliance"):
            imported |= {name.name for name in node.names}
            yield from (name.name for name in node.names if name.name not in PUBLIC.get(node.module, ()))
    for node in nodes:
        if isinstance(node, ast.Attribute) and (name := getattr(node.value, "id", "")) in imported & set(
            MODULES
        ):
            yield from {node.attr} - set(MODULES[name].__all__)


def test_packs_import_only_what_is_public():
    assert [(path.name, name) for path in (ROOT / "rules").rglob("*.py") for name in private_uses(path)] == []


def test_every_name_is_documented():
    (page,) = (ROOT / "docs").rglob("kit.md")
    names = [*kit.__all__, *(f"{name}.{each}" for name, module in MODULES.items() for each in module.__all__)]
    assert [name for name in names if f"`{name}" not in page.read_text(encoding="utf-8")] == []
