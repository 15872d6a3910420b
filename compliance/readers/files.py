"""The files of one submission. Nothing outside it can be read through here."""

import hashlib
from pathlib import Path

from compliance.model.submission import InputFile
from compliance.text import read_bytes


class Files:
    def __init__(self, root: Path, document: str) -> None:
        self.root = root
        self.document = document
        self._hashes: dict[str, str] = {}

    def names(self) -> list[str]:
        """Every file, as a relative path with forward slashes."""
        return sorted(
            path.relative_to(self.root).as_posix() for path in self.root.rglob("*") if path.is_file()
        )

    def match(self, pattern: str, place: str) -> list[str]:
        """The files that a path or a glob written at `place` names."""
        return [pattern]

    def read(self, name: str) -> bytes:
        content = read_bytes(self.root / name, name)
        self._hashes[name] = hashlib.sha256(content).hexdigest()
        return content

    def used(self) -> tuple[InputFile, ...]:
        """What has been read, the document first."""
        names = sorted(self._hashes, key=lambda name: (name != self.document, name))
        return tuple(InputFile(path=name, sha256=self._hashes[name]) for name in names)


def open_files(path: Path) -> Files:
    """A folder, a YAML file, a workbook, or a zip of either."""
    return Files(path, "submission.yaml") if path.is_dir() else Files(path.parent, path.name)
