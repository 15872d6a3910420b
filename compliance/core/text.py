"""Bytes to text, as Windows and spreadsheets save it, and text made safe to show or to name a file."""

import codecs
import re
import stat
from pathlib import Path

from compliance.language import fold, tr
from compliance.problems import InputError, reason_of

MAX_FILE_BYTES = 200 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, name: str | None = None, limit_bytes: int = MAX_FILE_BYTES) -> bytes:
    """A regular file's content. Problems call it `name`."""
    name = name or str(path)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError.at(name, tr("This is not a file. Give the path of a file."))
        check_size(status.st_size, name, limit_bytes)
        return path.read_bytes()
    except FileNotFoundError as error:
        raise InputError.at(name, tr("There is no such file. Check its name and folder.")) from error
    except (OSError, ValueError) as error:
        message = tr(
            "Cannot read it ({reason}). Close any program that has it open, and check its permissions.",
            reason=reason_of(error),
        )
        raise InputError.at(name, message) from error


def check_size(size_bytes: int, name: str, limit_bytes: int = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        message = tr(
            "It is over the limit of {limit} MB. Split it, or remove what is not needed.",
            limit=limit_bytes // 2**20,
        )
        raise InputError.at(name, message)


def decode(content: bytes, name: str) -> tuple[str, str]:
    """The text and its encoding: what a byte-order mark says, else UTF-8 if all of it is, else cp1252."""
    marked = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    for encoding in marked or ["utf-8", "cp1252"]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff"), encoding.removesuffix("-sig")
    raise InputError.at(
        name, tr("This is not text in UTF-8, UTF-16 or Windows-1252. Save it again as UTF-8.")
    )


def visible(text: str, stand_in: str | None = None) -> str:
    """Control characters and direction marks shown as escapes, or as `stand_in`, so that none is obeyed."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else stand_in or c.encode("unicode_escape").decode() for c in text)


def slug(name: str, most: int = 60) -> str:
    """A name in the letters that any id or file name may have."""
    return re.sub(r"[^a-z0-9]+", "_", fold(name))[:most].strip("_") or "unnamed"
