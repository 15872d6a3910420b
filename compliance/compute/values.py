"""The declaration that the evidence supports. Every figure comes from the rule that would check it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

from pydantic import BaseModel

from compliance.engine.case import asking_for, quantity
from compliance.engine.judge import Judge
from compliance.engine.report import Figure, Result, Step
from compliance.engine.rulebook import open_rulebook
from compliance.engine.run import run
from compliance.language import tr
from compliance.model import Asset, Chain, Plant, Reservoir, Submission
from compliance.model.base import unit_of
from compliance.model.links import members_of

CAPACITY, TECHNICAL_LEVEL = "net_capacity_mw", "min_technical_level_m"
LEVEL_ORDER = "cno512.a3.level_order"
SMALL_PLANT_MW = 20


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
    """Each value in turn, so that what depends on it follows: members before what adds them up."""
    draft = _Draft(submission)
    assets = sorted(
        submission.assets, key=lambda a: isinstance(a, Reservoir) and len(members_of(a, submission))
    )
    return [value for asset in assets if hasattr(asset, "declared") for value in draft.settle(asset)]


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
        submission = _declaring(submission, id, changed)
    listed = {(value.subject, value.parameter) for value in values if value.status == "unsettled"}
    results = run(submission, open_rulebook(["cno512"])).results
    return [r for r in results if r.status == "fail" and (r.subject, r.parameter) not in listed]


class _Draft:
    """A submission whose declared values are replaced one by one."""

    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        self.rulebook = open_rulebook(["cno512", "physics.total_volume"])
        self.open_inputs: dict[str, str] = {}

    def settle(self, asset: Asset) -> Iterator[Value]:
        declared = dict(asset)["declared"]
        if isinstance(asset, Reservoir) and asset.aggregate_of:
            self._add_up(asset)
        keys = list(type(declared).model_fields)
        if TECHNICAL_LEVEL in keys:  # it must fit under the maximum level, so that comes first
            keys.insert(2, keys.pop(keys.index(TECHNICAL_LEVEL)))
        for key in keys:
            results, note = self._choose(asset.id, key)
            before, after = getattr(declared, key), self._value(asset.id, key)
            if not results and after == before:
                continue
            obstacle = next(filter(_is_obstacle, results), None)
            telling = obstacle or next((r for r in reversed(results) if r.computed is not None), None)
            telling = telling or next(iter(results), None)
            message = f"{telling.message} {note}".strip() if telling else tr("It is the sum of its members.")
            remedy = obstacle.remedy if obstacle else ""
            if remedy in self.open_inputs:
                message = tr("It follows from {label}, which is unsettled.", label=self.open_inputs[remedy])
                remedy = tr("Settle that first.")
            if obstacle:
                self._leave_open(asset.id, key, declared.label(key))
            steps = (s for r in results for s in r.steps if s.source != r.source or s.value != after)
            yield Value(
                subject=asset.id,
                key=key,
                parameter=declared.label(key),
                status="unsettled" if obstacle else "kept" if after == before else "computed",
                declared=before,
                value=None if obstacle else after,
                unit=unit_of(key),
                message=message,
                remedy=remedy,
                reference=telling.reference if telling else "",
                steps=tuple(dict.fromkeys(steps)),
            )

    def _leave_open(self, id: str, key: str, label: str) -> None:
        """Nothing may be worked out from it. Rules that need it will now ask for it, in these words."""
        self._declare(id, {key: None})
        self.open_inputs[asking_for(f"declared.{key}", id)] = f"{label} ({id})"

    def _choose(self, id: str, key: str) -> tuple[list[Result], str]:
        """Keep an allowed value, or put in the one that the rules compute. Gives the rules' word on it."""
        results = self._judge(id, key)
        warned = key != CAPACITY and any(result.status == "warning" for result in results)
        if not (warned or any(map(_is_obstacle, results))) or (value := _proposal(key, results)) is None:
            return results, ""
        note = self._room_to_prove_more(id, value) if key == CAPACITY else ""
        self._declare(id, {key: value})
        results = self._judge(id, key)
        if any(result.status == "fail" for result in results):
            note = tr(
                "That is with {value}, which the other figures lead to.", value=quantity(value, unit_of(key))
            )
        return results, note

    def _room_to_prove_more(self, id: str, capacity_mw: Figure) -> str:
        """Why the metering cannot rule out the contract's figure, if it cannot."""
        asset = self.submission.get(Asset, id)
        if not isinstance(asset, Plant | Chain) or asset.connection_contract_mw in (None, capacity_mw):
            return ""
        self._declare(id, {CAPACITY: asset.connection_contract_mw})
        doubts = [
            r for r in self._judge(id, CAPACITY) if r.status == "not_evaluated" and r.computed is not None
        ]
        return tr("More may be provable. {reason}", reason=doubts[0].message) if doubts else ""

    def _add_up(self, aggregate: Reservoir) -> None:
        """Where an aggregate's own volumes do not hold, it takes the sums of its members'."""
        keys = ("max_technical_volume_hm3", "useful_volume_hm3")
        if not any(_is_obstacle(result) for key in keys for result in self._judge(aggregate.id, key)):
            return
        for key in type(aggregate.declared).model_fields:
            parts = [self._value(id, key) for id in aggregate.aggregate_of]
            if len(volumes_hm3 := [part for part in parts if isinstance(part, float)]) == len(parts):
                self._declare(
                    aggregate.id, {key: _rounded(sum(volumes_hm3))} if unit_of(key) == "hm3" else {}
                )

    def _judge(self, id: str, key: str) -> list[Result]:
        """The results of the rules that apply to this value."""
        asset, context = (
            self.submission.get(Asset, id),
            Judge(self.submission, self.rulebook.tolerances, rulebook=self.rulebook),
        )
        results = (
            context.apply(pack, rule, asset).result
            for pack, rule in self.rulebook.rules()
            if isinstance(asset, rule.on)
            and (rule.checks == key or (rule.id, key) == (LEVEL_ORDER, TECHNICAL_LEVEL))
        )
        return [
            r
            for r in results
            if (r.status == "fail" if r.rule == LEVEL_ORDER else r.status != "not_applicable")
        ]

    def _value(self, id: str, key: str) -> Figure:
        value: Figure = getattr(dict(self.submission.get(Asset, id))["declared"], key)
        return value

    def _declare(self, id: str, values: Mapping[str, Figure]) -> None:
        self.submission = _declaring(self.submission, id, values)


def _declaring(submission: Submission, id: str, values: Mapping[str, Figure]) -> Submission:
    asset = submission.get(Asset, id)
    declared = dict(asset)["declared"].model_copy(update=values)
    return submission.replacing(asset.model_copy(update={"declared": declared}))


def _is_obstacle(result: Result) -> bool:
    return result.status in ("fail", "not_evaluated")


def _proposal(key: str, results: Sequence[Result]) -> Figure:
    """The rules' computed value, rounded to the side that they allow."""
    figures = {result.rule: result.computed for result in results if result.computed is not None}
    if not figures:
        return None
    value = figures.get("cno512.a1.chain_sum") or min(figures.values())
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    if key == CAPACITY and "cno512.a1.chain_sum" not in figures:
        steps_per_mw = 100 if value < SMALL_PLANT_MW else 1
        return math.floor(round(value * steps_per_mw, 7)) / steps_per_mw
    if key == TECHNICAL_LEVEL:
        return math.ceil(round(value * 100, 7)) / 100
    return None if value < 0 and unit_of(key) == "hm3" else _rounded(value)


def _rounded(value: float) -> float:
    return round(value, 3 if abs(value) >= 1 else 6)
