"""The declaration that the evidence supports. Every figure comes from a rule that would check it."""

from collections.abc import Sequence
from typing import Literal

from pydantic import BaseModel

from compliance.compute.draft import Draft, obstacles
from compliance.engine.figures import quantity
from compliance.engine.judge import Judgement
from compliance.engine.report import Figure, Result, Step
from compliance.engine.rulebook import open_rulebook
from compliance.engine.run import run
from compliance.language import tr
from compliance.model import Asset, Chain, Plant, Reservoir, Submission
from compliance.model.base import unit_of
from compliance.model.links import members_of, plants_of

# Each of these may follow from those before it. The other values come next, and ENFICC last.
_FIRST = (
    "net_capacity_mw",
    "conversion_factor_mw_per_m3s",
    "generation_arc_m3s",
    "ihf_pct",
    "min_physical_level_m",
    "max_physical_level_m",
)
_LAST = "enficc_kwh_per_day"
_ROUNDING_HM3 = 0.0051


class Value(BaseModel, frozen=True, defer_build=True):
    """One declared value, and what the evidence says of it."""

    subject: str
    key: str
    parameter: str
    status: Literal["kept", "computed", "unsettled"]
    declared: Figure
    value: Figure  # None if unsettled
    unit: str
    message: str
    remedy: str
    reference: str
    steps: tuple[Step, ...]


def compute(submission: Submission) -> list[Value]:
    """Each value in turn, so that what depends on it follows. They are listed by asset."""
    draft, assets = Draft(submission), [asset for asset in submission.assets if asset.owner is None]

    def turn(pair: tuple[Asset, str]) -> tuple[int, ...]:
        """Members go before what adds them up."""
        asset, key = pair
        members = len(members_of(asset, submission)) if isinstance(asset, Reservoir) else 0
        return key == _LAST, members, (*_FIRST, key).index(key), isinstance(asset, Chain)

    wanted = [
        (asset, key)
        for asset in assets
        for key in (*asset.declared_keys(), *(key for key in _FIRST if key in type(asset).model_fields))
    ]
    values = [
        value for asset, key in sorted(wanted, key=turn) if (value := _settle(asset, key, draft, submission))
    ]
    order = {asset.id: place for place, asset in enumerate(assets)}
    return sorted(values, key=lambda value: order[value.subject])


def changes(values: Sequence[Value]) -> dict[str, dict[str, float | tuple[float, ...]]]:
    """What a copy must declare differently, by asset and key."""
    found: dict[str, dict[str, float | tuple[float, ...]]] = {}
    for value in values:
        if value.status == "computed" and value.value is not None:
            found.setdefault(value.subject, {})[value.key] = value.value
    return found


def other_failures(submission: Submission, values: Sequence[Value]) -> list[Result]:
    """What a check would still fail, beyond the unsettled values: daily volumes, say, under a new level."""
    for id, changed in changes(values).items():
        submission = submission.declaring(id, changed)
    listed = {(value.subject, value.parameter) for value in values if value.status == "unsettled"}
    binding = [pack.id for pack in open_rulebook().packs if pack.manifest.binding]
    results = run(submission, open_rulebook(binding)).results
    return [r for r in results if r.status == "fail" and (r.subject, r.parameter) not in listed]


def _settle(asset: Asset, key: str, draft: Draft, original: Submission) -> Value | None:
    """Put the value that the evidence supports in the draft. None if no rule speaks of it."""
    if isinstance(asset, Reservoir) and asset.aggregate_of and key == _FIRST[-1]:  # before any of its volumes
        _add_up(asset, draft)
    holder = asset.holder_of(key)
    before = getattr(holder, key)
    if key == _LAST and before is None:
        _fill_enficc(asset, draft)
    judgements, note = _choose(asset.id, key, draft, original)
    after, obstacle = draft.value(asset.id, key), next(iter(obstacles(judgements)), None)
    cause = _unsettled_cause(asset, key, before, obstacle, draft)
    if not (judgements or cause) and after == before:
        return None
    results = [each.result for each in judgements]
    telling = obstacle.result if obstacle else _nearest_result(results, after)
    message, remedy = _explanation(telling, note, obstacle, cause)
    if unsettled := bool(obstacle or cause):
        draft.leave_unsettled(asset.id, key, holder.label(key))
    return Value(
        subject=asset.id,
        key=key,
        parameter=holder.label(key),
        status="unsettled" if unsettled else "kept" if after == before else "computed",
        declared=before,
        value=None if unsettled else after,
        unit=unit_of(key),
        message=message,
        remedy=remedy,
        reference=telling.reference if telling else "",
        steps=_working(results, after),
    )


def _unsettled_cause(
    asset: Asset, key: str, declared: Figure, obstacle: Judgement | None, draft: Draft
) -> str | None:
    """The label of an unsettled value that this one follows from."""
    if key == _LAST and declared is not None and isinstance(asset, Plant | Chain):
        return draft.unsettled_upstream(asset)
    return draft.unsettled.get(obstacle.case.missing) if obstacle and obstacle.case.missing else None


