"""Rewrite the parts of the docs that come from the code: python docs/generate.py"""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from compliance.engine.rulebook import open_rulebook
from compliance.language import LANGUAGES, active, number, tr, using_language
from compliance.model import Node, Submission, Table
from compliance.model.base import About, Link
from compliance.model.faults import models_in
from compliance.model.submission import KINDS
from compliance.model.table import TableKind, TableOf
from compliance.tables.layouts import Turn
from compliance.tables.layouts import layouts as table_layouts

MARKED = re.compile(r"(?s)(<!-- generated: (\w+) -->\n).*?(<!-- end -->)")
DOCS = Path(__file__).parent
SPANISH = tomllib.loads((DOCS / "es" / "generated.toml").read_text(encoding="utf-8"))


def say(text: str) -> str:
    """A text that only the manual has. Unlike `tr`, it fails where the Spanish is missing."""
    return SPANISH[text] if active() == "es" else text


def _header(*names: str) -> str:
    return f"| {' | '.join(map(say, names))} |\n{'|---' * len(names)}|"


def rules() -> Iterator[str]:
    for pack in open_rulebook().packs:
        weight = say("binding" if pack.manifest.binding else "advice")
        yield f"\n### `{pack.id}`: {pack.words(pack.manifest.title)} ({weight})\n"
        yield _header("Id", "On", "Requires", "Clause")
        for rule in pack.rules:
            kinds = ", ".join(tr(kind.noun).lower() for kind in rule.on)
            yield f"| `{rule.id}` | {kinds} | {pack.words(rule.title)} | {rule.cites} |"


def readings() -> Iterator[str]:
    yield _header("Where", "Our reading")
    for pack in open_rulebook().packs:
        yield from (f"| `{pack.id}` | {pack.words(text)} |" for text in pack.manifest.readings)
        yield from (f"| `{rule.id}` | {pack.words(rule.reading)} |" for rule in pack.rules if rule.reading)


def layouts() -> Iterator[str]:
    yield _header("Layout", "In JSON", "For", "Header")
    for layout in sorted(table_layouts(), key=lambda layout: (layout.turn != Turn.LAST, layout.turn)):
        kinds = [
            say(kind.replace("_", " "))
            for kind in layout.kinds
            if kind in get_args(TableKind) or kind == "climate"
        ]
        used_for = say("any") if len(kinds) > len(get_args(TableKind)) else ", ".join(kinds)
        title, header = tr(layout.title), say(" ".join(str(layout.__doc__).split()))
        yield f"| {title[0].upper()}{title[1:]} | `{layout.name}` | {used_for} | {header} |"


def parameters() -> Iterator[str]:
    yield _header("Pack", "Parameter", "Value", "Source")
    for pack in open_rulebook().packs:
        for name, each in pack.parameters.items():
            yield f"| `{pack.id}` | `{name}` | {number(each.value, 6)} | {each.cites or say('Ours')} |"


def keys() -> Iterator[str]:
    for title, model in ((say("The top level"), Submission), *((f"`{kind.block}`", kind) for kind in KINDS)):
        yield f"\n### {title}\n\n{_header('Key', 'Holds', 'Annex')}"
        yield from _rows(model, "")


def _rows(model: type[Node], prefix: str) -> Iterator[str]:
    for key, name in model.field_names().items():
        field, about = model.model_fields[name], model.mark(name, About) or About(key)
        inner = next(models_in(field.annotation), None)
        if inner in KINDS or (not prefix and key in ("id", "name", "sddp")):
            continue
        if inner and inner is not Table and issubclass(inner, Node):
            yield from _rows(inner, f"{prefix}{key}{'[]' if get_origin(field.annotation) is tuple else ''}.")
            continue
        words = [f"{tr(about.label)}.", tr(about.note)]
        if "minItems" in str(model.model_json_schema()["properties"][key]):
            words.append(say("Monthly."))
        if holds := model.mark(name, TableOf):
            words.append(say("A [table](tables.md) of {}.").format(say(holds.kind.replace("_", " "))))
        if link := model.mark(name, Link):
            words.append(say("From {}.").format(_quoted(link.blocks)))
        if len(choices := list(_choices(field.annotation))) > 1:
            words.append(f"{_quoted(choices)}.")
        if isinstance(field.default, bool | float):
            words.append(say("Default: `{}`.").format(str(field.default).lower()))
        star = " *" if field.is_required() else ""
        yield f"| `{prefix}{key}`{star} | {' '.join(filter(None, words))} | {about.annex or ''} |"


def _choices(annotation: Any) -> Iterator[str]:
    if get_origin(annotation) is Literal:
        yield from get_args(annotation)
    for argument in get_args(annotation):
        yield from _choices(argument)


def _quoted(names: list[str] | tuple[str, ...]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def refreshed(text: str, language: str) -> str:
    parts = {"rules": rules, "readings": readings, "parameters": parameters, "keys": keys, "layouts": layouts}
    with using_language(language):
        return MARKED.sub(lambda found: found[1] + "\n".join(parts[found[2]]()) + "\n\n" + found[3], text)


if __name__ == "__main__":
    for language in LANGUAGES:
        for page in (DOCS / language).glob("*.md"):
            if MARKED.search(text := page.read_text(encoding="utf-8")):
                page.write_text(refreshed(text, language), encoding="utf-8", newline="\n")
