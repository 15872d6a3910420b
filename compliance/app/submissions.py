"""One submission's folder, put together from files that come a few at a time."""

import shutil
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from compliance.app.sorting import unwrapped
from compliance.app.uploads import entries_in, merge, names_in, remove, replace_file, safe_name, unpack_zips
from compliance.audit.contents import read_contents
from compliance.core.files import Files
from compliance.core.sheets import read_sheets
from compliance.core.text import read_bytes
from compliance.formats.loading import read_document
from compliance.formats.validation import validate
from compliance.language import fold, listed, tr
from compliance.problems import InputError


def add_to_submission(inbox: Path, folder: Path) -> list[str]:
    """A new workbook takes the place of the old, whatever its name. Gives notice of all that is replaced."""
    inbox = _opened(inbox)
    new, old = read_contents(inbox), read_contents(folder)
    if new.is_round:
        names = listed(document.name for document in new.submissions)
        raise InputError.at(names, tr("Each of these is a submission. Give only one here."))
    if old.main:  # a damaged correction must not be kept, in its place or as just another file
        for path in entries_in(inbox):
            if path.suffix.lower() == ".xlsx":
                read_sheets(read_bytes(path), path.name)
    notices = []
    if new.main and old.main:
        outdated = [
            document.name for document in (old.main, *old.others) if (folder / document.name).is_file()
        ]
        for name in outdated:
            remove(folder / name)
        notices.append(tr("{name} took the place of {names}.", name=new.main.name, names=listed(outdated)))
    replaced = merge(inbox, folder)
    with suppress(InputError):  # the check will tell of it
        replaced += _move_to_named_folders(folder, document_of(folder).name)
    if replaced:
        notices.append(
            tr("These took the place of earlier files of their names: {names}.", names=listed(replaced))
        )
    return notices


def is_another_submission(inbox: Path, folder: Path) -> bool:
    """Whether what came is no correction of the folder's: it is another agent's, or of other assets."""
    new, old = read_contents(unwrapped(inbox)), read_contents(folder).main
    return old is not None and any(document.is_rival_of(old) for document in new.submissions)


def share_evidence(source: Path, folder: Path) -> list[str]:
    """Copy what `folder` names and lacks, if both declare some asset: the agent's name may be corrected."""
    new, old = (read_contents(path).main for path in (folder, source))
    if not (new and old and new.heading and old.heading and new.heading.assets & old.heading.assets):
        return []
    names = []
    for pattern in _named_files(Files(folder, new.name)):
        if not _matches(Files(folder, new.name), pattern):
            names += [name for name in _matches(old.files, pattern) if name != old.name]
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source / name, folder / name)
    message = tr(
        "It names files that did not come with it, so those already given are used: {names}.",
        names=listed(dict.fromkeys(names)),
    )
    return [message] if names else []


def document_of(folder: Path) -> Path:
    if main := read_contents(folder).main:
        return folder / main.name
    names = names_in(folder)
    if len(workbooks := [name for name in names if name.lower().endswith(".xlsx")]) == 1:
        return folder / workbooks[0]  # its reader says best what is wrong with it
    message = tr("The submission's workbook is not among these files. Add it, saved as .xlsx.")
    raise InputError.at(listed(names) or tr("Files"), message)


def files_of_submission(folder: Path, document: str) -> list[str]:
    """Those of the folder that the document names, once each is in the subfolder where it is named.

    A document with mistakes may have named one wrongly, so all of them count as its own.
    """
    with suppress(InputError):
        _move_to_named_folders(folder, document)
        files = Files(folder, document)
        content, unread = read_document(files)
        matches = [_matches(files, pattern) for pattern in _named_files(files)]
        if all(matches) and not unread and not validate(content)[1]:
            return [name for names in matches for name in names]
    return names_in(folder)


def _matches(files: Files, pattern: str) -> list[str]:
    with suppress(InputError):
        return files.match(pattern, files.document)
    return []


def _opened(inbox: Path) -> Path:
    """The folder that has the document at its top, with whatever came beside that folder."""
    if read_contents(inner := unwrapped(inbox)).main:
        return inner
    unpack_zips(inbox)
    holders = [entry for entry in entries_in(inbox) if read_contents(entry).count]
    if len(holders) == 1 and holders[0].is_dir():
        holder = holders[0].rename(inbox.with_name("holder"))
        if clashes := merge(holder, inbox):
            raise InputError.at(listed(clashes), tr("Two files have this name. Rename one."))
    return inbox


def _move_to_named_folders(folder: Path, document: str) -> list[str]:
    """A browser sends a file without its folder. Put it in the one where the document asks for it.

    Gives the files that this replaced.
    """
    loose = [name for name in names_in(folder) if "/" not in name and name != document]
    patterns = _named_files(Files(folder, document)) if loose else []
    wanted = [PurePosixPath(pattern.strip().replace("\\", "/")) for pattern in patterns]
    replaced = []
    for name in loose:
        homes = {
            "/".join(part for part in path.parent.parts if part != "**")
            for path in wanted
            if fnmatchcase(fold(name), fold(path.name).replace("[", "[[]"))
        }
        is_clear = len(homes) == 1 and (home := homes.pop()) and safe_name(home) == home
        if is_clear and replace_file(folder / name, folder / home / name):
            replaced.append(f"{home}/{name}")
    return replaced


def _named_files(files: Files) -> list[str]:
    submission, _ = validate(read_document(files)[0])
    return [pattern for *_, table in submission.tables() for pattern in table.file]
