"""Changing values in a YAML file by splicing its text, so that all else stays as the user wrote it."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, events

from compliance.core.text import decode
from compliance.formats.yaml.reader import read_yaml
from compliance.formats.yaml.text import block, inline
from compliance.language import tr
from compliance.problems import InputError

_Edit = tuple[int, int, str]  # put the text in place of this stretch
_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_COLON = re.compile(r"\s*:")
_REST_OF_LINE = re.compile(r"[^\r\n\x1a]*")


@dataclass
class _Span:
    """Where a value is written."""

    start: int
    end: int
    braces: bool = False
    column: int = 0  # of a mapping's keys
    items: "dict[Any, _Span]" = field(default_factory=dict)  # by key or by index
    target: "_Span | None" = None  # of an alias
    text: str | None = None  # of a scalar
    is_list: bool = False


def edited_yaml(content: bytes, name: str, wanted: dict[str, Any]) -> bytes:
    """The file, changed as little as it takes to read as `wanted`. Keys can be added but not removed."""
    text, encoding = decode(content, name)
    for marked in _MARKED:
        if content.startswith(codecs.encode("\ufeff", marked)):
            encoding, mark = marked, "\ufeff"
            break
    else:
        mark = ""
    source = _Source(text)
    edits = list(source.edits(source.root, read_yaml(content, name)[0], wanted))
    # A change under an anchor may reach its aliases. Only if it does are they written out.
    for attempt in (edits, edits + list(source.aliases_written_out(edits))):
        result = (mark + source.spliced(attempt)).encode(encoding, "backslashreplace")
        with suppress(InputError):
            document, problems = read_yaml(result, name)
            if not problems and _same(document, wanted):
                return result
    message = tr("Cannot edit this file safely. Write it again with export yaml, and use that copy.")
    raise InputError.at(name, message)


def _same(written: Any, wanted: Any) -> bool:
    if isinstance(written, dict) and isinstance(wanted, dict):
        return written.keys() == wanted.keys() and all(_same(written[key], wanted[key]) for key in wanted)
    if isinstance(written, list) and isinstance(wanted, list):
        return len(written) == len(wanted) and all(map(_same, written, wanted))
    if isinstance(written, str) and isinstance(wanted, str | int | float):
        return written.strip() == (wanted.strip() if isinstance(wanted, str) else inline(wanted))
    return written is None and wanted is None


class _Source:
    def __init__(self, text: str) -> None:
        self.text = text
        self.newline = next(iter(re.findall(r"\r\n?|\n", text)), "\n")
        self.anchors: dict[str, _Span] = {}
        self.aliases: list[_Span] = []
        # What the reader forgives, with every offset kept.
        plain = re.sub(r"[\xa0\x1a]", " ", text)
        plain = re.sub(r"(?<![ \t])[ \t]+(?![^\r\n])", lambda blank: " " * len(blank[0]), plain)
        self.events: Iterator[Any] = YAML(typ="safe", pure=True).parse(plain)
        self.root = self.span(next(e for e in self.events if isinstance(e, events.MappingStartEvent)))

    def span(self, event: Any) -> _Span:
        start = event.start_mark.index
        span = _Span(start, start + len(self.text[start : event.end_mark.index].rstrip()))
        if isinstance(event, events.AliasEvent):
            span.target = self.anchors[event.anchor]
            self.aliases.append(span)
            return span
        if isinstance(event, events.ScalarEvent):
            span.text = event.value
        else:
            span.is_list, span.braces = isinstance(event, events.SequenceStartEvent), bool(event.flow_style)
            while not isinstance(inner := next(self.events), events.CollectionEndEvent):
                key, item = (len(span.items), self.span(inner)) if span.is_list else self.pair(inner)
                span.column = span.column if span.items else inner.start_mark.column
                span.items[key], span.end = item, item.end
            span.end = inner.end_mark.index if span.braces else span.end
        if event.anchor:
            self.anchors[event.anchor] = span
        return span

    def pair(self, event: Any) -> tuple[Any, _Span]:
        key, value = self.span(event), self.span(next(self.events))
        if value.start == value.end:  # left blank: its place is just after the colon
            colon = _COLON.match(self.text, key.end)
            value.start = value.end = colon.end() if colon else key.end
        return (key.target or key).text, value

    def edits(self, span: _Span, old: Any, new: Any, parent: _Span | None = None) -> Iterator[_Edit]:
        if _same(old, new):
            return
        if span.items and isinstance(new, list) and len(new) == len(span.items):
            for index, item in span.items.items():
                yield from self.edits(item, old[index], new[index], span)
        elif span.items and isinstance(new, dict) and (not span.braces or self.text[span.end - 1] == "}"):
            for key in new.keys() & span.items.keys() & old.keys():
                yield from self.edits(span.items[key], old[key], new[key], span)
            if added := {k: v for k, v in new.items() if k not in span.items and not _same(old.get(k), v)}:
                yield self.addition(span, added)
        elif span.start < span.end:
            yield span.start, span.end, inline(_bare(new))
        elif isinstance(new, dict) and parent and not parent.braces:
            yield self.lines_after(span.end, parent.column + 2, new)
        else:
            colon = "" if self.text[span.start - 1] in ":-" else ":"
            yield span.start, span.end, f"{colon} {inline(_bare(new))}"

    def addition(self, span: _Span, added: dict[str, Any]) -> _Edit:
        end = max(item.end for item in span.items.values())
        if not span.braces:
            return self.lines_after(end, span.column, added)
        return end, end, (" , " if self.text[end - 1] == ":" else ", ") + inline(_bare(added))[1:-1]

    def lines_after(self, offset: int, column: int, mapping: dict[str, Any]) -> _Edit:
        rest = _REST_OF_LINE.match(self.text, offset)
        end = rest.end() if rest else offset
        return end, end, "".join(self.newline + " " * column + line for line in block(_bare(mapping)))

    def aliases_written_out(self, edits: list[_Edit]) -> Iterator[_Edit]:
        def touched(span: _Span) -> bool:
            reach = _REST_OF_LINE.match(self.text, span.end) if span.items and not span.braces else None
            return any(
                start <= (reach.end() if reach else span.end) and span.start <= end for start, end, _ in edits
            )

        for alias in self.aliases:
            replaced = any(start <= alias.start < end for start, end, _ in edits)
            if alias.target and touched(alias.target) and not replaced:
                yield alias.start, alias.end, inline(_bare(self.value(alias.target)))

    def value(self, span: _Span) -> Any:
        if span.target:
            return self.value(span.target)
        if span.text is not None:
            return span.text if self.text[span.start : span.end] not in ("", "~", "null") else None
        items = {key: self.value(item) for key, item in span.items.items()}
        return list(items.values()) if span.is_list else items

    def spliced(self, edits: list[_Edit]) -> str:
        pieces, done = [], 0
        for start, end, text in sorted(edits, key=lambda edit: edit[:2]):
            pieces += [self.text[done:start], text]
            done = end
        return "".join([*pieces, self.text[done:]])


def _bare(value: Any) -> Any:
    """The reader hands numbers over as text. They go back without quotes."""
    if isinstance(value, dict):
        return {key: _bare(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_bare(item) for item in value]
    with suppress(ValueError, TypeError):
        if isinstance(value, str) and inline(float(value)) == value:
            return float(value)
    return value
