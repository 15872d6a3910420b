"""What a rule works with: the values it needs, its working, and the ways it can end."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn, TypeVar

from compliance.core.chart import Chart
from compliance.engine.claims import Fingerprint, ruling_on, rulings_of_others
from compliance.engine.figures import Figures, Gap, beyond_limit, figure, gap_words, quantity
from compliance.engine.figures import months_where as months_where  # for copies of released packs
from compliance.engine.report import Caveat, Claim, Figure, Result, Ruling, Status, Step
from compliance.engine.texts import is_filler, is_unclear, may_lack_its_document
from compliance.engine.texts import is_stated as is_stated  # copies of released packs import it from here
from compliance.engine.tolerances import EXACT, Tolerance, Tolerances
from compliance.engine.tracing import traced
from compliance.language import number, tr, typeable
from compliance.model import Asset, Node, Submission
from compliance.model.base import unit_of, unit_shown

T = TypeVar("T")


@dataclass(frozen=True)
class Outcome:
    status: Status
    message: str
    remedy: str = ""


class Stop(Exception):
    """Ends a rule early, from any depth."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


@dataclass
class Context:
    """What all rules of one run share."""

    submission: Submission
    tolerances: Tolerances
    previous: Submission | None = None
    year: int | None = None  # the round's, where it is not the declaration's
    rulings: Mapping[str, Ruling] = field(default_factory=dict)  # by their claims' ids
    memo: dict[object, Any] = field(default_factory=dict)

    def consult(self, rule_id: str, asset: Asset) -> tuple[Result, "Case"] | None:
        """Another rule's result, if the run has that rule."""
        return None


def asking_for(key: str, id: str) -> str:
    """The remedy for a missing value. Copies of the first release's pack import it."""
    return tr("Give {key} for {id}.", key=key, id=id)