def _nearest_result(results: Sequence[Result], value: Figure) -> Result | None:
    """The result whose computed figure is nearest to the value. It best explains where that comes from."""
    computing = sorted((r for r in results if r.computed is not None), key=lambda r: _gap(r.computed, value))
    return next(iter(computing or results), None)


def _explanation(
    telling: Result | None, note: str, obstacle: Judgement | None, cause: str | None
) -> tuple[str, str]:
    """The message and the remedy."""
    if cause:
        return tr("It follows from {label}, which is unsettled.", label=cause), tr("Settle that first.")
    message = f"{telling.message} {note}".strip() if telling else tr("It is the sum of its members.")
    return message, obstacle.result.remedy if obstacle else ""


def _working(results: Sequence[Result], value: Figure) -> tuple[Step, ...]:
    """Each step of the rules once, less those that only repeat the value itself."""
    steps = (s for r in results for s in r.steps if s.source != r.source or s.value != value)
    return tuple(dict.fromkeys(steps))


def _fill_enficc(asset: Asset, draft: Draft) -> None:
    """With the base, where the inputs give one."""
    assert isinstance(asset, Plant | Chain)
    if not _declares_its_own_enficc(asset, draft.submission) or draft.unsettled_upstream(asset):
        return
    # The rule has nothing to say of a blank, so it is shown a figure that any plant may declare.
    judgements = draft.judge(asset.id, _LAST, draft.submission.declaring(asset.id, {_LAST: 0.0}))
    for base in draft.proposals(judgements)[:1]:
        draft.declare(asset.id, {_LAST: base})


def _declares_its_own_enficc(asset: Plant | Chain, submission: Submission) -> bool:
    """A chain declares for its plants, unless one of them already has a figure."""
    chain = asset if isinstance(asset, Chain) else submission.chain_of(asset)
    if chain is None:
        return True
    by_plant = any(plant.declared.enficc_kwh_per_day is not None for plant in plants_of(chain, submission))
    return by_plant != (asset is chain)


def _gap(one: Figure, other: Figure) -> float:
    return abs(one - other) if isinstance(one, float) and isinstance(other, float) else 0


def _choose(id: str, key: str, draft: Draft, original: Submission) -> tuple[list[Judgement], str]:
    """Keeps a value that the rules allow, or else declares the first proposal that every rule allows.

    It gives the rules' judgements of the value chosen, and a remark, which may be empty.
    """
    judgements = draft.judge(id, key)
    warned = [each for each in judgements if each.result.status == "warning" and each.proposal() is not None]
    if not (obstacles(judgements) or warned or _followed_what_changed(id, key, judgements, draft, original)):
        return judgements, ""
    tried: list[tuple[Figure, list[Judgement]]] = []
    for figure in draft.proposals(judgements):
        tried.append((figure, draft.judge(id, key, draft.submission.declaring(id, {key: figure}))))
        if not obstacles(tried[-1][1]):
            break
    if not tried:
        return judgements, ""
    figure, judgements = min(tried, key=lambda pair: len(obstacles(pair[1])))
    draft.declare(id, {key: figure})
    if any(each.result.status == "fail" for each in judgements):
        value = quantity(figure, unit_of(key))
        return judgements, tr("That is with {value}, which the other figures lead to.", value=value)
    for _, higher in () if obstacles(judgements) else tried[:-1]:
        for doubt in (each.result for each in obstacles(higher) if each.result.status == "not_evaluated"):
            return judgements, tr("More may be provable. {reason}", reason=doubt.message)
    return judgements, ""


def _followed_what_changed(
    id: str, key: str, judgements: Sequence[Judgement], draft: Draft, original: Submission
) -> bool:
    """Whether a volume matched its evidence until `compute` changed a figure that it depends on.

    Such a volume is recomputed, even where our tolerance would let it stay.
    """
    declared = draft.value(id, key)
    if draft.submission.get(Asset, id) is original.get(Asset, id) or unit_of(key) != "hm3":
        return False
    before = {each.result.rule: each.result.computed for each in draft.judge(id, key, original)}
    return any(
        isinstance(old := before.get(each.result.rule), float)
        and _gap(old, declared) < _ROUNDING_HM3 < _gap(each.result.computed, declared)
        for each in judgements
    )


def _add_up(aggregate: Reservoir, draft: Draft) -> None:
    """Where an aggregate's own volumes do not hold, it takes the sums of its members'."""
    if not any(
        obstacles(draft.judge(aggregate.id, key)) for key in ("max_technical_volume_hm3", "useful_volume_hm3")
    ):
        return
    for key in (key for key in aggregate.declared_keys() if unit_of(key) == "hm3"):
        parts = [draft.value(id, key) for id in aggregate.aggregate_of]
        if key == "min_technical_volume_hm3" and not any(
            (id, key) in draft.unsettled for id in aggregate.aggregate_of
        ):
            parts = [part or 0.0 for part in parts]  # a pond may have none
        if len(volumes_hm3 := [part for part in parts if isinstance(part, float)]) == len(parts):
            draft.declare(aggregate.id, {key: round(sum(volumes_hm3), 6)})
