"""Whether a folder or a zip holds one submission or a round. `check`, `audit` and the page all ask here."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath

from compliance.audit.headings import Heading, heading_in
from compliance.core.files import Files, ZippedFiles, choose_document, is_usual_document
from compliance.core.sheets import read_sheets
from compliance.language import fold
from compliance.problems import InputError

_YAML = (".yaml", ".yml", ".yaml.txt")
_COPY = re.compile(r"(?<![a-z])(copia|copy|backup|bak|respaldo|old|anterior)(?![a-z])")


@dataclass(frozen=True)
class FoundDocument:
    """A YAML file or a workbook of ours, by its look alone: it may still be unusable."""

    name: str  # its path in the folder, through a zip if it lies in one
    files: Files

    @cached_property
    def heading(self) -> Heading | None:
        return heading_in(self.files)

    def is_rival_of(self, other: "FoundDocument") -> bool:
        """Whether it is another agent's, or declares other assets."""
        mine, theirs = self.heading, other.heading
        return bool(mine and theirs and not (mine.is_of(theirs) and mine.overlaps(theirs)))

    def is_backup_of(self, main: "FoundDocument") -> bool:
        """One that does not say whose it is may be another agent's, unless its name calls it a copy."""
        if not _may_be_backup(self.name, main.name) or self.is_rival_of(main):
            return False
        return bool((self.heading and main.heading) or _COPY.search(fold(self.name)))

    @property
    def is_stray(self) -> bool:
        """A YAML file that may be anything, such as one of tolerances."""
        is_yaml = self.name.lower().endswith(_YAML)
        return is_yaml and not is_usual_document(PurePosixPath(self.name).name) and not self.heading


@dataclass(frozen=True)
class Contents:
    """A folder is one submission if it has a main document, and every other document is a backup of it.

    | The folder holds                                      | It is          |
    | declaracion.xlsx, and that agent's "copia.xlsx"       | one submission |
    | planta.xlsx, and that agent's old/planta.xlsx         | one submission |
    | declaracion.xlsx, and another agent's workbook        | a round        |
    | submission.yaml, and anything else                    | one submission |
    """

    main: FoundDocument | None  # the one that `check` reads
    find_others: Callable[[], Iterable[FoundDocument]] = list

    @cached_property
    def others(self) -> list[FoundDocument]:
        """Found only when needed, since an audit's folder may hold many large files."""
        return list(self.find_others())

    @property
    def documents(self) -> list[FoundDocument]:
        return [self.main, *self.others] if self.main else self.others

    @property
    def submissions(self) -> list[FoundDocument]:
        """Its documents, without the backups."""
        return self.documents if self.is_round else self.documents[:1]

    @property
    def is_round(self) -> bool:
        if self.main is None:
            return len(self.others) > 1
        return not all(other.is_backup_of(self.main) or other.is_stray for other in self.others)

    @property
    def is_no_round(self) -> bool:
        """Whether it can only be one submission. A lone workbook could also be a round of one agent."""
        if self.main is None or not all(other.is_backup_of(self.main) for other in self.others):
            return False
        return bool(self.others) or _settles_it(self.main.name)

    def without(self, folder: Path, paths: Collection[Path]) -> "Contents":
        """Leaves out what was given as another input, such as a previous submission kept in `folder`."""
        inside = [path.resolve() for path in paths if folder.resolve() in path.resolve().parents]

        def is_given(document: FoundDocument) -> bool:
            return any((folder / document.name).resolve().is_relative_to(path) for path in inside)

        return Contents(self.main, lambda: [other for other in self.others if not is_given(other)])

    @property
    def count(self) -> int:
        return len(self.submissions)


def read_contents(path: Path) -> Contents:
    """Of a folder, a zip or a single file. What cannot be opened holds nothing."""
    with suppress(InputError, OSError):
        if path.is_dir():
            return _contents(Files(path, ""))
        if path.suffix.lower() == ".zip":
            return _contents(ZippedFiles(path))
        return Contents(next(_documents(Files(path.parent, ""), [path.name]), None))
    return Contents(None)


def _contents(files: Files) -> Contents:
    names = files.top_names()
    main = _main_among(list(_documents(files, list(filter(is_usual_document, names)))))
    if main and _settles_it(main.name):
        return Contents(main)
    at_top = list(_documents(files, names))
    main = _main_among(at_top)
    beside = [document for document in at_top if document is not main]
    return Contents(main, lambda: [*beside, *_below(files, has_own=bool(at_top))])


def _main_among(documents: list[FoundDocument]) -> FoundDocument | None:
    with suppress(InputError):
        chosen = choose_document([document.name for document in documents], "")
        return next(document for document in documents if document.name == chosen)
    return None


def _below(files: Files, has_own: bool) -> Iterator[FoundDocument]:
    """The documents in its subfolders and zips. A subfolder that is one submission counts once."""
    names = files.names()
    if isinstance(files, ZippedFiles):
        nested = _documents(files, [name for name in names if "/" in name])
        yield from {PurePosixPath(document.name).parent: document for document in nested}.values()
        # A zip in a zip is never opened. One alone, beside a document, is taken for its evidence.
        zips = [name for name in names if name.lower().endswith(".zip")]
        if len(zips) > 1 or not has_own:
            yield from (FoundDocument(name, files) for name in zips)
        return
    entries = [name.partition("/")[0] for name in names if "/" in name or name.lower().endswith(".zip")]
    for entry in dict.fromkeys(entries):
        inner = read_contents(files.root / entry).submissions
        yield from (FoundDocument(f"{entry}/{each.name}", each.files) for each in inner)


def _documents(files: Files, names: list[str]) -> Iterator[FoundDocument]:
    for name in names:
        own = copy(files)
        own.document = name
        if is_usual_document(name) or name.lower().endswith(_YAML) or _is_ours(own):
            yield FoundDocument(name, own)


def _is_ours(files: Files) -> bool:
    """Whether the document is a submission's workbook. XM's workbooks are not."""
    if not files.document.lower().endswith(".xlsx"):
        return False
    from compliance.formats.workbook.layout import forms

    with suppress(InputError):
        sheets = read_sheets(files.read(files.document), files.document)
        return any(fold(sheet.name) in forms()["submission"].names() for sheet in sheets)
    return False


def _settles_it(name: str) -> bool:
    return is_usual_document(name) and name.lower().startswith("submission")


def _may_be_backup(name: str, main: str) -> bool:
    """Whether a file's name allows it to be a backup of the `main` document.

    Beside declaracion.xlsx any name does. Otherwise it must repeat the main name, as "Copia de planta" does.
    """
    stem = re.escape(fold(main).partition(".")[0])
    return is_usual_document(main) or bool(re.search(rf"(?<![a-z0-9]){stem}(?![a-z0-9])", fold(name)))
