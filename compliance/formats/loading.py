"""A submission from its files: the document, then every table that it names."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence

from compliance.core.files import Files
from compliance.core.places import Place
from compliance.core.progress import progress
from compliance.formats.validation import one_for_each_mistake, validate
from compliance.formats.yaml.reader import read_yaml
from compliance.language import fold, tr, with_labels
from compliance.model import Submission, Table
from compliance.model.base import Located
from compliance.model.links import meter_owners
from compliance.model.submission import OfficialFlows
from compliance.model.table import TableData
from compliance.problems import InputError, Problem
from compliance.tables import FlowsRecord, MeteringRecord, TableReader


def read_document(files: Files) -> tuple[Located, list[Problem]]:
    if files.document.lower().endswith(".xlsx"):
        from compliance.formats.workbook.reader import read_workbook

        return read_workbook(files)
    return read_yaml(files.read(files.document), files.document)


def read_submission(files: Files, record: MeteringRecord | None = None) -> Submission:
    """With `record`, the agent's own metering files are not even opened."""
    document, problems = read_document(files)
    with with_labels(document.labels):
        submission, faults = validate(document)
        problems += faults
        if record:
            try:
                submission = with_record(submission, record)
            except InputError as error:
                problems += error.problems
    # In a table, a name such as date is a column's, and no asset's field.
    keys = (key for key in document.labels if key.startswith("tables.") or key == "meter_code")
    with with_labels({key.removeprefix("tables."): document.labels[key] for key in keys}):
        submission = _with_tables(submission, files, bool(record), problems)
    problems += () if record else _shared_meters(submission)
    if problems:
        problems = list(one_for_each_mistake(problems)) if document.labels else problems
        raise InputError(sorted(problems, key=lambda problem: _reading_order(problem, files.document)))
    return submission.read_from(files.used(), record, document.labels)


def _with_tables(
    submission: Submission, files: Files, has_record: bool, problems: list[Problem]
) -> Submission:
    reader = TableReader(files)
    tables = [entry for entry in submission.tables() if not (has_record and entry[2] == "metering")]
    filled: dict[int, dict[str, Table]] = defaultdict(dict)
    with progress(tr("Reading the tables"), len(tables)) as advance:
        for owner, name, kind, table in tables:
            try:
                data = reader.read(table, kind, owner.where(name), getattr(owner, "meter_code", None))
                filled[id(owner)][name] = table.holding(data)
            except InputError as error:
                problems += error.problems
            advance()
    simulation = submission.simulation.model_copy(update=filled[id(submission.simulation)])
    assets = [
        asset.model_copy(update=filled[id(asset)]) for asset in submission.assets if id(asset) in filled
    ]
    return submission.replacing(*assets).model_copy(update={"simulation": simulation})


def with_record(submission: Submission, record: MeteringRecord) -> Submission:
    """A copy whose metering is the regulator's, by `meter_code` alone."""
    assets = []
    for asset, owner in meter_owners(submission):
        table = Table(file=tuple(file.path for file in record.files)).holding(
            record.for_meter(asset.meter_code)
        )
        assets.append(asset.model_copy(update={"metering": table if asset.id == owner else None}))
    submission = submission.replacing(*assets).read_from(submission.files, record, submission.labels)
    if problems := list(_shared_meters(submission)):  # one resource, claimed by its code and by its name
        raise InputError(problems)
    return submission


def with_official_flows(submission: Submission, record: FlowsRecord | None) -> Submission:
    """A copy that has the regulator's flows beside the agent's, by each river's `select`, name or id."""
    if record is None:
        return submission
    by_stream = {}
    for stream in (*submission.rivers, *submission.minor_series):
        names = list(filter(None, (stream.flows.select, stream.name, stream.id) if stream.flows else ()))
        names += _spaced_otherwise(names, record.rivers)
        if data := next(filter(None, map(record.for_river, names)), None):
            by_stream[stream.id] = data
    return submission.beside(OfficialFlows(record.files, record.rivers, by_stream))


def _spaced_otherwise(names: Sequence[str], rivers: Sequence[str]) -> list[str]:
    """The one river, if any, with the same letters: XM writes Alto Anchicayá as ALTOANCHICAYA."""

    def letters(name: str) -> str:
        return "".join(filter(str.isalnum, fold(name)))

    wanted = set(map(letters, names))
    found = [river for river in rivers if letters(river) in wanted]
    return found if len(found) == 1 else []


def _shared_meters(submission: Submission) -> Iterator[Problem]:
    """A problem for each plant or chain whose metering is also another owner's.

    Meters are compared by their resource or their readings, whatever their files are called.
    """
    seen: list[tuple[set[str], str]] = []
    for asset, owner in meter_owners(submission):
        if not (asset.metering and asset.metering.is_read and (marks := _marks(asset.metering.data))):
            continue
        # One file may give a resource's code and name, and another only its name.
        if others := [id for theirs, id in seen if id != owner and (marks <= theirs or theirs <= marks)]:
            message = tr(
                "This is the same metering as that of {other}. Give each plant its own, "
                "or put plants that share a meter in a chain.",
                other=others[0],
            )
            yield Problem(asset.where("metering"), message)
        seen.append((marks, owner))


def _marks(data: TableData) -> set[str]:
    """What tells a meter from others: its code and name, or else its hours of generation."""
    if data.matched:
        return set(map(fold, data.matched))
    running = data.frame[data.frame["energy_kwh"] > 0]
    hours = running["timestamp"].to_numpy().astype("datetime64[h]")
    content = hours.tobytes() + running["energy_kwh"].to_numpy().round(3).tobytes()
    return {hashlib.sha256(content).hexdigest()} if content else set()


def _reading_order(problem: Problem, document: str) -> tuple[bool, str, int]:
    place = problem.source if isinstance(problem.source, Place) else Place.of(problem.source)
    return not place.file.startswith(document), place.file, place.line