class Case:
    """One rule applied to one asset."""

    def __init__(
        self,
        asset: Asset,
        checks: str | None,
        context: Context,
        parameters: Mapping[str, float] | None = None,
    ) -> None:
        self.submission = context.submission
        self.previous = context.previous
        self.tolerances = context.tolerances
        self.parameters = parameters or {}
        self.computed: Figures | None = None
        self.unit = unit_of(checks or "")
        self.source = asset.where_declared(checks) if checks else asset.where()
        self._asset, self._checks, self._context = asset, checks or "", context
        self._doubts: list[tuple[Claim, str]] = []  # each with its remedy
        self._own_margins: list[Step] = []  # they say nothing to a rule that consults this one
        # For the engine.
        self.missing: tuple[str, str] | None = None  # the owner's id and the key that ended the rule
        self.steps: list[Step] = []
        self.caveats: list[Caveat] = []
        self.claims: list[Claim] = []
        self.charts: list[Chart] = []

    def need(self, read: Callable[[], T | None], of: str = "") -> T:
        """The value of `lambda: asset.some.field`, noted in the working. If None: not evaluated.

        `of` names the value's owner, where that is not the asset being checked.
        """
        value, field = traced(read)
        if field is None:  # it was worked out from fields, so no one label fits it
            worked_out: T = value
            return worked_out
        needed: T = self._needed(value, field.root, field.owner, field.path, of)
        return needed

    def declared(self) -> Any:
        """The value that the rule `checks`. Without it the rule is not evaluated."""
        block = self._asset.holder_of(self._checks)
        path = (self._checks,) if block is self._asset else ("declared", self._checks)
        return self._needed(getattr(block, self._checks), self._asset, block, path, "")

    def _needed(self, value: T | None, root: Node, owner: Node, path: tuple[str, ...], of: str) -> T:
        key = path[-1]
        label = owner.label(key) + (f" ({of})" if of else "")
        place = owner.where(key) or root.where()
        if (
            value is None
            or (isinstance(value, tuple) and not value)
            or (isinstance(value, str) and not self._accepts_text(value, label, key, place))
        ):
            self.source = place or self.source
            self.missing = (of or self._asset.id, key)
            remedy = asking_for(".".join(path), of or self._asset.id)
            self.not_evaluated(tr("Missing: {label}.", label=label), remedy)
        numbers = isinstance(value, tuple) and isinstance(value[0], float)
        if isinstance(value, float | str) or numbers:
            label = tr("{label}, as declared", label=label) if "declared" in path else label
            checked = key == self._checks and owner is self._asset.holder_of(key)
            self._note(label, value, unit_of(key), place, checked)
        return value

    def _accepts_text(self, text: str, label: str, key: str, place: str) -> bool:
        """Whether a required text counts as given. A filler, such as "n/a", does not.

        A text that only starts like a filler counts, but as a claim that an auditor may reject.
        """
        if is_filler(text):
            return False
        if not is_unclear(text):
            return True
        statement = tr("{label}: the agent gives “{text}”.", label=label, text=text)
        doubt = tr("{label}: “{text}” may mean that there is none yet.", label=label, text=text)
        doubt = doubt if may_lack_its_document(text) else ""
        return self.claim("unclear_text", statement, facts=text, doubt=doubt, item=key, at=place)

    def step(self, label: str, value: T, unit: str = "", source: str | None = None) -> T:
        """Add a line to the working, and hand `value` back."""
        self._note(label, value, unit, source)
        return value

    def _note(self, label: str, value: Any, unit: str, source: str | None, declared: bool = False) -> None:
        shown = value if isinstance(value, str) else figure(value)
        step = Step(label=label, value=shown, unit=unit, source=source, declared=declared)
        if step not in self.steps:
            self.steps.append(step)

    def caveat(self, code: str, message: str) -> None:
        """Put a remark beside the verdict."""
        self.caveats.append(Caveat(code=code, subject=self._asset.id, message=message))

    def claim(
        self,
        kind: str,
        statement: str,
        *,
        facts: object,
        doubt: str | Sequence[str] = "",
        remedy: str = "",
        item: str = "",
        of: Asset | None = None,
        at: str = "",
    ) -> bool:
        """Whether to go on as if the agent's `statement` were true. Only an auditor's rejection says no.

        It earns a caveat. With a `doubt`, the rule is not evaluated until an auditor rules, unless it fails.
        A ruling lapses when the `facts` change: any values, blocks and tables that the claim rests on.
        It lapses too when a doubt appears or goes. Give several as a list, with "" for each that is absent.
        """
        asset, year = of or self._asset, self._context.year or self.submission.declared_on.year
        doubts = [doubt] if isinstance(doubt, str) else doubt
        fingerprint = Fingerprint(year, (asset.id, kind, item, facts), doubts)
        agent, rulings = self.submission.agent.name, self._context.rulings
        ruling = ruling_on(fingerprint, agent, rulings)
        decision = ruling.decision if ruling else None
        claim = Claim(
            id=ruling.claim if ruling else fingerprint.id_for(agent),
            subject=asset.id,
            kind=kind,
            item=item,
            statement=statement,
            doubt=" ".join(filter(None, doubts)),
            source=at or asset.where(),
            decision=decision,
        )
        self.claims.append(claim)
        for remark in () if ruling else rulings_of_others(fingerprint, rulings):
            self.caveats.append(Caveat(code="other_agents_ruling", subject=asset.id, message=remark))
        if claim.doubt and not decision:
            self._doubts.append((claim, remedy or tr("An auditor must rule on it.")))
        if decision != "rejected":
            self.caveats.append(Caveat(code=kind, subject=asset.id, message=statement))
        return decision != "rejected"

    def is_accepted(self, kind: str) -> bool:
        """Whether an auditor accepted a claim of this kind that the rule has made."""
        return any(claim.kind == kind and claim.decision == "accepted" for claim in self.claims)

    def awaiting_a_ruling(self, outcome: Outcome) -> Outcome:
        """A doubted claim holds up any outcome that would let the agent through."""
        if not self._doubts or outcome.status in ("fail", "not_evaluated"):
            return outcome
        claim, remedy = self._doubts[0]
        self.source = claim.source
        return Outcome("not_evaluated", claim.doubt, remedy)

    def consult(self, rule_id: str, of: Asset | None = None, **declared: Figure) -> Result:
        """Another rule's result on this asset or another, as if it declared these figures."""
        asset = (of or self._asset).declaring(declared) if declared else of or self._asset
        if (found := self._context.consult(rule_id, asset)) is None:
            self.not_evaluated(
                tr("It rests on the rule {rule}, which is not loaded.", rule=rule_id),
                tr("Restore that rule in its pack."),
            )
        result, other = found
        # What it rests on, this rule rests on.
        self.steps += [step for step in other.steps if step not in (*self.steps, *other._own_margins)]
        self.claims += other.claims
        self.caveats += other.caveats
        self._doubts += other._doubts
        self.missing = other.missing
        return result

    def chart(self, chart: Chart) -> None:
        self.charts.append(chart)

    def shared(self, work: Callable[[Submission], T]) -> T:
        """`work(submission)`, done once however many rules ask."""
        if work not in self._context.memo:
            self._context.memo[work] = work(self.submission)
        result: T = self._context.memo[work]
        return result

    def passes(self, message: str, *, at: str = "", computed: Figures | None = None) -> Outcome:
        return self._ending(Outcome("pass", message), at, computed)

    def fails(self, message: str, remedy: str, *, at: str = "", computed: Figures | None = None) -> Outcome:
        return self._ending(Outcome("fail", message, remedy), at, computed)

    def warns(self, message: str, remedy: str, *, at: str = "", computed: Figures | None = None) -> Outcome:
        return self._ending(Outcome("warning", message, remedy), at, computed)

    def not_evaluated(self, message: str, remedy: str, *, at: str = "") -> NoReturn:
        raise Stop(self._ending(Outcome("not_evaluated", message, remedy), at, None))

    def _ending(self, outcome: Outcome, at: str, computed: Figures | None) -> Outcome:
        self.source = at or self.source
        self.computed = self.computed if computed is None else computed
        if outcome.status in ("fail", "warning") and self._gives_a_negative_volume():
            remedy = tr("The computed volume is negative. Correct the levels or volumes that it comes from.")
            return replace(outcome, remedy=remedy)
        return outcome

    def _gives_a_negative_volume(self) -> bool:
        """Whether the computed figure is a negative volume, which no remedy may tell the agent to declare."""
        value = figure(self.computed)
        return (
            self.unit == "hm3"
            and value is not None
            and min(value if isinstance(value, tuple) else [value]) < 0
        )

    def not_applicable(self, message: str) -> NoReturn:
        raise Stop(Outcome("not_applicable", message))

    def equals(self, expected: Figures, what: str, within: Tolerance = EXACT) -> Outcome:
        """Pass if the declared value is `expected`, which `what` describes. Months go one by one."""
        off = self._compare(expected, what, within, lambda value, limit: not within.allows(value, limit))
        if not off:
            return self.passes(tr("It equals {what}.", what=what))
        remedy = tr("Declare {value}, or correct the evidence.", value=self._computed_text())
        return self.fails(tr("It differs from {what}{gap}.", what=what, gap=gap_words(off)), remedy)

    def at_most(self, limit: Figures, what: str, within: Tolerance = EXACT) -> Outcome:
        off = self._compare(limit, what, within, within.exceeds)
        if not off:
            return self.passes(tr("It does not exceed {what}.", what=what))
        return self.fails(*beyond_limit(what, off, self._computed_text(), is_upper=True))

    def at_least(self, limit: Figures, what: str, within: Tolerance = EXACT) -> Outcome:
        off = self._compare(limit, what, within, within.falls_short)
        if not off:
            return self.passes(tr("It reaches {what}.", what=what))
        return self.fails(*beyond_limit(what, off, self._computed_text(), is_upper=False))

    def _compare(
        self, computed: Figures, what: str, within: Tolerance, is_out: Callable[[float, float], bool]
    ) -> Gap | None:
        """How far, or in which months, the declared value is out. None if it is not."""
        self.computed = computed = tuple(computed) if isinstance(computed, Iterable) else computed
        self.step(tr("Computed: {what}", what=what), computed, self.unit)
        declared = self.declared()
        if isinstance(declared, tuple):
            targets = computed if isinstance(computed, tuple) else (computed,) * 12
            months = list(map(is_out, declared, targets))
            return months if any(months) else None
        assert not isinstance(computed, tuple)
        if within != EXACT:
            self.step(tr("Tolerance (this tool's own)"), round(within.around(computed), 6), self.unit)
            self._own_margins.append(self.steps[-1])
        if not is_out(declared, computed):
            return None
        gap = abs(declared - computed)
        return f"{number(gap, 3 if gap >= 0.001 else 9)} {unit_shown(self.unit)}".strip()

    def _computed_text(self) -> str:
        """The figure to declare, written so that it can be typed back."""
        return quantity(figure(self.computed), self.unit, typeable)
