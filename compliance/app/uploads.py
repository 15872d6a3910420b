"""Uploaded files and unpacked zips, kept within limits and inside their folder."""

import re
import shutil
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from werkzeug.datastructures import FileStorage

from compliance.core.archive import MAX_MEMBERS
from compliance.core.files import MAX_FOLDER_DEPTH, Files, ZippedFiles
from compliance.core.text import MAX_FILE_BYTES, check_size, visible
from compliance.language import tr
from compliance.problems import InputError

MAX_UPLOAD_BYTES = 2**30
MAX_KEPT_BYTES = 4 * 2**30
MAX_FILES = MAX_MEMBERS
_MAX_NAME_BYTES = 200
_KEY_FILES = (".p12", ".pfx")
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


def safe_name(name: str) -> str:
    """A relative path that Windows can hold too. One that climbs out is refused."""
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".")]
    if not parts or ".." in parts or re.match(r"[/\\]|[A-Za-z]:[/\\]", name):
        raise InputError.at(name[:80], tr("This name leads outside its folder. Rename the file."))
    if len(parts) > MAX_FOLDER_DEPTH or any(len(visible(p, "_").encode()) > _MAX_NAME_BYTES for p in parts):
        raise InputError.at(name[:80], tr("This name is too long. Rename the file."))
    parts = [re.sub(r'[<>:"|?*]|[. ]$', "_", visible(part, "_")) for part in parts]
    return "/".join(f"_{part}" if _DEVICE.fullmatch(part) else part for part in parts)


def receive(uploads: Iterable[FileStorage], inbox: Path) -> None:
    """A folder comes as files with their relative paths for names."""

    def contents() -> Iterator[tuple[str, bytes]]:
        for upload in filter(None, uploads):
            yield upload.filename or "", upload.stream.read(MAX_FILE_BYTES + 1)

    _write(contents(), inbox)
    if not names_in(inbox):
        raise InputError.at(tr("Files"), tr("No file came. Choose one, or drop it on the page."))


def unpack(archive: Path, folder: Path) -> None:
    """Without the folder that wraps everything, if there is one."""
    files = ZippedFiles(archive)
    files.document = archive.name  # it is named when the limit on size is passed
    _write(((name, files.read(name)) for name in files.names()), folder)


def names_in(folder: Path) -> list[str]:
    """Every file, without hidden ones and Excel's lock files."""
    return Files(folder, "").names() if folder.is_dir() else []


def entries_in(folder: Path) -> list[Path]:
    """The files, and the folders that hold any, at the top."""
    return [folder / name for name in dict.fromkeys(name.partition("/")[0] for name in names_in(folder))]


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def unpack_zips(folder: Path) -> None:
    for archive in filter(is_zip, entries_in(folder)):
        unpack(archive, folder)
        remove(archive)


def namesake(path: Path) -> Path | None:
    """What already has this name, in any case."""
    siblings = path.parent.iterdir() if path.parent.is_dir() else ()
    return next((other for other in siblings if _key(other.name) == _key(path.name)), None)


def is_same(one: Path, other: Path) -> bool:
    """Whether two files, or two folders, hold the same."""
    if one.is_dir() and other.is_dir():
        names = names_in(one)
        return names == names_in(other) and all(is_same(one / name, other / name) for name in names)
    is_as_long = one.is_file() and other.is_file() and one.stat().st_size == other.stat().st_size
    return is_as_long and one.read_bytes() == other.read_bytes()


def move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def replace_file(source: Path, target: Path) -> bool:
    """Move it over whatever has that name. Gives whether something different was there."""
    old = namesake(target)
    was_different = old is not None and not is_same(old, source)
    if old:
        remove(old)
    move(source, target)
    return was_different


def merge(source: Path, target: Path) -> list[str]:
    """Move every file. Gives those that replaced a different one, of which the user must be told."""
    return [name for name in names_in(source) if replace_file(source / name, target / name)]


def add_keeping_all(inbox: Path, folder: Path) -> list[str]:
    """For files that count by their content, as XM's downloads do, which often share one name."""
    unpack_zips(inbox)
    notices = []
    for name in names_in(inbox):
        target, copies = folder / name, 1
        while (old := namesake(target)) and not is_same(old, inbox / name):
            copies += 1
            target = (folder / name).with_stem(f"{Path(name).stem} ({copies})")
        replace_file(inbox / name, target)
        if copies > 1:
            notices.append(tr("{name} was added as {other}.", name=name, other=target.name))
    return notices


def remove_keys(folder: Path) -> list[str]:
    """A signing key that came among other files is never kept. Gives notice of it."""
    for archive in filter(_is_zip_with_key, [folder / name for name in names_in(folder)]):
        unpack(archive, archive.with_suffix(""))
        remove(archive)
    keys = [folder / name for name in names_in(folder) if _is_key(folder / name)]
    for path in keys:
        remove(path)
    return [tr("{name} is a signing key, so it was left out.", name=path.name) for path in keys]


def _is_zip_with_key(path: Path) -> bool:
    with suppress(InputError):  # whoever opens it next tells what is wrong with it
        return is_zip(path) and any(name.lower().endswith(_KEY_FILES) for name in ZippedFiles(path).names())
    return False


def _is_key(path: Path) -> bool:
    ending = path.suffix.lower()
    return ending in _KEY_FILES or (ending in (".pem", ".key") and b"PRIVATE KEY" in path.read_bytes())


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def check_room(folder: Path) -> None:
    if sum(path.stat().st_size for path in folder.glob("*/in/**/*")) > MAX_KEPT_BYTES:
        message = tr(
            "Over {limit} MB of files are open here. Discard some work on the first screen.",
            limit=MAX_KEPT_BYTES // 2**20,
        )
        raise InputError.at(tr("Files"), message)


def _write(files: Iterable[tuple[str, bytes]], folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    taken = set(map(_key, names_in(folder)))
    for given, content in files:
        check_size(len(content), name := safe_name(given))
        if _key(name) in taken:
            raise InputError.at(name, tr("Two files have this name. Rename one."))
        taken.add(_key(name))
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _key(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
