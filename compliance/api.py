"""The public functions."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from compliance.core.files import open_files
from compliance.core.patterns import paths_matching, paths_under
from compliance.engine.report import Report, Ruling
from compliance.engine.rulebook import open_rulebook
from compliance.formats.loading import read_submission, with_official_flows, with_record
from compliance.language import tr, using_language
from compliance.model import Submission
from compliance.model.links import link_problems
from compliance.problems import InputError, Problem, blaming
from compliance.simulator.result import Simulation
from compliance.studies.enficc.bases import run_with_firm_energy
from compliance.tables import FlowsRecord, MeteringRecord

PathLike = str | os.PathLike[str]
_TABLES = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xls")


class UnusableSubmission(InputError):
    """The problems are the agent's to correct, and not those of the auditor's options, files or machine."""


def load(path: PathLike, *, lang: str | None = None) -> Submission:
    """Read a folder, a YAML file, a workbook or a zip. Raises InputError with every problem found."""
    with using_language(lang):
        return read_submission(open_files(Path(path)))


def check(
    submission_or_path: Submission | PathLike,
    *,
    only: Sequence[str] = (),
    metering: Sequence[PathLike] = (),
    previous: Submission | PathLike | None = None,
    rules: PathLike | None = None,
    tolerances: PathLike | None = None,
    lang: str | None = None,
    bind: Sequence[str] = (),
    rulings: PathLike | Sequence[PathLike | Ruling] | None = None,
    flows: Sequence[PathLike] = (),
) -> Report:
    """Run the rules. Each argument does what the flag of its name does for `compliance check`."""
    with using_language(lang):
        if rules and not isinstance(submission_or_path, Submission):
            refuse_rules_inside(Path(rules), Path(submission_or_path))
        rulebook = open_rulebook(
            [only] if isinstance(only, str) else only,
            Path(rules) if rules else None,
            Path(tolerances) if tolerances else None,
            [bind] if isinstance(bind, str) else bind,
        )
        decided = own_rulings(
            [rulings] if isinstance(rulings, str | os.PathLike) else rulings or (),
            [each for each in (submission_or_path, previous) if not isinstance(each, Submission)],
        )
        record = MeteringRecord(record_files(metering)) if metering else None
        official = FlowsRecord(record_files(flows)) if flows else None
        submission = with_official_flows(_loaded(submission_or_path, record), official)
        with blaming("--previous"):
            earlier = None if previous is None else _loaded(previous)
        return run_with_firm_energy(submission, rulebook, earlier, decided)


def simulate(
    submission_or_path: Submission | PathLike,
    *,
    inflows: Mapping[str, ArrayLike] | None = None,
    lang: str | None = None,
) -> Simulation:
    """Run the monthly water balance.

    `inflows` replaces rivers' records, by id, with m³/s in a row a month and a column a scenario.
    """
    with using_language(lang):
        return Simulation(_loaded(submission_or_path), inflows)


def refuse_rules_inside(rules: Path, submission: Path) -> None:
    """Rules are code, and nothing that came with a submission is ever run."""
    folder = (submission.parent if submission.suffix.lower() in (".yaml", ".yml") else submission).resolve()
    would_be_a_pack = rules.resolve() == folder.parent and any(folder.glob("*.py"))
    if rules.resolve().is_relative_to(folder) or would_be_a_pack:
        message = tr(
            "Rules are never loaded from inside a submission. Keep your packs in a folder of their own."
        )
        raise InputError.at(rules, message)


def own_rulings(
    sources: Sequence[PathLike | Ruling], submissions: Iterable[PathLike | None]
) -> tuple[Ruling, ...]:
    """The auditor's rulings, from files that lie in none of these submissions."""
    if not sources:
        return ()
    from compliance.rulings.origin import refuse_rulings_inside
    from compliance.rulings.reader import read_rulings

    given = [source if isinstance(source, Ruling) else Path(source) for source in sources]
    refuse_rulings_inside(given, [Path(path) for path in submissions if path])
    return read_rulings(given)


def record_files(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    """Each file itself, and the tables in each folder or pattern, without hidden and lock files."""
    typed = [paths] if isinstance(paths, str | os.PathLike) else paths
    files: list[Path] = []
    for path in (path for each in typed for path in paths_matching(os.fspath(each))):
        # Path.is_dir raises on a name that is too long.
        files += _tables_under(path) if os.path.isdir(path) else [Path(path)]  # noqa: PTH112
    return files


def _tables_under(folder: str) -> list[Path]:
    paths = map(Path, paths_under(folder))
    if tables := [path for path in paths if path.suffix.lower() in _TABLES and path.is_file()]:
        return tables
    raise InputError.at(folder, tr("This folder has no CSV, JSON or Excel file."))


def read_agents(path: Path, record: MeteringRecord | None = None) -> Submission:
    """Raises UnusableSubmission, or a plain InputError where no problem is the agent's."""
    try:
        return read_submission(open_files(path), record)
    except InputError as error:
        ours = {"--metering", *(file.path for file in record.files)} if record else set()
        names = {getattr(problem.source, "file", problem.source) for problem in error.problems} - ours
        if all(_is_locked(path, name) for name in names):
            raise
        raise UnusableSubmission(error.problems) from error


def _is_locked(submission: Path, name: str) -> bool:
    """Whether this machine keeps us from one of the submission's files, as Excel does while it is open."""
    try:
        folder = submission if submission.is_dir() else submission.parent
        if (file := submission if name == str(submission) else folder / name).is_file():
            file.open("rb").close()
    except (OSError, ValueError) as error:
        return isinstance(error, PermissionError)
    return False


def _loaded(source: Submission | PathLike, record: MeteringRecord | None = None) -> Submission:
    if isinstance(source, Submission):
        if not source.files:  # made in Python, so it has not been through the loader's checks
            _check_made_by_hand(source, record)
        return with_record(source, record) if record else source
    return read_agents(Path(source), record)


def _check_made_by_hand(submission: Submission, record: MeteringRecord | None) -> None:
    unread = tr("This submission's tables were never read. Call compliance.load(path), which reads them.")
    problems = [
        Problem(each.source or submission.agent.name, each.message) for each in link_problems(submission)
    ]
    problems += [
        Problem(table.file[0], unread)
        for _, _, kind, table in submission.tables()
        if not (table.is_read or (record and kind == "metering"))
    ]
    if problems:
        raise InputError(problems)
