"""Telling what some files are: one submission, a round of them, or reports to verify."""

from contextlib import suppress
from pathlib import Path, PurePath
from typing import Literal

from compliance.app.uploads import entries_in, is_zip, names_in, unpack
from compliance.core.files import Files, ZippedFiles
from compliance.core.sheets import read_sheets
from compliance.core.text import read_bytes
from compliance.formats.workbook.layout import forms
from compliance.language import fold
from compliance.problems import InputError

Kind = Literal["declaration", "round", "verification"]
CERTIFICATES = (".pem", ".cer", ".crt", ".der")
_MOST_WRAPPINGS = 3


def kind_of(inbox: Path) -> Kind:
    if any(map(is_report, entries_in(inbox))):
        return "verification"
    folder = unwrapped(inbox)
    if count := count_submissions(folder):
        return "round" if count > 1 else "declaration"
    paths = [folder / name for name in names_in(folder)]
    signed = any(path.suffix.lower() in (".pdf", ".p7s", *CERTIFICATES) or is_report(path) for path in paths)
    return "verification" if signed else "declaration"


def unwrapped(folder: Path) -> Path:
    """The inside of a lone folder or zip. The zip is unpacked beside `folder`, and stays."""
    scratch = folder
    for depth in range(_MOST_WRAPPINGS):
        entries = entries_in(folder)
        if len(entries) == 1 and entries[0].is_dir():
            folder = entries[0]
        elif len(entries) == 1 and is_zip(entries[0]):
            folder = scratch.with_name(f"{scratch.name}{depth}")
            if not folder.exists():
                unpack(entries[0], folder)
    return folder


def count_submissions(path: Path) -> int:
    """In a file, a folder or a zip, by their look alone: they may still be unusable."""
    if not (path.is_dir() or is_zip(path)):
        return int(_is_document(Files(path.parent, ""), path.name))
    try:
        files = Files(path, "") if path.is_dir() else ZippedFiles(path)
    except InputError:
        return 0
    own = {PurePath(name).stem.lower() for name in _documents(files)}
    if "submission" in own:
        return 1
    if path.is_dir():
        inner = (entry for entry in entries_in(path) if entry.is_dir() or is_zip(entry))
        return len(own) + sum(map(count_submissions, inner))
    folders = {PurePath(n).parent for n in files.names() if "/" in n and _is_document(files, n)}
    zips = [name for name in files.names() if name.lower().endswith(".zip")]  # never opened in turn
    return len(own) + len(folders) + (len(zips) if len(zips) > 1 or not own else 0)


def documents_in(folder: Path) -> list[str]:
    """The YAML files and our workbooks at its top. XM's workbooks are not among them."""
    return _documents(Files(folder, "")) if folder.is_dir() else []


def is_report(path: Path) -> bool:
    """By its look alone: an altered one may have lost it."""
    if path.suffix.lower() not in (".pdf", ".json") or not path.is_file():
        return False
    content = read_bytes(path)
    if path.suffix.lower() == ".pdf":
        return b"/EmbeddedFile" in content and b"report.json" in content
    return b'"tool"' in content[:200] and b'"compliance"' in content[:200]


def _documents(files: Files) -> list[str]:
    return [name for name in files.names() if "/" not in name and _is_document(files, name)]


def _is_document(files: Files, name: str) -> bool:
    if name.lower().endswith(".xlsx"):
        with suppress(InputError):
            sheets = read_sheets(files.read(name), name)
            return any(fold(sheet.name) in forms()["submission"].names() for sheet in sheets)
    return name.lower().endswith((".yaml", ".yml", ".yaml.txt"))
