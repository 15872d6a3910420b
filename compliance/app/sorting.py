"""Telling what some files are: one submission, a round of them, or reports to verify."""

from pathlib import Path

from compliance.app.job import Kind
from compliance.app.uploads import entries_in, is_zip, names_in, unpack
from compliance.audit.contents import read_contents
from compliance.core.text import read_bytes

CERTIFICATES = (".pem", ".cer", ".crt", ".der", ".p7b")
_MOST_WRAPPINGS = 3


def kind_of(inbox: Path) -> Kind:
    if any(map(is_report, entries_in(inbox))):
        return "verification"
    folder = unwrapped(inbox)
    if count := read_contents(folder).count:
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


def is_report(path: Path) -> bool:
    """Whether the file looks like one of our reports. An altered report may no longer look like one."""
    if path.suffix.lower() not in (".pdf", ".json") or not path.is_file():
        return False
    content = read_bytes(path)
    if path.suffix.lower() == ".pdf":
        return b"/EmbeddedFile" in content and b"report.json" in content
    return b'"tool"' in content[:200] and b'"compliance"' in content[:200]
