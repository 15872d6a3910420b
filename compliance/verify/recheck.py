"""Whether a submission is the one that a report checked, and whether it gives the same results again."""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from compliance.api import record_files, refuse_rules_inside
from compliance.core.files import Files, open_files
from compliance.engine.figures import quantity
from compliance.engine.packs import bundled_packs, packs_in
from compliance.engine.report import STATUS_NAMES, VERDICT_NAMES, Figure, Report, Ruling, verdict_of
from compliance.engine.rulebook import open_rulebook
from compliance.engine.tolerances import Tolerances
from compliance.formats.loading import read_submission, with_official_flows
from compliance.language import fold, listed, tr
from compliance.model import Submission
from compliance.problems import InputError, Problem
from compliance.studies.enficc.bases import run_with_firm_energy
from compliance.tables import FlowsRecord, MeteringRecord
from compliance.verify.stored import StoredFile, StoredReport, StoredResult, read_stored
from compliance.version import VERSION

Agreement = Literal["same", "different", "inconclusive"]
_NOISE = 1e-6  # another machine's arithmetic may differ in the last places
# What the signer chose must show, whatever version a report says that it comes from.
_CAVEATS_OF_EVERY_VERSION = ("only", "changed_tolerances", "changed_parameters", "bound_pack", "ruling")
# The binding rules of the first release. No report can lack one of them for being older than it.
_RULES_OF_EVERY_VERSION = re.compile(
    r"cno512\.(a1\.(chain_sum|contract|metered|new_plant|whole_mw)"
    r"|a2\.min_(physical_level|technical_level|technical_volume)"
    r"|a3\.(aggregate|level_order|max_physical_level|max_technical_volume)"
    r"|a4\.flood_volume|a5\.min_guide_curve|a6\.max_guide_curve|a[4-6]\.(obligation|study)|a[4-9]\.unchanged"
    r"|a7\.generation_arc|a8\.discharge_arc|a9\.pumping_arc|a10\.demand|a11\.return_factor"
    r"|a12\.(factors|precision)|a13\.(daily_)?useful_volume|a14\.dead_volume)"
)


@dataclass(frozen=True)
class Inputs:
    """What the reader holds of the inputs of the check."""

    submission: Path
    metering: Sequence[Path] = ()
    previous: Path | None = None
    rules: Path | None = None
    flows: Sequence[Path] = ()


@dataclass(frozen=True)
class Recheck:
    changed_files: list[str]
    results: Agreement
    differences: list[str]
    same_tool: bool  # the version, the rules and the solver are those that made the report
    solver: str | None = None  # the one that checking again rested on


def recheck(stored: StoredReport, inputs: Inputs) -> Recheck:
    if inputs.rules:
        for path in filter(None, (inputs.submission, inputs.previous)):
            refuse_rules_inside(inputs.rules, path)
    if problems := list(_misfits(stored, inputs)):
        raise InputError(problems)
    same_tool = _is_same_tool(stored, inputs.rules)
    files = open_files(inputs.submission)
    previous = open_files(inputs.previous) if inputs.previous else None
    record = MeteringRecord(record_files(inputs.metering)) if inputs.metering else None
    flows = FlowsRecord(record_files(inputs.flows)) if inputs.flows else None

    changed = list(_changed_inputs(stored, files, previous, record, flows))
    solver = None
    try:
        submission = with_official_flows(read_submission(files, record), flows)
        report = _check_again(stored, submission, previous, inputs.rules)
    except InputError as error:
        differences = [f"{problem.source}: {problem.message}" for problem in error.problems]
    else:
        solver = report.tool.solver
        same_tool &= solver in (None, stored.tool.solver)  # another may stop its search elsewhere
        fresh = read_stored((report if same_tool else _as_then(report, stored)).to_json(), files.document)
        changed += _added_inputs(stored, fresh)
        differences = list(_differences(stored, fresh, same_tool))
    results: Agreement = "same" if not differences else "different" if same_tool else "inconclusive"
    return Recheck(changed, results, differences, same_tool, solver)


