"""A submission to start from: a sample, or an empty one with a note on every field of the models."""

import textwrap
from collections.abc import Iterator
from importlib import resources
from pathlib import Path

import pandas as pd

from compliance.core.files import Files, open_files
from compliance.formats.conversion import as_workbook
from compliance.formats.guidance import SECTIONS, note_of, section_of
from compliance.formats.loading import read_submission
from compliance.formats.rows import Rows
from compliance.formats.workbook.layout import OWNER, Form, Item, forms
from compliance.formats.workbook.tables import columns_of
from compliance.formats.workbook.writer import workbook_bytes
from compliance.formats.yaml.text import inline
from compliance.formats.yaml.writer import DOCUMENT, folder_files
from compliance.language import later, tr
from compliance.model.submission import KINDS

_USUAL = ("reservoirs", "intakes", "plants", "units")  # the other blocks start switched off
_PREFACE = (
    later("Declaration of parameters under Acuerdo CNO 512 de 2010"),
    "",
    later("Write each value after its colon. A key left blank counts as absent. Write decimals with a dot."),
    later("What you state goes under declared. Everything beside it is evidence."),
    later("Repeat a block, from its dash, for each asset. Delete the blocks that you do not need."),
    later("To use a block that is switched off, remove the # and the space that start each of its lines."),
    later("compliance compute shows the figures that the evidence supports; compliance check checks yours."),
)
_NOTES_AT, _WIDTH = 36, 110


def workbook(sample: str | None = None) -> bytes:
    if sample:
        return as_workbook(read_submission(_sample(sample)))
    return workbook_bytes({"format": 1}, {tr(item.about.label): Rows(frame) for item, frame in _tables()})


def folder(sample: str | None = None) -> dict[str, bytes]:
    if sample:
        source = _sample(sample)
        return {name: source.read(name) for name in source.names()}
    lines = [f"# {tr(line)}".rstrip() for line in _PREFACE]
    lines += ["", *_keys(forms()["submission"])]
    for kind in KINDS:
        lines += ["", *_list(forms()[kind.block])]
    files = folder_files({}, {f"{item.path[-1]}.csv": frame for item, frame in _tables()})
    return files | {DOCUMENT: "\n".join([*lines, ""]).encode()}


def _sample(name: str) -> Files:
    return open_files(Path(str(resources.files("compliance_samples"))) / name)


def _tables() -> Iterator[tuple[Item, pd.DataFrame]]:
    """An empty table for each that an annex uses."""
    items = {item.table: item for form in forms().values() for item in form.fields if item.about.annex}
    return ((item, pd.DataFrame(columns=columns_of(kind))) for kind, item in items.items() if kind)


def _list(form: Form, switched_off: bool = False) -> list[str]:
    first, *rest = _keys(form, switched_off or form.key not in _USUAL)
    lines = [_noted(f"{form.key}:", tr(form.title)), f"  - {first}", *(f"    {line}" for line in rest)]
    return lines if switched_off or form.key in _USUAL else [f"# {line}" for line in lines]


def _keys(form: Form, switched_off: bool = False) -> Iterator[str]:
    for section, heading in SECTIONS.items():
        items = [i for i in form.fields if section_of(i) == section and i.path != OWNER and i.shape != "free"]
        if heading and items and not form.owners:
            yield f"# --- {tr(heading)}"
        block = None
        for item in items:
            off = "# " if item.optional_block and not switched_off else ""
            if len(item.path) > 1 and item.path[0] != block:
                block = item.path[0]
                yield f"{off}{block}:"
            key = f"{off}{'  ' * (len(item.path) - 1)}{item.path[-1]}:"
            if item.path == ("format",):
                key += " 1"
            first, *rest = textwrap.wrap(_note(item), _WIDTH - _NOTES_AT - 6)
            yield _noted(key, first)
            yield from (_noted("", line) for line in rest)
        for inner in forms().values():
            if section == "evidence" and form.key in inner.owners:
                yield from _list(inner, switched_off)


def _noted(text: str, note: str) -> str:
    return f"{text.ljust(_NOTES_AT - 5)} # {note}"


def _note(item: Item) -> str:
    hints = {
        tr("Required."): item.required,
        tr("Choose from: {names}.", names=", ".join(item.options)): item.options,
        tr("An id from: {blocks}.", blocks=", ".join(item.link.blocks if item.link else ())): item.link,
        tr("true or false."): item.shape == "flag",
        tr("If blank: {value}.", value=inline(item.default)): item.default is not None,
        tr("As YYYY-MM-DD."): item.shape == "day",
        tr("One number, or twelve from January in [...]."): item.monthly,
        tr("Several go in [...], with commas."): item.several,
        tr(
            "A file with the columns {columns}.", columns=", ".join(columns_of(item.table or "flows"))
        ): item.table,
    }
    return " ".join([f"{item.label}.", *note_of(item), *(hint for hint, applies in hints.items() if applies)])
