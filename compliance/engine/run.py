"""Running packs over a submission."""

from collections.abc import Iterator, Sequence

from compliance.core.highs import noting_use
from compliance.engine import report as parts
from compliance.engine.claims import refuse_misplaced, ruling_caveats, unplaced_caveats
from compliance.engine.judge import Judge
from compliance.engine.report import Caveat, Report, Result, Ruling
from compliance.engine.rule import Rule
from compliance.engine.rulebook import Rulebook, within
from compliance.language import active, fold, listed, tr
from compliance.model import Asset, Submission
from compliance.version import VERSION


def run(
    submission: Submission,
    rulebook: Rulebook,
    previous: Submission | None = None,
    rulings: Sequence[Ruling] = (),
    year: int | None = None,
) -> Report:
    """`year` names the round, where an audit does. Otherwise it is the declaration's."""
    by_claim = {ruling.claim: ruling for ruling in rulings}
    judge = Judge(submission, rulebook.tolerances, previous, year, by_claim, rulebook=rulebook)
    with noting_use() as use:
        judgements = [
            judge.apply(pack, rule, asset)
            for pack, rule in rulebook.rules()
            for asset in _subjects(rule, submission, previous)
            if isinstance(asset, rule.on)
        ]
    results = [judgement.result for judgement in judgements]
    claims = tuple({claim.id: claim for each in judgements for claim in each.case.claims}.values())
    refuse_misplaced(submission, year or submission.declared_on.year, claims, by_claim)
    ruled = dict(ruling_caveats(submission, claims, rulings, not rulebook.only))
    if year is None:  # in an audit they may be anyone's, and its summary names them
        ruled.update(unplaced_caveats(claims, rulings))
    caveats = [
        *rulebook.caveats,
        *_table_caveats(submission),
        *_input_caveats(submission, previous, year),
        *(caveat for judgement in judgements for caveat in judgement.case.caveats),
        *ruled.values(),
    ]
    return Report(
        tool=parts.Tool(name="compliance", version=VERSION, solver=use.solver),
        language=active(),
        submission=_describe(submission),
        rule_packs=tuple(
            parts.PackEntry(
                id=pack.id,
                sha256=pack.sha256,
                version=pack.manifest.version,
                title=pack.words(pack.manifest.title or pack.id),
                binding=pack.manifest.binding,
            )
            for pack in rulebook.packs
        ),
        settings=parts.Settings(
            only=rulebook.only,
            tolerances=rulebook.tolerances.model_dump(),
            tolerances_notice=tr(parts.TOLERANCE_NOTICE),
            metering=submission.metering_files,
            flows=submission.official_flows.files if submission.official_flows else (),
            previous=previous.files if previous else (),
            parameters=tuple(
                parts.ParameterEntry(
                    pack=pack.id,
                    name=name,
                    changed=f"{pack.id}.{name}" in rulebook.changed_parameters,
                    **dict(each),
                )
                for pack in rulebook.packs
                for name, each in pack.parameters.items()
            ),
            bind=rulebook.bind,
            year=year,
        ),
        verdict=parts.verdict_of(results),
        caveats=tuple(dict.fromkeys(caveats)),
        sections=tuple(_sections(rulebook, results)),
        interpretations=tuple(_interpretations(rulebook, results)),
        claims=claims,
        rulings=tuple(ruled),
        results=tuple(results),
    ).about(submission)


def _subjects(rule: Rule, submission: Submission, previous: Submission | None) -> list[Asset]:
    if previous is None:
        return [] if rule.on_previous or rule.with_previous else submission.assets
    return previous.assets if rule.on_previous else submission.assets


def _table_caveats(submission: Submission) -> Iterator[Caveat]:
    for owner, _, _, table in submission.tables():
        for doubt in table.data.doubts:
            yield Caveat(code="doubtful_table", subject=getattr(owner, "id", None), message=doubt)


def _input_caveats(submission: Submission, previous: Submission | None, year: int | None) -> Iterator[Caveat]:
    if submission.metering_files:
        names = listed(file.path for file in submission.metering_files)
        message = tr("The agent's metering was replaced with this record: {files}.", files=names)
        yield Caveat(code="replaced_metering", message=message)
    if previous and (
        previous.declared_on > submission.declared_on
        or fold(previous.agent.name) != fold(submission.agent.name)
    ):
        message = tr(
            "The declaration given as the previous one is that of {agent}, of {day}.",
            agent=previous.agent.name,
            day=previous.declared_on,
        )
        yield Caveat(code="odd_previous", message=message)
    if year and year != submission.declared_on.year:
        message = tr(
            "It is dated {day}, outside the round of {year}. Its date moves the metering window.",
            day=submission.declared_on,
            year=year,
        )
        yield Caveat(code="other_year", message=message)


def _describe(submission: Submission) -> parts.SubmissionEntry:
    return parts.SubmissionEntry(
        agent=submission.agent.name,
        agent_code=submission.agent.code,
        declared_on=submission.declared_on,
        files=submission.files,
        assets=tuple(
            parts.AssetEntry(id=a.id, name=a.name, kind=a.block, owner=a.owner) for a in submission.assets
        ),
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
            counts = parts.count_statuses(result for result in results if within(result.rule, id))
            was_chosen = any(within(rule, id) for rule in chosen)
            status = next(iter(counts), "not_applicable" if was_chosen else "not_evaluated")
            yield parts.Section(
                id=id, title=pack.words(title), binding=pack.manifest.binding, status=status, counts=counts
            )


def _interpretations(rulebook: Rulebook, results: Sequence[Result]) -> Iterator[parts.Interpretation]:
    used = {result.rule for result in results if result.status != "not_applicable"}
    for pack in rulebook.packs:
        rules = [rule for rule in pack.rules if rule.id in used]
        readings = [(pack.id, text) for text in pack.manifest.readings if rules]
        for id, text in readings + [(rule.id, rule.reading) for rule in rules if rule.reading]:
            yield parts.Interpretation(rule=id, message=pack.words(text))
