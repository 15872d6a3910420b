"""Finding and loading rule packs. The bundled ones load just as a regulator's own do."""

import hashlib
import importlib
import re
import sys
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from compliance.core.text import decode, read_bytes
from compliance.engine.rule import Rule
from compliance.engine.tolerances import Tolerances
from compliance.language import add_spanish, tr
from compliance.model.faults import explain
from compliance.problems import InputError, Problem

B = TypeVar("B", bound=BaseModel)


class Manifest(BaseModel, frozen=True, extra="forbid", defer_build=True):
    """A pack's optional `pack.toml`."""

    title: str = ""
    version: str = "1"
    binding: bool = False
    regulation: str = ""  # put before each rule's clause
    sections: dict[str, str] = {}  # the first segment of rule ids, to a heading
    readings: tuple[str, ...] = ()  # interpretations that hold for many rules


@dataclass(frozen=True)
class Pack:
    id: str
    manifest: Manifest
    rules: tuple[Rule, ...]  # with ids that start with the pack's
    tolerances: dict[str, float]
    sha256: str

    def reference(self, rule: Rule) -> str:
        return ", ".join(filter(None, (tr(self.manifest.regulation), rule.cites)))


@cache
def bundled_packs() -> tuple[Pack, ...]:
    spec = find_spec("compliance_rules")
    assert spec is not None and spec.origin is not None  # noqa: PT018
    return packs_in(Path(spec.origin).parent)


def packs_in(folder: Path) -> tuple[Pack, ...]:
    """The pack that `folder` is, or the packs that it holds. This runs their code."""
    folders = [folder] if _is_pack(folder) else sorted(filter(_is_pack, folder.glob("[!._]*")))
    if not folders:
        raise InputError.at(
            folder, tr("No rule pack here. A pack is a folder of Python files that declare rules.")
        )
    return tuple(map(_load, folders))


def read_tolerances(path: Path) -> dict[str, float]:
    """The tolerances that a TOML file sets."""
    return _settings(path, Tolerances).model_dump(exclude_unset=True)


def _is_pack(folder: Path) -> bool:
    return any(folder.glob("[!._]*.py"))


def _load(folder: Path) -> Pack:
    id = folder.resolve().name
    manifest, tolerances, spanish = (folder / name for name in ("pack.toml", "tolerances.toml", "es.toml"))
    if spanish.is_file():
        add_spanish(_toml(spanish))
    digest = hashlib.sha256()
    for name, path in sorted((path.relative_to(folder).as_posix(), path) for path in folder.rglob("*")):
        if path.suffix in (".py", ".toml"):  # line ends vary with the checkout
            digest.update(name.encode() + b"\0" + path.read_bytes().replace(b"\r\n", b"\n") + b"\0")
    rules = [replace(rule, id=f"{id}.{rule.id}") for rule in _import_rules(folder, digest.hexdigest())]
    ids = [rule.id for rule in rules]
    if not rules or len(set(ids)) < len(ids):
        raise InputError.at(folder, tr("A pack needs at least one rule, and an id of its own for each."))
    return Pack(
        id,
        _settings(manifest, Manifest) if manifest.is_file() else Manifest(),
        tuple(sorted(rules, key=_section_order)),
        read_tolerances(tolerances) if tolerances.is_file() else {},
        digest.hexdigest(),
    )


def _section_order(rule: Rule) -> int:
    """Keep a section's rules together, a2 before a10, and otherwise as written."""
    numbered = re.search(r"\.\D*(\d+)\.", rule.id)
    return int(numbered[1]) if numbered else 0


def _import_rules(folder: Path, sha256: str) -> list[Rule]:
    spec = ModuleSpec(f"compliance_pack_{sha256[:16]}", None, is_package=True)
    spec.submodule_search_locations = [str(folder.resolve())]
    sys.modules[spec.name] = module_from_spec(spec)
    rules: dict[int, Rule] = {}
    for path in sorted(folder.glob("[!._]*.py")):
        try:
            module = importlib.import_module(f"{spec.name}.{path.stem}")
        except Exception as error:
            reason = f"{type(error).__name__}: {error}"
            raise InputError.at(
                path, tr("This rule file does not load ({reason}).", reason=reason)
            ) from error
        rules |= {id(value): value for value in vars(module).values() if isinstance(value, Rule)}
    return list(rules.values())


def _toml(path: Path) -> dict[str, Any]:
    try:
        text = decode(read_bytes(path), str(path))[0]
        return tomllib.loads("\n".join(text.replace("\xa0", " ").splitlines()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = "".join(re.findall(r"at line (\d+)", str(error))[:1])
        message = tr("This is not valid TOML. Write lines such as level_m = 0.01, with a decimal dot.")
        raise InputError.at(f"{path}:{line}" if line else path, message) from error


def _settings(path: Path, model: type[B]) -> B:
    try:
        return model.model_validate(_toml(path))
    except ValidationError as error:
        raise InputError(Problem(str(path), explain(model, fault)) for fault in error.errors()) from error
