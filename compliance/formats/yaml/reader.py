"""YAML into plain data that remembers its lines. Scalars stay text, and no tag is ever acted on."""

import re
from collections.abc import Iterator
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from compliance.core.places import Place
from compliance.core.text import check_size, decode
from compliance.language import tr
from compliance.model.base import Located
from compliance.problems import InputError, Problem

MAX_BYTES = 2 * 2**20
MAX_DEPTH = 20
MAX_ALIASED_VALUES = 100_000
_NULLS = ("", "~", "null", "Null", "NULL")


def read_yaml(content: bytes, name: str) -> tuple[Located, list[Problem]]:
    """The document, and the faults that did not stop its reading."""
    check_size(len(content), name, MAX_BYTES)
    text = re.sub(r"\r\n?", "\n", decode(content, name)[0]).replace("\xa0", " ").rstrip("\x1a")
    text = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text)  # the parser trips on a tab at the end of a line
    builder = _DocumentBuilder(name, text)
    try:
        document = builder.document()
    except (YAMLError, ValueError, AssertionError, OverflowError) as error:
        raise InputError([_syntax(error, name, text)]) from error
    if not isinstance(document, Located):
        raise InputError.at(f"{name}:1", tr("This is not a submission. It should start with format: 1."))
    return document, builder.problems


def _syntax(error: Exception, name: str, text: str) -> Problem:
    mark = getattr(error, "problem_mark", None)
    line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
    if "\t" in "".join(text.split("\n")[line - 1 : line]):
        return Problem(Place.of(name, line), tr("YAML does not allow tabs. Use spaces."))
    message = tr(
        "The YAML breaks here or just above. Check the indentation and brackets, "
        "and put text with a colon in quotes."
    )
    return Problem(Place.of(name, line), message)


class _DocumentBuilder:
    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(text)
        self.problems: list[Problem] = []
        self.anchors: dict[str, tuple[Any, int]] = {}  # each with the number of values in it
        self.values = self.aliased_values = 0

    def document(self) -> Any:
        found = []
        for event in self.events:
            if isinstance(event, events.DocumentStartEvent) and (value := self.value(next(self.events), 0)):
                found.append(value)
                if len(found) > 1:
                    raise InputError.at(
                        self.place(event), tr("A second document starts here. Remove the ---.")
                    )
        return found[0] if found else None

    def place(self, event: Any) -> str:
        return Place.of(self.name, event.start_mark.line + 1)

    def value(self, event: Any, depth: int) -> Any:
        if depth > MAX_DEPTH:
            raise InputError.at(
                self.place(event), tr("It nests over {limit} levels deep. Flatten it.", limit=MAX_DEPTH)
            )
        if isinstance(event, events.AliasEvent):
            return self.alias(event)
        if event.tag and not str(event.tag).endswith((":str", ":int", ":float", ":bool", ":map", ":seq")):
            self.problems.append(
                Problem(self.place(event), tr("Tags are not allowed. Remove the word with a !."))
            )
        before = self.values
        self.values += 1
        value: Any
        if isinstance(event, events.MappingStartEvent):
            value = self.mapping(event, depth + 1)
        elif isinstance(event, events.SequenceStartEvent):
            value = self.sequence(event, depth + 1)
        else:
            value = None if not event.style and event.value in _NULLS else event.value
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - before
        return value

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            message = tr(
                "*{name} refers to nothing above it. If it is text, put it in quotes.", name=event.anchor
            )
            raise InputError.at(self.place(event), message)
        value, size = self.anchors[event.anchor]
        self.values += size
        self.aliased_values += size
        if self.aliased_values > MAX_ALIASED_VALUES:
            message = tr("Aliases repeat over {limit} values. Use fewer.", limit=MAX_ALIASED_VALUES)
            raise InputError.at(self.place(event), message)
        return value

    def sequence(self, start: Any, depth: int) -> list[Any]:
        items = []
        while not isinstance(event := next(self.events), events.SequenceEndEvent):
            items.append(self.value(event, depth))
        if start.flow_style and all(isinstance(item, str) for item in items):
            written = self.text[start.start_mark.index : event.end_mark.index]
            # [0,6, 0,6] is two numbers to its writer and four to YAML.
            if (
                re.search(r"[\[\s]-?\d+,\d+[,\]\s]", written)
                and re.search(r",\s", written)
                and len(items) != 12
            ):
                message = tr("Between brackets a comma separates entries: write decimals with a dot.")
                self.problems.append(Problem(self.place(start), message))
        return items

    def mapping(self, start: Any, depth: int) -> Located:
        mapping = Located(self.place(start))
        merged: list[Any] = []
        while not isinstance(event := next(self.events), events.MappingEndEvent):
            key, value = self.value(event, depth), self.value(next(self.events), depth)
            if key == "<<" and isinstance(value, Located | list):
                merged += value if isinstance(value, list) else [value]
            elif not isinstance(key, str):
                self.problems.append(
                    Problem(self.place(event), tr("A key must be a plain word. Correct this one."))
                )
            elif key in mapping:
                message = tr(
                    "{key} is already given at {place}. Keep one.", key=key, place=mapping.places[key]
                )
                self.problems.append(Problem(self.place(event), message))
            else:
                mapping.put(key, value, self.place(event))
        for other in merged:
            if not isinstance(other, Located):
                self.problems.append(Problem(mapping.place, tr("Write a block of keys here, as key: value.")))
                continue
            for key in other:
                if key not in mapping:
                    mapping.put(key, other[key], other.places[key])
        return mapping
