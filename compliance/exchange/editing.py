"""A copy of a submission with some declared values changed, and all else as the user left it."""

from collections.abc import Mapping
from typing import Any
from unicodedata import normalize

from compliance.exchange.yaml_editing import edited_yaml
from compliance.model.submission import KINDS
from compliance.readers.files import Files
from compliance.readers.yaml_document import read_yaml

Declared = float | tuple[float, ...]
Changes = Mapping[str, Mapping[str, Declared]]  # an asset's id, then a key under `declared`


def with_declared(files: Files, changes: Changes) -> dict[str, bytes]:
    """Every file of the copy. `files` must have been through `read_submission`."""
    copy = {file.path: files.read(file.path) for file in files.used()}
    name = files.document
    if any(changes.values()):
        copy[name] = edited_yaml(copy[name], name, _wanted(read_yaml(copy[name], name)[0], changes))
    return copy


def _wanted(document: dict[str, Any], changes: Changes) -> dict[str, Any]:
    blocks = [kind.block for kind in KINDS if document.get(kind.block)]
    return document | {block: [_declaring(asset, changes) for asset in document[block]] for block in blocks}


def _declaring(asset: dict[str, Any], changes: Changes) -> dict[str, Any]:
    if not (values := changes.get(normalize("NFC", asset["id"]).strip())):
        return asset
    old = asset.get("declared") or {}
    return asset | {"declared": old | {key: _shaped(value, old.get(key)) for key, value in values.items()}}


def _shaped(value: Declared, old: Any) -> float | list[float]:
    """Twelve months stay twelve, with any comments between them. Otherwise equal months are one number."""
    months = list(value) if isinstance(value, tuple) else [value] * 12
    return months if len(set(months)) > 1 or (old and isinstance(old, list)) else months[0]
