"""The public functions."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from numpy.typing import ArrayLike

from compliance.core.files import open_files
from compliance.engine.report import Report
from compliance.engine.rulebook import open_rulebook
from compliance.engine.run import run
from compliance.formats.loading import read_submission, with_record
from compliance.language import speaking, tr
from compliance.model import Submission
from compliance.model.links import link_problems
from compliance.problems import InputError, Problem, blaming
from compliance.simulator.result import Simulation
from compliance.tables import MeteringRecord

PathLike = str | os.PathLike[str]


def load(path: PathLike, *, lang: str | None = None) -> Submission:
    """Read a folder, a YAML file, a workbook or a zip. Raises InputError with every problem found."""
    with speaking(lang):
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
) -> Report:
    """Run the rules. Each argument does what the flag of its name does for `compliance check`."""
    with speaking(lang):
        if rules and not isinstance(submission_or_path, Submission):
            refuse_rules_inside(Path(rules), Path(submission_or_path))
        rulebook = open_rulebook(
            [only] if isinstance(only, str) else only,
            Path(rules) if rules else None,
            Path(tolerances) if tolerances else None,
            [bind] if isinstance(bind, str) else bind,
        )
        paths = [metering] if isinstance(metering, str | os.PathLike) else metering
        record = MeteringRecord([Path(path) for path in paths]) if paths else None
        submission = _loaded(submission_or_path, record)
        with blaming("--previous"):
            earlier = None if previous is None else _loaded(previous)
        return run(submission, rulebook, earlier)


def simulate(
    submission_or_path: Submission | PathLike,
    *,
    inflows: Mapping[str, ArrayLike] | None = None,
    lang: str | None = None,
) -> Simulation:
    """Run the monthly water balance.

    `inflows` replaces rivers' records, by id, with m³/s in a row a month and a column a scenario.
    """
    with speaking(lang):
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


def _loaded(source: Submission | PathLike, record: MeteringRecord | None = None) -> Submission:
    if isinstance(source, Submission):
        if not source.files:  # made in Python, so it has not been through the loader's checks
            _check_made_by_hand(source, record)
        return with_record(source, record) if record else source
    return read_submission(open_files(Path(source)), record)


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