def _is_same_tool(stored: StoredReport, rules: Path | None) -> bool:
    """Whether this version and these packs are the ones that made the report."""
    packs = {p.id: p.sha256 for p in (*bundled_packs(), *(packs_in(rules) if rules else ()))}
    return stored.tool.version == VERSION and packs == {p.id: p.sha256 for p in stored.rule_packs}


def _changed_inputs(
    stored: StoredReport,
    files: Files,
    previous: Files | None,
    record: MeteringRecord | None,
    flows: FlowsRecord | None,
) -> Iterator[str]:
    """A line for each file that is not the one the report checked."""
    yield from _changed(stored.submission.files, files)
    if previous:
        yield from (f"--previous: {line}" for line in _changed(stored.settings.previous, previous))
    if record:
        yield from _other_record(stored.settings.metering, record)
    if flows:
        yield from _other_record(stored.settings.flows, flows)


def _added_inputs(stored: StoredReport, fresh: StoredReport) -> Iterator[str]:
    """A line for each file that the new check read and the report did not."""
    yield from _added(stored.submission.files, fresh.submission.files)
    yield from (f"--previous: {line}" for line in _added(stored.settings.previous, fresh.settings.previous))


def _misfits(stored: StoredReport, inputs: Inputs) -> Iterator[Problem]:
    """Options that the report used and the reader left out, or the reverse."""
    bundled = {pack.id for pack in bundled_packs()}
    own_packs = [pack.id for pack in stored.rule_packs if pack.id not in bundled]
    if not own_packs and any(caveat.code == "replaced_pack" for caveat in stored.caveats):
        own_packs = [tr("rules of the signer's own")]
    for flag, given, used in (
        ("--metering", inputs.metering, [file.path for file in stored.settings.metering]),
        ("--flows", inputs.flows, [file.path for file in stored.settings.flows]),
        ("--previous", inputs.previous, [file.path for file in stored.settings.previous]),
        ("--rules", inputs.rules, own_packs),
    ):
        if used and not given:
            message = tr(
                "The report was made with this option ({names}). Give the same to check again.",
                names=listed(used),
            )
            yield Problem(flag, message)
        elif given and not used and flag != "--rules":  # a copy of a bundled pack leaves no trace
            yield Problem(flag, tr("The report was made without this option. Leave it out."))


def _changed(checked: Sequence[StoredFile], files: Files) -> Iterator[str]:
    """The document comes first, and may have been renamed. The other files are named inside it."""
    for index, file in enumerate(checked):
        name, sha256 = file.path if index else files.document, None
        with suppress(InputError):
            sha256 = hashlib.sha256(_content(name, files)).hexdigest()
        if sha256 is None:
            yield tr("{file} is missing, or cannot be read.", file=name)
        elif sha256 != file.sha256:
            yield tr("{file} has changed.", file=name)


def _content(name: str, files: Files) -> bytes:
    try:
        return files.read(name)
    except InputError:  # a copy may change a name's case, or how its accents are encoded
        return files.read(files.match(name, name)[0])


def _added(checked: Sequence[StoredFile], read: Sequence[StoredFile]) -> list[str]:
    known = {(fold(file.path), file.sha256) for file in checked}
    names = {file.path for file in checked}
    new = (f for f in read[1:] if f.path not in names and (fold(f.path), f.sha256) not in known)
    return [tr("{file} was not among them.", file=file.path) for file in new]


def _other_record(checked: Sequence[StoredFile], record: MeteringRecord | FlowsRecord) -> list[str]:
    """The regulator's files go by content alone."""
    then, now = ({file.sha256: file.path for file in files} for files in (checked, record.files))
    lines = [tr("{file} is missing, or has changed.", file=then[key]) for key in then if key not in now]
    lines += [tr("{file} was not among them.", file=now[key]) for key in now if key not in then]
    return [f"{record.option}: {line}" for line in lines]


