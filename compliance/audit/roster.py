"""What a fleet's folder holds: its submissions by name, each with last round's, and everything else."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from compliance.audit.contents import read_contents
from compliance.audit.headings import Heading
from compliance.audit.summary import SUMMARY_FILES
from compliance.core.text import visible
from compliance.language import fold, tr
from compliance.problems import InputError, reason_of
from compliance.rulings.filing import RULINGS

_READABLE = (".xlsx", ".zip", ".yaml", ".yml")
# Surely sent as a submission: better reported as unusable than left out.
UNREADABLE = (".xls", ".xlsm", ".xlsb", ".ods", ".rar", ".7z", ".gz", ".tgz", ".tar")
_LITTER = (".", "~$", "__MACOSX", "__pycache__")


@dataclass(frozen=True)
class Candidate:
    name: str  # also that of its report's folder
    path: Path
    previous: Path | None = None


@dataclass(frozen=True)
class Roster:
    candidates: list[Candidate]
    skipped: list[str]  # what is not a submission
    earlier: list[Path]  # last round's submissions

    @property
    def paths(self) -> list[Path]:
        """Every submission of both rounds."""
        return list(dict.fromkeys([*(candidate.path for candidate in self.candidates), *self.earlier]))

    @property
    def absent(self) -> list[str]:
        """Last round's submissions that none of this round's follows."""
        followed = {candidate.previous for candidate in self.candidates}
        return [printable(path.name) for path in self.earlier if path not in followed]

    def paired(self, headings: Mapping[Path, Heading]) -> "Roster":
        """By name and agent; then by agent; then by name alone, as when a company is renamed."""
        paths = [candidate.path for candidate in self.candidates]
        pairing = _Pairing(paths, self.earlier, headings)
        pairing.by_name_and_agent()
        pairing.by_agent_and_assets()  # an agent may send several
        pairing.by_agent()
        pairing.by_name()
        return replace(
            self, candidates=[replace(c, previous=pairing.pairs.get(c.path)) for c in self.candidates]
        )


class _Pairing:
    """Finds last round's submission for each of this round's. Each step pairs some of those still free."""

    def __init__(self, paths: list[Path], earlier: list[Path], headings: Mapping[Path, Heading]) -> None:
        self._paths, self._earlier, self._headings = paths, earlier, headings
        self._namesakes = {path: old for path in paths if (old := _namesake(path, earlier))}
        self.pairs: dict[Path, Path] = {}

    def by_name_and_agent(self) -> None:
        self.pairs |= {path: old for path, old in self._namesakes.items() if self._same_agent(path, old)}

    def by_agent_and_assets(self) -> None:
        """Two may follow the same one, as when an agent splits its submission."""
        fits = self._free_fits(self._share_assets)
        self.pairs |= {path: olds[0] for path, olds in fits.items() if len(olds) == 1}

    def by_agent(self) -> None:
        """Only where each of the two fits no other."""
        fits = self._free_fits(self._same_agent)
        wanted = Counter(old for olds in fits.values() for old in olds)
        self.pairs |= {
            path: olds[0] for path, olds in fits.items() if len(olds) == 1 and wanted[olds[0]] == 1
        }

    def by_name(self) -> None:
        taken = set(self.pairs.values())
        for path, old in self._namesakes.items():
            if old not in taken:
                self.pairs.setdefault(path, old)

    def _free_fits(self, alike: Callable[[Path, Path], bool]) -> dict[Path, list[Path]]:
        """For each submission without a pair, those of last round that are free and `alike`."""
        free = [old for old in self._earlier if old not in self.pairs.values()]
        unpaired = [path for path in self._paths if path not in self.pairs]
        return {path: [old for old in free if alike(path, old)] for path in unpaired}

    def _same_agent(self, path: Path, old: Path) -> bool:
        headings = self._headings
        return path in headings and old in headings and headings[path].is_of(headings[old])

    def _share_assets(self, path: Path, old: Path) -> bool:
        return self._same_agent(path, old) and bool(self._headings[path].assets & self._headings[old].assets)


def read_roster(folder: Path, previous: Path | None, own_files: Collection[Path] = ()) -> Roster:
    """`own_files` are the auditor's, such as a metering record, which may lie among the submissions."""
    own = {path.resolve() for path in (*own_files, *([previous] if previous else []))}
    paths, skipped = _submissions_in(folder, own)
    if read_contents(folder).without(folder, own).is_no_round:
        raise _one_submission(folder)
    earlier = _last_round(previous, own | {folder.resolve()}) if previous else []
    return Roster(list(map(Candidate, _names(paths), paths)), skipped, earlier)


def printable(name: str) -> str:
    return visible(name, "_")


def _submissions_in(folder: Path, own: Collection[Path]) -> tuple[list[Path], list[str]]:
    try:
        entries = sorted(folder.iterdir(), key=lambda path: (fold(path.name), path.name))
        paths = [path for path in entries if _is_submission(path) and path.resolve() not in own]
    except OSError as error:
        message = tr(
            "Cannot list this folder ({reason}). Give a folder of submissions.",
            reason=reason_of(error),
        )
        raise InputError.at(folder, message) from error
    if not paths:
        raise InputError.at(folder, tr("No submission here. Each is a folder, a workbook or a zip."))
    return paths, [printable(path.name) for path in entries if path not in paths]


def _last_round(folder: Path, own: Collection[Path]) -> list[Path]:
    """A submission with its backups is a last round of one agent."""
    paths = _submissions_in(folder, own)[0]
    contents = read_contents(folder).without(folder, own)
    if not (contents.main and contents.is_no_round):
        return paths
    if not contents.others:
        raise _one_submission(folder)
    return [folder / contents.main.name]


def _one_submission(folder: Path) -> InputError:
    return InputError.at(folder, tr("This is one submission. Give the folder that holds them all."))


def _is_submission(path: Path) -> bool:
    if path.name.startswith(_LITTER):
        return False
    return path.suffix.lower() in _READABLE + UNREADABLE or not path.is_file()


def _stem(path: Path) -> str:
    name = path.stem if path.is_file() else path.name
    return printable(name).rstrip(". ") or "_"  # Windows drops a last dot from a folder's name


def _names(paths: list[Path]) -> list[str]:
    """The name of each submission's report folder: its file's, without the extension unless two clash."""
    stems = Counter(fold(_stem(path)) for path in paths)
    taken, names = {*SUMMARY_FILES, RULINGS}, []
    for path in paths:
        name = _stem(path) if stems[fold(_stem(path))] == 1 else printable(path.name)
        while fold(name) in taken:
            name += "_"
        taken.add(fold(name))
        names.append(name)
    return names


def _namesake(path: Path, earlier: list[Path]) -> Path | None:
    """The one of the same file name; else the only one of that name in any form, case or accents."""
    exact = [other for other in earlier if other.name == path.name]
    stem = fold(_stem(path))
    alike = exact or [other for other in earlier if fold(_stem(other)) == stem]
    return alike[0] if len(alike) == 1 else None
