"""One rule on one asset."""

from dataclasses import dataclass, field, replace

from compliance.engine.case import Case, Context, Outcome, Stop
from compliance.engine.figures import figure
from compliance.engine.ownership import is_anothers
from compliance.engine.packs import Pack
from compliance.engine.report import Figure, Result
from compliance.engine.rule import Rule
from compliance.engine.rulebook import Rulebook
from compliance.language import tr, with_catalogue, with_labels
from compliance.model import Asset


class RuleError(Exception):
    """A rule raised. That is a fault of the rule, never of the agent."""


@dataclass(frozen=True)
class Judgement:
    rule: Rule
    result: Result
    case: Case

    def proposal(self) -> Figure:
        """What the rule would have the agent declare."""
        if self.rule.proposes is None or (self.result.computed is None and not self.rule.limits):
            return None
        return figure(self.rule.proposes(self.result, self.case))


@dataclass
class Judge(Context):
    """Applies rules to one submission's assets, each once however many other rules consult it."""

    rulebook: Rulebook = field(kw_only=True)

    def apply(self, pack: Pack, rule: Rule, asset: Asset) -> Judgement:
        key = (rule.id, id(asset))
        if key not in self.memo:
            judgement = self._judged(pack, rule, asset)
            if judgement.result.status != "fail" and any(c.decision for c in judgement.case.claims):
                unruled = replace(self, rulings={}, memo={})._judged(pack, rule, asset)
                if unruled.result.status == "fail":  # a ruling never overturns a failure
                    judgement = replace(judgement, result=unruled.result)
            self.memo[key] = judgement
        found: Judgement = self.memo[key]
        return found

    def consult(self, rule_id: str, asset: Asset) -> tuple[Result, Case] | None:
        if (found := self.rulebook.find(rule_id)) is None:
            return None
        judgement = self.apply(*found, asset)
        return judgement.result, judgement.case

    def _judged(self, pack: Pack, rule: Rule, asset: Asset) -> Judgement:
        case = Case(asset, rule.checks, self, pack.values)
        with with_catalogue(pack.spanish), with_labels(self.submission.labels):
            outcome = case.awaiting_a_ruling(_outcome(pack, rule, asset, case))
        binding = pack.manifest.binding
        holder = asset.holder_of(rule.checks or "")
        result = Result(
            rule=rule.id,
            subject=asset.id,
            status="warning" if outcome.status == "fail" and not binding else outcome.status,
            declared=getattr(holder, rule.checks) if rule.checks else None,
            computed=figure(case.computed),
            unit=case.unit,
            message=outcome.message,
            remedy=outcome.remedy,
            reference=pack.reference(rule),
            steps=tuple(case.steps),
            source=case.source,
            title=pack.words(rule.title),
            parameter=holder.label(rule.checks) if rule.checks else "",
            binding=binding,
            checks=rule.checks or "",
        )
        return Judgement(rule, result.showing(case.charts), case)


def _outcome(pack: Pack, rule: Rule, asset: Asset, case: Case) -> Outcome:
    try:
        if not (rule.on_previous or rule.with_previous or rule.any_owner) and is_anothers(asset, case):
            case.not_applicable(tr("It is another agent's."))
        for exemption in rule.unless:
            if exemption.holds(asset, case):
                case.not_applicable(pack.words(exemption.reason))
        outcome = rule.function(asset, case)
        if not isinstance(outcome, Outcome):
            raise TypeError("a rule must return an Outcome")
    except Stop as stop:
        return stop.outcome
    except Exception as error:
        raise RuleError(f"{rule.id} on {asset.id}: {type(error).__name__}: {error}") from error
    return outcome
