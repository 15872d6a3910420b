"""Printing that fits 80 columns, survives any code page, and never acts on a user's text."""

import errno
import io
import json
import os
import stat
import sys
import textwrap
import unicodedata
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any, Literal

import typer

from compliance.core.text import visible
from compliance.language import listed, tr
from compliance.problems import InputError, reason_of

WIDTH = 80
Style = Literal["", "bold", "dim", "good", "bad", "doubt"]
_STYLES: dict[Style, dict[str, Any]] = {
    "": {},
    "bold": {"bold": True},
    "dim": {"dim": True},
    "good": {"fg": "green", "bold": True},
    "bad": {"fg": "red", "bold": True},
    "doubt": {"fg": "yellow", "bold": True},
}
_PLAIN_SIGNS = {
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "√": "sqrt",
}


class Screen:
    """Standard output, or standard error."""

    def __init__(self, errors: bool = False) -> None:
        self.errors = errors
        self.encoding = getattr(sys.stderr if errors else sys.stdout, "encoding", None) or "ascii"

    def say(self, text: str = "", style: Style = "", indent: int = 0, label: str = "") -> None:
        """A wrapped paragraph. `label` starts its first line, and the other lines hang under the text."""
        first = " " * indent + self.safe(label)
        lines = textwrap.wrap(
            self.safe(text),
            WIDTH,
            initial_indent=first,
            subsequent_indent=" " * len(first),
            break_on_hyphens=False,
        )
        self._line("\n".join(lines or [first.rstrip()]), style)

    def facts(self, *facts: tuple[str, str | None]) -> None:
        """Indented labels with their texts in one column. Those without a text are left out."""
        width = max(len(label) for label, _ in facts) + 2
        for label, text in facts:
            if text:
                self.say(text, indent=2, label=label.ljust(width))

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]], indent: int = 0) -> None:
        """Columns, the first to the left and the rest to the right. The widest wrap until all fit."""
        cells = [[self.safe(cell) for cell in row] for row in (header, *rows)]
        widths = [min(WIDTH, max(1, *map(len, column))) for column in zip(*cells, strict=True)]
        words = [max(map(len, " ".join(column).split()), default=1) for column in zip(*cells, strict=True)]
        while indent + sum(widths) + 2 * (len(widths) - 1) > WIDTH and max(widths) > 1:
            # A word is cut only when no column can wrap at a space.
            widths[max(range(len(widths)), key=lambda i: (widths[i] > words[i], widths[i]))] -= 1
        for index, row in enumerate(cells):
            wrapped = [textwrap.wrap(cell, width) for cell, width in zip(row, widths, strict=True)]
            for line in range(max(map(len, wrapped))):
                first, *rest = ("".join(cell[line : line + 1]) for cell in wrapped)
                text = "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])
                self._line((" " * indent + text).rstrip(), "" if index else "bold")

    def _line(self, text: str, style: Style) -> None:
        _echo(typer.style(text, **_STYLES[style]) if style else text, self.errors)

    def safe(self, text: str) -> str:
        """`text` in letters that this stream can take."""
        if text.isascii() and text.isprintable():
            return text
        with suppress(UnicodeError):  # a path that the locale could not decode is most likely UTF-8
            text = text.encode(errors="surrogateescape").decode()
        return "".join(map(self._letter, text))

    def _letter(self, letter: str) -> str:
        if letter.isspace():
            return " "
        if not letter.isprintable():  # escapes and direction marks are shown, not obeyed
            return visible(letter)
        plain = (
            _PLAIN_SIGNS.get(letter)
            or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
        )
        return letter if letter.encode(self.encoding, "ignore") else plain or "?"


def say_written(path: object, names: Collection[str] = ()) -> None:
    """Name the file, or the folder and what went into it."""
    Screen(errors=True).say(
        tr("Written to {folder}: {files}", folder=path, files=listed(names, 10))
        if names
        else tr("Written to {path}", path=path)
    )


def print_json(data: object) -> None:
    """ASCII with escapes, so that every shell and code page passes it on unharmed."""
    _echo(json.dumps(data, indent=2, allow_nan=False))


def _echo(text: str, errors: bool = False) -> None:
    try:
        typer.echo(text, err=errors)
    except BrokenPipeError:  # the reader has seen enough
        raise
    except OSError as error:
        name = "stderr" if errors else "stdout"
        stream = getattr(sys, name)
        setattr(sys, name, io.StringIO())  # or the same fault would meet the message, and the exit
        if error.errno == errno.EINVAL and stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode):
            raise BrokenPipeError(errno.EPIPE, error.strerror) from error  # as Windows says it
        raise InputError.at(
            tr("Output"), tr("It cannot be written: {reason}.", reason=reason_of(error))
        ) from error
