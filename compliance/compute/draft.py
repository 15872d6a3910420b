"""A submission whose declared values are replaced one by one, and what the rules say of each."""

from collections.abc import Mapping, Sequence

from compliance.engine.judge import Judge, Judgement
from compliance.engine.report import Figure
from compliance.engine.rulebook import open_rulebook
from compliance.model import Asset, Chain, Plant, Submission
from compliance.model.links import plants_of
from compliance.studies.enficc.cascade import layout_of

_IDLE = ("dead_volume_hm3", "total_volume_hm3", "enficc_kwh_per_day")  # no ENFICC depends on these
_FOR_AN_AUDITOR = ("ihf_pct", "enficc_kwh_per_day")  # a guarantee or CREG's X may allow more than we can show


class Draft:
    """It heeds the binding rules, and those advisory ones that propose a figure."""

    def __init__(self, submission: Submission) -> None:
        self.submission = submission
        self.unsettled: dict[tuple[str, str], str] = {}  # an asset's id and a key, to their label
        standard = open_rulebook()
        self._advice = {rule.id for pack, rule in standard.rules() if not pack.manifest.binding}
        self._rulebook = open_rulebook(bind=[pack.id for pack in standard.packs])  # so that a failure is one
        self._rules = [(p, r) for p, r in self._rulebook.rules() if r.proposes or r.id not in self._advice]

    def value(self, id: str, key: str) -> Figure:
        value: Figure = getattr(self.submission.get(Asset, id).holder_of(key), key)
        return value

    def declare(self, id: str, values: Mapping[str, Figure]) -> None:
        self.submission = self.submission.declaring(id, values)

    def leave_unsettled(self, id: str, key: str, label: str) -> None:
        """Removes a value that could not be settled, so that no rule works anything out from it."""
        self.declare(id, {key: None})
        self.unsettled[id, key] = f"{label} ({id})"

    def unsettled_upstream(self, asset: Plant | Chain) -> str | None:
        """An unsettled value of its plants, or of what is upstream. ENFICC would take it for absent."""
        if not self.unsettled:
            return None
        plants = plants_of(asset, self.submission)
        balanced = [plant.id for plant in plants if plant.centrally_dispatched]
        ids = {each.id for each in (*plants, *layout_of(self.submission).assets_deciding(balanced))}
        return next(
            (label for (id, key), label in self.unsettled.items() if id in ids and key not in _IDLE), None
        )

    def judge(self, id: str, key: str, submission: Submission | None = None) -> list[Judgement]:
        """The rules that have something to say of this value."""
        submission = submission or self.submission
        asset = submission.get(Asset, id)
        judge = Judge(submission, self._rulebook.tolerances, rulebook=self._rulebook)
        judgements = (
            judge.apply(pack, rule, asset)
            for pack, rule in self._rules
            if isinstance(asset, rule.on) and key in (rule.checks, rule.limits)
        )
        return [each for each in judgements if self._bears_on(each, key)]

    def _bears_on(self, judgement: Judgement, key: str) -> bool:
        result = judgement.result
        if judgement.rule.checks != key:
            return result.status == "fail"
        if result.status == "not_evaluated" and result.rule in self._advice:  # its evidence is optional
            return result.computed is not None or judgement.case.missing in self.unsettled
        return result.status != "not_applicable"

    def proposals(self, judgements: Sequence[Judgement]) -> list[Figure]:
        """An audit's narrower margin goes before the binding pack's. Then the highest figure goes first."""
        offers = [(each.result.rule in self._advice, each.proposal()) for each in judgements]
        ranked = sorted(((advice, figure) for advice, figure in offers if figure is not None), reverse=True)
        return list(dict.fromkeys(figure for _, figure in ranked))


def obstacles(judgements: Sequence[Judgement]) -> list[Judgement]:
    unmet = (each for each in judgements if each.result.status in ("fail", "not_evaluated"))
    return [each for each in unmet if not _may_be_lawful(each)]


def _may_be_lawful(judgement: Judgement) -> bool:
    """The rule could not decide, and itself proposes to keep the figure."""
    result = judgement.result
    undecided = result.status == "not_evaluated" and result.checks in _FOR_AN_AUDITOR
    return undecided and result.declared is not None and judgement.proposal() == result.declared
