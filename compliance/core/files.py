"""The files of one submission. Nothing outside it can be read through here."""

import hashlib
import os
import posixpath
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

from pydantic import BaseModel

from compliance.core.archive import Archive
from compliance.core.text import check_size, read_bytes
from compliance.language import fold, listed, tr
from compliance.problems import InputError, nearest, reason_of

MAX_TOTAL_BYTES = 500 * 2**20
MAX_FOLDER_DEPTH = 20
_USUAL_DOCUMENT = re.compile(r"(submission|declaracion)\.(ya?ml(\.txt)?|xlsx)")
_FILED_DOCUMENT = re.compile(rf"-\d{{4}}-\d\d-\d\d-{_USUAL_DOCUMENT.pattern}$")


class InputFile(BaseModel, frozen=True, defer_build=True):
    path: str
    sha256: str


class Files:
    """A folder. Names are relative to it, with forward slashes."""

    def __init__(self, root: Path, document: str) -> None:
        self.root = root
        self.document = document
        self._hashes: dict[str, str] = {}
        self._listings: dict[str, dict[str, bool]] = {}
        self._spellings: dict[str, dict[str, list[str]]] = {}
        self._total_bytes = 0

    def names(self) -> list[str]:
        """Every file, as a relative path with forward slashes."""
        return sorted(name for name in self._find("", ["**", "*"]) if self._is_inside(name))

    def top_names(self) -> list[str]:
        """The files that lie in no subfolder."""
        return sorted(self._find("", ["*"]))

    def match(self, pattern: str, place: str) -> list[str]:
        """The files that a path or a glob written at `place` names, in any case, sorted."""
        if pattern == self.document:
            return [pattern]
        if (path := _relative(pattern.strip())) is None:
            raise _outside(pattern, place)
        first, deep, last = path.partition("**/")  # a second ** counts as *, or the search could explode
        parts = (first + deep + last.replace("**", "*")).split("/")
        names = sorted(set(self._find("", parts)), key=lambda name: (fold(name), name))
        if not names:
            if not self._is_inside(path):
                raise _outside(pattern, place)
            message = tr("There is no file {name} in the submission.", name=pattern)
            raise InputError.at(place, f"{message} {self.offer(path)}")
        if not _is_glob(path) and len(names) > 1:
            if path not in names:
                raise InputError.at(
                    place, tr("It could be any of {names}. Write one exactly.", names=listed(names))
                )
            names = [path]
        for name in names:
            if not self._is_inside(name):
                raise _outside(name, place)
        return names

    def offer(self, missing: str) -> str:
        """Sentences that list the files which are there, and any whose name is like the `missing` one."""
        found = set()
        for folder in ([], ["*"], missing.replace("**", "*").split("/")[:-1]):  # not deeper: it may be a disk
            with suppress(InputError):
                for name in self._find("", [*folder, "*"]):
                    found.add(name)
        names = sorted(found - {self.document}, key=lambda name: (name.count("/"), fold(name), name))
        if not names:
            return tr("The submission has no other file.")
        listing = tr("The files with the submission are: {names}.", names=listed(names, 12))
        is_alike = get_close_matches(fold(missing[:200]), list(map(fold, names)), 1)
        return f"{nearest(missing, names)} {listing}" if is_alike and len(names) > 1 else listing

    def read(self, name: str) -> bytes:
        if _relative(name) is None or not self._is_inside(name):
            raise _outside(name, name)
        content = self._content(name)
        if name not in self._hashes:
            self._total_bytes += len(content)
            check_size(self._total_bytes, self.document, MAX_TOTAL_BYTES)
        self._hashes[name] = hashlib.sha256(content).hexdigest()
        return content

    def used(self) -> tuple[InputFile, ...]:
        """What has been read, the document first."""
        names = sorted(self._hashes, key=lambda name: (name != self.document, name))
        return tuple(InputFile(path=name, sha256=self._hashes[name]) for name in names)

    def _content(self, name: str) -> bytes:
        return read_bytes(self.root / name, name)

    def _is_inside(self, name: str) -> bool:
        """False for a link that leads out."""
        try:
            return (self.root / name).resolve().is_relative_to(self._real_root)
        except (OSError, RuntimeError, ValueError):
            return False

    @cached_property
    def _real_root(self) -> Path:
        return self.root.resolve()

    def _entries(self, folder: str) -> dict[str, bool]:
        """Each name in a folder, and whether it is a folder that may be entered."""
        if folder not in self._listings:
            self._listings[folder] = {}
            try:
                with os.scandir(self.root / folder) as entries:
                    self._listings[folder] = {
                        entry.name: entry.is_dir(follow_symlinks=False)
                        and self._is_inside(folder + entry.name)
                        for entry in entries
                        if _is_text(entry.name)
                    }
            except OSError as error:
                message = tr("Cannot open this folder ({reason}). Check its name.", reason=reason_of(error))
                raise InputError.at(folder or self.root.name or ".", message) from error
        return self._listings[folder]

    def _find(self, folder: str, parts: list[str]) -> Iterator[str]:
        """The files under `folder` that match the parts of a path or a glob.

        It yields only names that a folder lists, so never a Windows device name or data stream.
        """
        part, *rest = parts
        if folder.count("/") > MAX_FOLDER_DEPTH:
            return
        if part == "**" and rest:
            yield from self._find(folder, rest)
            rest = parts
        for name in self._named(folder, part):
            is_folder = self._entries(folder)[name]
            if rest and is_folder:
                yield from self._find(f"{folder}{name}/", rest)
            elif not rest and not is_folder:
                yield folder + name

    def _named(self, folder: str, part: str) -> list[str]:
        """The entries that a name or a glob means. A name is looked up, as a folder may hold thousands."""
        if folder not in self._spellings:
            spellings: dict[str, list[str]] = {}
            for name in self._entries(folder):
                spellings.setdefault(_key(name), []).append(name)
            self._spellings[folder] = spellings
        spellings = self._spellings[folder]
        if not _is_glob(part):
            return spellings.get(_key(part), [])
        wanted = _key(part).replace("[", "[[]")  # brackets are common in names of downloads
        names = (name for key, alike in spellings.items() if fnmatchcase(key, wanted) for name in alike)
        return [name for name in names if not _is_litter(name)]