def _check_again(
    stored: StoredReport, submission: Submission, previous: Files | None, rules: Path | None
) -> Report:
    earlier = read_submission(previous) if previous else None
    settings = stored.settings
    changes = {key: value for key, value in settings.tolerances.items() if key in Tolerances.model_fields}
    later = {key: 0.0 for key in Tolerances.model_fields if key not in changes}  # they allowed nothing then
    changes |= {f"{each.pack}.{each.name}": each.value for each in settings.parameters if each.changed}
    rulebook = open_rulebook(settings.only, rules, changes, settings.bind)
    rulebook = replace(rulebook, tolerances=rulebook.tolerances.model_copy(update=later))
    rulings = [Ruling(**dict(ruling)) for ruling in stored.rulings]
    return run_with_firm_energy(submission, rulebook, earlier, rulings, settings.year)


def _as_then(report: Report, stored: StoredReport) -> Report:
    """Without the bundled rules that came after the stored report's version."""
    if stored.tool.version == VERSION:
        return report
    known = {result.rule for result in stored.results}
    bundled = {rule.id for pack in bundled_packs() for rule in pack.rules}
    later = {id for id in bundled - known if not _RULES_OF_EVERY_VERSION.fullmatch(id)}
    results = tuple(result for result in report.results if result.rule not in later)
    return report.model_copy(update={"results": results, "verdict": verdict_of(results)})


def _differences(stored: StoredReport, fresh: StoredReport, same_tool: bool) -> Iterator[str]:
    """Findings and figures, not wording. Another version may also have caveats that are new."""
    if stored.verdict != fresh.verdict:
        yield tr("The verdict is now: {verdict}.", verdict=tr(VERDICT_NAMES[fresh.verdict]))
    if stored.submission.model_dump(exclude={"files"}) != fresh.submission.model_dump(exclude={"files"}):
        yield tr("The agent or the date differs.")
    now = {(result.rule, result.subject): result for result in fresh.results}
    for result in stored.results:
        again = now.pop((result.rule, result.subject), None)
        if again and not same_tool and _is_newly_settled(result, again):
            continue
        if again is None or not _agree(result, again):
            yield f"{result.rule} ({result.subject}): {_describe(result)} → {_describe(again)}"
    for new in now.values():
        if same_tool or new.status == "fail":
            yield f"{new.rule} ({new.subject}): {_describe(None)} → {_describe(new)}"
    yield from _other_firm_energy(stored, fresh, same_tool)
    stated = {(caveat.code, caveat.subject) for caveat in stored.caveats}
    for caveat in fresh.caveats:
        is_due = same_tool or caveat.code in _CAVEATS_OF_EVERY_VERSION
        if is_due and (caveat.code, caveat.subject) not in stated:
            yield tr("The report lacks this caveat: {caveat}", caveat=caveat.message)


def _other_firm_energy(stored: StoredReport, fresh: StoredReport, same_tool: bool) -> Iterator[str]:
    """Bases are whole kWh, so they must be equal. The reports of earlier versions give none."""
    then, now = stored.firm_energy, fresh.firm_energy
    unmatched = [entry for entry in then if entry not in now]
    if same_tool:
        unmatched += [entry for entry in now if entry not in then]
    for subject in dict.fromkeys(entry.subject for entry in unmatched):
        yield tr("The ENFICC of {id} differs.", id=subject)


def _is_newly_settled(then: StoredResult, now: StoredResult) -> bool:
    """An earlier version's audit of CREG 071 left undecided some plants in which this one finds no fault."""
    if not then.rule.startswith("creg071.") or not _close(then.declared, now.declared):
        return False
    if then.status == "not_evaluated":
        return now.status in ("pass", "not_applicable", "not_evaluated")
    return then.status == "not_applicable" and now.status == "pass"


def _agree(first: StoredResult, second: StoredResult) -> bool:
    figures = (first.declared, second.declared), (first.computed, second.computed)
    return first.status == second.status and all(_close(*pair) for pair in figures)


def _close(first: Figure, second: Figure) -> bool:
    if isinstance(first, tuple) and isinstance(second, tuple):
        return len(first) == len(second) and all(map(_close, first, second))
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_NOISE, abs_tol=_NOISE)
    return first == second


def _describe(result: StoredResult | None) -> str:
    if result is None:
        return tr("no result")
    status = next((tr(name) for key, name in STATUS_NAMES.items() if key == result.status), result.status)
    figures = " / ".join(quantity(value) for value in (result.declared, result.computed) if value is not None)
    return f"{status} [{figures}]" if figures else status
