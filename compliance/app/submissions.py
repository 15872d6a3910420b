"""One submission's folder, put together from files that come a few at a time."""

from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from compliance.app.sorting import count_submissions, documents_in, unwrapped
from compliance.app.uploads import entries_in, is_zip, merge, move, names_in, remove, safe_name, unpack
from compliance.core.files import open_files
from compliance.core.sheets import read_sheets
from compliance.core.text import read_bytes
from compliance.formats.loading import read_document
from compliance.formats.validation import validate
from compliance.language import fold, listed, tr
from compliance.problems import InputError


def add_to_submission(inbox: Path, folder: Path) -> None:
    """A new workbook takes the place of the old, whatever its name. The other files stay."""
    if documents_in(inner := unwrapped(inbox)):
        inbox = inner
    else:
        for archive in filter(is_zip, entries_in(inbox)):
            unpack(archive, inbox)
            remove(archive)
    if not documents_in(inbox) and len(inside := list(filter(count_submissions, entries_in(inbox)))) == 1:
        merge(inside[0], inbox)  # its folder came with more files beside it
    if new := documents_in(inbox):
        _document(inbox, new)
        for name in documents_in(folder):
            remove(folder / name)
    elif documents_in(folder):  # a damaged correction must not be kept as just another file
        for path in entries_in(inbox):
            if path.suffix.lower() == ".xlsx":
                read_sheets(read_bytes(path), path.name)
    merge(inbox, folder)
    with suppress(InputError):  # the check will tell of it
        _shelve(folder)


def document_of(folder: Path) -> Path:
    if found := documents_in(folder):
        return _document(folder, found)
    names = names_in(folder)
    if len(workbooks := [name for name in names if name.lower().endswith(".xlsx")]) == 1:
        return folder / workbooks[0]  # its reader says best what is wrong with it
    message = tr("The submission's workbook is not among these files. Add it, saved as .xlsx.")
    raise InputError.at(listed(names) or tr("Files"), message)


def _document(folder: Path, names: list[str]) -> Path:
    if len(names) == 1:
        return folder / names[0]
    with suppress(InputError):
        return folder / open_files(folder).document
    raise InputError.at(listed(names), tr("Each of these is a submission. Give only one here."))


def _shelve(folder: Path) -> None:
    """A browser sends a file without its folder. Put it in the one folder where the document asks for it."""
    files = open_files(document_of(folder))
    loose = [name for name in names_in(folder) if "/" not in name and name != files.document]
    if not loose:
        return
    submission, _ = validate(read_document(files)[0])
    wanted = [PurePosixPath(f.strip().replace("\\", "/")) for *_, t in submission.tables() for f in t.file]
    for name in loose:
        homes = {
            "/".join(part for part in path.parent.parts if part != "**")
            for path in wanted
            if fnmatchcase(fold(name), fold(path.name).replace("[", "[[]"))
        }
        if len(homes) == 1 and (home := homes.pop()) and safe_name(home) == home:
            move(folder / name, folder / home / name)