class ZippedFiles(Files):
    """A zip, read in memory. `root` is the zip itself."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, "")
        self._archive = Archive(read_bytes(path), str(path))
        members: dict[str, zipfile.ZipInfo] = {}
        for member in self._archive.members:
            written = _member_name(member)
            if (name := _relative(written)) is None or name.count("/") > MAX_FOLDER_DEPTH:
                raise _outside(written, str(path))
            if name in members:
                raise InputError.at(path, tr("It holds {name} twice. Make the zip again.", name=name))
            if not written.endswith(("/", "\\")) and not any(map(_is_litter, name.split("/"))):
                members[name] = member
        top = posixpath.dirname(posixpath.commonprefix(list(members)))
        self._members = {name[len(top) :].lstrip("/"): member for name, member in members.items()}
        for name in self._members:
            parts = name.split("/")
            for depth, part in enumerate(parts):
                folder = "".join(f"{above}/" for above in parts[:depth])
                self._listings.setdefault(folder, {})[part] = depth < len(parts) - 1

    def _entries(self, folder: str) -> dict[str, bool]:
        return self._listings.get(folder, {})

    def _is_inside(self, name: str) -> bool:
        is_link = name in self._members and self._members[name].external_attr >> 28 == 0o12
        return not is_link

    def _content(self, name: str) -> bytes:
        if name not in self._members:
            raise InputError.at(name, tr("There is no such file. Check its name and folder."))
        check_size(self._members[name].file_size, name)
        return self._archive.read(self._members[name])


def open_files(path: Path) -> Files:
    """A folder, a YAML file, a workbook, or a zip of either."""
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        files = Files(path, "")
    elif path.suffix.lower() == ".zip":
        files = ZippedFiles(path)
    elif os.path.isfile(path):  # noqa: PTH113
        _refuse_other_workbooks(path.name, str(path))
        path = path.resolve() if path.is_symlink() else path  # the user's own link, not the submission's
        return Files(path.parent, path.name)
    else:
        raise InputError.at(path, tr("There is no such file. Check its name and folder."))
    files.document = choose_document(files.top_names(), str(path))
    return files


def choose_document(names: list[str], shown: str) -> str:
    """Which of a folder's files is the submission: a usual name goes first, and then YAML."""
    for group in (list(filter(is_usual_document, names)), names):
        for endings in ((".yaml", ".yml", ".yaml.txt"), (".xlsx",)):
            found = [name for name in group if name.lower().endswith(endings)]
            # As the page names it for filing: agent-date-declaracion.xlsx.
            found = [name for name in found if _FILED_DOCUMENT.search(name)] or found
            if len(found) == 1:
                return found[0]
            if found:
                message = tr(
                    "Any of {names} could be the submission. Name it submission.yaml or submission.xlsx.",
                    names=listed(found),
                )
                raise InputError.at(shown, message)
    for name in names:
        _refuse_other_workbooks(name, f"{shown}: {name}")
    raise InputError.at(shown, tr("There is no submission.yaml or workbook here. Add it."))


def is_usual_document(name: str) -> bool:
    return bool(_USUAL_DOCUMENT.fullmatch(fold(name)))


def _refuse_other_workbooks(name: str, place: str) -> None:
    if name.lower().endswith((".xlsm", ".xlsb", ".xls", ".xltx", ".xltm", ".ods")):
        message = tr(
            "A submission's workbook must be an .xlsx. In Excel or LibreOffice, choose File, Save As, "
            "and the type Excel Workbook (.xlsx)."
        )
        raise InputError.at(place, message)


def _relative(path: str) -> str | None:
    """With forward slashes and no dots. None if it starts at a root or a drive, or climbs out."""
    path = posixpath.normpath(path.replace("\\", "/"))
    return None if re.match(r"/|[A-Za-z]:|\.\.(/|$)", path) else path


def _outside(name: str, place: str) -> InputError:
    message = tr(
        "{name} leads outside the submission. Copy the file into its folder, and give a relative path.",
        name=name,
    )
    return InputError.at(place, message)


def _member_name(member: zipfile.ZipInfo) -> str:
    """Names with no UTF-8 flag are UTF-8 from macOS, or the console's code page from Windows."""
    if member.flag_bits & 0x800:
        return member.filename
    try:
        raw = member.filename.encode("cp437")
    except UnicodeEncodeError:
        return member.filename
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp850")  # cp437 with the accented capitals that it lacks


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _is_glob(path: str) -> bool:
    return "*" in path or "?" in path


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in ("__macosx", "thumbs.db", "desktop.ini")


def _is_text(name: str) -> bool:
    """False for a name in a foreign encoding, which no report could hold."""
    return not any("\ud800" <= letter <= "\udfff" for letter in name)
