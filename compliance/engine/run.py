"""Running packs over a submission."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from compliance.engine import report as parts
from compliance.engine.case import Case, Context, Outcome, Stop, figure
from compliance.engine.packs import Pack, bundled_packs, packs_in, read_tolerances
from compliance.engine.report import Caveat, Report, Result
from compliance.engine.rule import Rule
from compliance.engine.tolerances import Tolerances
from compliance.language import active, fold, listed, number, tr
from compliance.model import Asset, Submission
from compliance.problems import InputError, Problem, nearest
from compliance.version import VERSION


class RuleError(Exception):
    """A rule raised. That is a fault of the rule, never of the agent."""


@dataclass(frozen=True)
class Rulebook:
    """The packs, the choice of rules and the tolerances of a run, with a caveat for each departure."""

    packs: tuple[Pack, ...]
    tolerances: Tolerances
    only: tuple[str, ...] = ()
    caveats: tuple[Caveat, ...] = ()

    def rules(self) -> Iterator[tuple[Pack, Rule]]:
        for pack in self.packs:
            for rule in pack.rules:
                if not self.only or any(_within(rule.id, prefix) for prefix in self.only):
                    yield pack, rule


def open_rulebook(
    only: Sequence[str] = (), rules: Path | None = None, tolerances: Path | dict[str, float] | None = None
) -> Rulebook:
    bundled = {pack.id: pack for pack in bundled_packs()}
    own = packs_in(rules) if rules else ()
    packs = tuple((bundled | {pack.id: pack for pack in own}).values())
    standard = Tolerances(
        **{key: value for pack in bundled.values() for key, value in pack.tolerances.items()}
    )
    changes = {key: value for pack in own for key, value in pack.tolerances.items()}
    changes |= read_tolerances(tolerances) if isinstance(tolerances, Path) else tolerances or {}
    _check_prefixes(only, packs)

    caveats = []
    if only:
        message = tr(
            "Only these rules were run: {prefixes}. The verdict covers no others.", prefixes=", ".join(only)
        )
        caveats.append(Caveat(code="only", message=message))
    if changed := [
        f"{key} = {number(value, 9)}" for key, value in changes.items() if value != getattr(standard, key)
    ]:
        message = tr("The tolerances were changed: {changes}.", changes="; ".join(changed))
        caveats.append(Caveat(code="changed_tolerances", message=message))
    for pack in own:
        if pack.id in bundled and pack.sha256 != bundled[pack.id].sha256:
            message = tr("The pack {pack} was replaced with another of that name.", pack=pack.id)
            caveats.append(Caveat(code="replaced_pack", message=message))
        elif pack.id not in bundled and pack.manifest.binding:
            message = tr("The added pack {pack} counts towards the verdict.", pack=pack.id)
            caveats.append(Caveat(code="added_pack", message=message))
    return Rulebook(packs, standard.model_copy(update=changes), tuple(only), tuple(caveats))


def _within(id: str, prefix: str) -> bool:
    return f"{id}.".startswith(f"{prefix.rstrip('.')}.")


def _check_prefixes(only: Sequence[str], packs: Sequence[Pack]) -> None:
    segments = [rule.id.split(".") for pack in packs for rule in pack.rules]
    valid = dict.fromkeys(".".join(id[:length]) for length in range(1, 9) for id in segments)
    problems = []
    for prefix in only:
        if prefix.rstrip(".") not in valid:
            lacking_its_pack = [id for id in valid if id.endswith(f".{prefix}")]
            cure = nearest(next(iter(lacking_its_pack), prefix), lacking_its_pack or valid)
            problems.append(
                Problem(prefix, f"{tr('No rule id starts with {prefix}.', prefix=prefix)} {cure}")
            )
    if problems:
        raise InputError(problems)


def apply(pack: Pack, rule: Rule, asset: Asset, context: Context) -> tuple[Result, list[Caveat]]:
    """One rule on one asset."""
    case = Case(asset, rule.checks, context)
    try:
        outcome = rule.function(asset, case)
        if not isinstance(outcome, Outcome):
            raise TypeError("a rule must return an Outcome")
    except Stop as stop:
        outcome = stop.outcome
    except Exception as error:
        raise RuleError(f"{rule.id} on {asset.id}: {type(error).__name__}: {error}") from error
    declared = getattr(asset, "declared", None)
    binding = pack.manifest.binding
    result = Result(
        rule=rule.id,
        subject=asset.id,
        status="warning" if outcome.status == "fail" and not binding else outcome.status,
        declared=getattr(declared, rule.checks) if rule.checks else None,
        computed=figure(case.computed),
        unit=case.unit,
        message=outcome.message,
        remedy=outcome.remedy,
        reference=pack.reference(rule),
        steps=tuple(case._steps),
        source=case.source,
        title=tr(rule.title),
        parameter=declared.label(rule.checks) if declared and rule.checks else "",
        binding=binding,
    )
    result._charts = tuple(case._charts)
    return result, case._caveats


def run(submission: Submission, rulebook: Rulebook, previous: Submission | None = None) -> Report:
    context = Context(submission, rulebook.tolerances, previous)
    results: list[Result] = []
    caveats = list(rulebook.caveats)
    if submission.metering_files:
        names = listed(file.path for file in submission.metering_files)
        message = tr("The agent's metering was replaced with this record: {files}.", files=names)
        caveats.append(Caveat(code="replaced_metering", message=message))
    if previous and (
        previous.declared_on > submission.declared_on
        or fold(previous.agent.name) != fold(submission.agent.name)
    ):
        message = tr(
            "The declaration given as the previous one is that of {agent}, of {day}.",
            agent=previous.agent.name,
            day=previous.declared_on,
        )
        caveats.append(Caveat(code="odd_previous", message=message))
    assets = submission.assets
    for pack, rule in rulebook.rules():
        for asset in assets:
            if isinstance(asset, rule.on):
                result, raised = apply(pack, rule, asset, context)
                results.append(result)
                caveats += raised
    report = Report(
        tool=parts.Tool(name="compliance", version=VERSION),
        language=active(),
        submission=_describe(submission),
        rule_packs=tuple(
            parts.PackEntry(
                id=pack.id,
                sha256=pack.sha256,
                version=pack.manifest.version,
                title=tr(pack.manifest.title or pack.id),
                binding=pack.manifest.binding,
            )
            for pack in rulebook.packs
        ),
        settings=parts.Settings(
            only=rulebook.only,
            tolerances=rulebook.tolerances.model_dump(),
            tolerances_notice=tr(parts.TOLERANCE_NOTICE),
            metering=submission.metering_files,
            previous=previous.files if previous else (),
        ),
        verdict=parts.verdict_of(results),
        caveats=tuple(dict.fromkeys(caveats)),
        sections=tuple(_sections(rulebook, results)),
        interpretations=tuple(_interpretations(rulebook, results)),
        results=tuple(results),
    )
    report._checked = submission
    return report


def _describe(submission: Submission) -> parts.SubmissionEntry:
    return parts.SubmissionEntry(
        agent=submission.agent.name,
        agent_code=submission.agent.code,
        declared_on=submission.declared_on,
        files=submission.files,
        assets=tuple(parts.AssetEntry(id=a.id, name=a.name, kind=a.block) for a in submission.assets),
        tables=tuple(
            parts.TableEntry(subject=getattr(owner, "id", None), table=name, **dict(reading))
            for owner, name, _, table in submission.tables()
            for reading in table.data.readings
        ),
    )


def _sections(rulebook: Rulebook, results: Sequence[Result]) -> Iterator[parts.Section]:
    """A section that no rule ran on, for want of such an asset or under --only, has no counts."""
    chosen = [rule.id for _, rule in rulebook.rules()]
    for pack in rulebook.packs:
        titles = {f"{pack.id}.{key}": title for key, title in pack.manifest.sections.items()}
        for id, title in (titles or {pack.id: pack.manifest.title or pack.id}).items():
            counts = parts.count_statuses(result for result in results if _within(result.rule, id))
            was_chosen = any(_within(rule, id) for rule in chosen)
            status = next(iter(counts), "not_applicable" if was_chosen else "not_evaluated")
            yield parts.Section(
                id=id, title=tr(title), binding=pack.manifest.binding, status=status, counts=counts
            )


def _interpretations(rulebook: Rulebook, results: Sequence[Result]) -> Iterator[parts.Interpretation]:
    used = {result.rule for result in results if result.status != "not_applicable"}
    for pack in rulebook.packs:
        rules = [rule for rule in pack.rules if rule.id in used]
        readings = [(pack.id, text) for text in pack.manifest.readings if rules]
        for id, text in readings + [(rule.id, rule.reading) for rule in rules if rule.reading]:
            yield parts.Interpretation(rule=id, message=tr(text))
