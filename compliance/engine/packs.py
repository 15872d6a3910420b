"""Finding and loading rule packs. The bundled ones load just as a regulator's own do."""

import hashlib
import importlib
import re
import sys
import tomllib
from dataclasses import dataclass, replace
from functools import cache, cached_property
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

from pydantic import BaseModel, Field, ValidationError, model_validator

from compliance.core.text import decode, read_bytes
from compliance.engine.rule import DECLARED_RULES, Rule
from compliance.engine.tolerances import Slack, Tolerances
from compliance.language import number, tr, with_catalogue
from compliance.model.faults import explain
from compliance.problems import InputError, Problem

B = TypeVar("B", bound=BaseModel)

_WAYS_TO_FAIL = re.compile(rb"""\.(fails|equals|at_most|at_least)\b|\bOutcome\(|status\s*=\s*["']fail""")


class Manifest(BaseModel, frozen=True, extra="forbid", defer_build=True):
    """A pack's optional `pack.toml`."""

    title: str = ""
    version: str = "1"
    binding: bool = False
    regulation: str = ""  # put before each rule's clause
    sections: dict[str, str] = {}  # the first segment of rule ids, to a heading
    readings: tuple[str, ...] = ()  # interpretations that hold for many rules


class Parameter(BaseModel, frozen=True, extra="forbid", defer_build=True):
    """A constant in a pack's optional `parameters.toml`, with its source."""

    value: Annotated[int | float, Field(allow_inf_nan=False)]
    cites: str = ""
    ours: bool = False

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if not (self.cites or self.ours):
            raise ValueError(tr("Give each parameter its source: cites, or ours = true."))
        return self


class _Settings(Tolerances, frozen=True, extra="allow"):
    """A file of tolerances. Its other keys are parameters."""

    __pydantic_extra__: dict[str, Slack]


@dataclass(frozen=True)
class Pack:
    id: str
    manifest: Manifest
    rules: tuple[Rule, ...]  # with ids that start with the pack's
    tolerances: dict[str, float]
    parameters: dict[str, Parameter]
    spanish: dict[str, str]
    sha256: str
    can_fail: bool = True  # false where its rules can only warn

    @cached_property
    def values(self) -> dict[str, float]:
        return {name: parameter.value for name, parameter in self.parameters.items()}

    def words(self, text: str) -> str:
        """One of its own texts in the active language, with each `{parameter}` that it quotes filled in."""
        with with_catalogue(self.spanish):
            text = tr(text)
        return re.sub(
            r"\{(\w+)\}", lambda m: number(self.values[m[1]], 6) if m[1] in self.values else m[0], text
        )

    def reference(self, rule: Rule) -> str:
        return ", ".join(filter(None, (self.words(self.manifest.regulation), rule.cites)))


@cache
def bundled_packs() -> tuple[Pack, ...]:
    spec = find_spec("compliance_rules")
    assert spec is not None and spec.origin is not None  # noqa: PT018
    return tuple(map(_load, _folders(Path(spec.origin).parent)))


def packs_in(folder: Path) -> tuple[Pack, ...]:
    """The pack that `folder` is, or the packs that it holds. This runs their code."""
    bundled = {english: text for pack in bundled_packs() for english, text in pack.spanish.items()}
    return tuple(replace(pack, spanish=bundled | pack.spanish) for pack in map(_load, _folders(folder)))


def _folders(folder: Path) -> list[Path]:
    folders = [folder] if _is_pack(folder) else sorted(filter(_is_pack, folder.glob("[!._]*")))
    if not folders:
        raise InputError.at(
            folder, tr("No rule pack here. A pack is a folder of Python files that declare rules.")
        )
    return folders


def read_tolerances(path: Path) -> dict[str, float]:
    """The tolerances and parameters that a TOML file sets. One under `[pack]` comes as "pack.name"."""
    flat: dict[str, Any] = {}
    for key, value in _toml(path).items():
        flat |= (
            {f"{key}.{name}": each for name, each in value.items()}
            if isinstance(value, dict)
            else {key: value}
        )
    return _settings(path, _Settings, flat).model_dump(exclude_unset=True)


def _is_pack(folder: Path) -> bool:
    return any(folder.glob("[!._]*.py"))


def _load(folder: Path) -> Pack:
    id = folder.resolve().name
    manifest, tolerances, parameters, spanish = (
        folder / f"{name}.toml" for name in ("pack", "tolerances", "parameters", "es")
    )
    digest, can_fail = hashlib.sha256(), False
    for name, path in sorted((path.relative_to(folder).as_posix(), path) for path in folder.rglob("*")):
        if path.suffix in (".py", ".toml"):  # line ends vary with the checkout
            content = path.read_bytes().replace(b"\r\n", b"\n")
            digest.update(name.encode() + b"\0" + content + b"\0")
            can_fail |= path.suffix == ".py" and bool(_WAYS_TO_FAIL.search(content))
    rules = [replace(rule, id=f"{id}.{rule.id}") for rule in _import_rules(folder, digest.hexdigest())]
    ids = [rule.id for rule in rules]
    if not rules or len(set(ids)) < len(ids):
        raise InputError.at(folder, tr("A pack needs at least one rule, and an id of its own for each."))
    return Pack(
        id,
        _settings(manifest, Manifest, _optional(manifest)),
        tuple(sorted(rules, key=_section_order)),
        read_tolerances(tolerances) if tolerances.is_file() else {},
        {
            name: _settings(parameters, Parameter, entry, name)
            for name, entry in _optional(parameters).items()
        },
        _optional(spanish),
        digest.hexdigest(),
        can_fail,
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
        found = [*getattr(module, DECLARED_RULES, ()), *vars(module).values()]
        rules |= {id(value): value for value in found if isinstance(value, Rule)}
    return list(rules.values())


def _toml(path: Path) -> dict[str, Any]:
    try:
        text = decode(read_bytes(path), str(path))[0]
        return tomllib.loads("".join(f"{line}\n" for line in text.replace("\xa0", " ").splitlines()))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = "".join(re.findall(r"at line (\d+)", str(error))[:1])
        raise InputError.at(f"{path}:{line}" if line else path, _toml_cure(path, error)) from error


def _toml_cure(path: Path, error: Exception) -> str:
    if re.search(r"overwrite|twice|Duplicate", str(error)):
        return tr("A key or a section is given twice. Keep one of them.")
    if path.name == "es.toml":
        return tr('This is not valid TOML. Write lines such as "The English." = "El español."')
    return tr("This is not valid TOML. Write lines such as level_m = 0.01, with a decimal dot.")


def _optional(path: Path) -> dict[str, Any]:
    return _toml(path) if path.is_file() else {}


def _settings(path: Path, model: type[B], data: object, entry: str = "") -> B:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        place = f"{path}:{entry}" if entry else str(path)
        raise InputError(Problem(place, explain(model, fault)) for fault in error.errors()) from error
