"""What a rule works with: the values it needs, its working, and the ways it can end."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NoReturn, TypeVar

from compliance.core.chart import Chart
from compliance.engine.report import Caveat, Figure, Status, Step
from compliance.engine.tolerances import EXACT, Tolerance, Tolerances
from compliance.language import fold, listed, month_names, number, tr, typeable
from compliance.model import Asset, Node, Submission
from compliance.model.base import unit_of, unit_shown

T = TypeVar("T")
Figures = float | Iterable[float]

# What people type to get past a required text: a filler, or a sentence that says there is none.
_PLACEHOLDER = re.compile(
    r"\W*(n\W?[ad]|no|none|null|nan|x+|0|tbd|true|false|si|yes)?\W*"
    r"|\W*(pending|pendiente|ningun[oa]?|en (tramite|proceso|elaboracion)|(no|not|sin) [a-z]|por definir).*"
)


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
    memo: dict[object, Any] = field(default_factory=dict)


def is_stated(text: str | None) -> bool:
    """Whether a text says anything: "n/a", "pendiente" and "-" do not."""
    return text is not None and not _PLACEHOLDER.fullmatch(fold(text))


def asking_for(key: str, id: str) -> str:
    """The remedy for a missing value."""
    return tr("Give {key} for {id}.", key=key, id=id)


def figure(value: Figures | None) -> Figure:
    """Plain floats without binary noise, so that a report's bytes do not depend on the machine."""
    if value is None:
        return None
    values = [round(float(item), 9) + 0.0 for item in (value if isinstance(value, Iterable) else [value])]
    if not all(map(math.isfinite, values)):
        return None
    return tuple(values) if isinstance(value, Iterable) else values[0]


def quantity(value: Figure | str, unit: str = "", written: Callable[[float], str] = number) -> str:
    """A figure with its unit, in the active language. Twelve equal months are shown once."""
    if value is None or isinstance(value, str):
        return value or ""
    values = value if isinstance(value, tuple) else (value,)
    if len(values) == 12 and len(set(values)) == 1:
        values = values[:1]
    return f"{'; '.join(map(written, values))} {unit_shown(unit)}".strip()


class Case:
    """One rule applied to one asset."""

    def __init__(self, asset: Asset, checks: str | None, context: Context) -> None:
        self.submission = context.submission
        self.previous = context.previous
        self.tolerances = context.tolerances
        self.computed: Figures | None = None
        self.unit = unit_of(checks or "")
        self.source = asset.where_declared(checks) if checks else asset.where()
        self._asset, self._checks, self._memo = asset, checks or "", context.memo
        self._steps: list[Step] = []
        self._caveats: list[Caveat] = []
        self._charts: list[Chart] = []

    def need(self, read: Callable[[], T | None], of: str = "") -> T:
        """The value of `lambda: asset.some.field`, noted in the working. If None: not evaluated.

        `of` names the value's owner, where that is not the asset being checked.
        """
        root, owner, path = _trace(read)
        return self._needed(read(), root, owner, path, of)

    def declared(self) -> Any:
        """The value that the rule `checks`. Without it the rule is not evaluated."""
        block: Node = self._asset.declared  # type: ignore[attr-defined]
        return self._needed(getattr(block, self._checks), self._asset, block, ("declared", self._checks), "")

    def _needed(self, value: T | None, root: Node, owner: Node, path: tuple[str, ...], of: str) -> T:
        key = path[-1]
        label = owner.label(key) + (f" ({of})" if of else "")
        place = owner.where(key) or root.where()
        if (
            value is None
            or (isinstance(value, tuple) and not value)
            or (isinstance(value, str) and not is_stated(value))
        ):
            self.source = place or self.source
            self.not_evaluated(
                tr("Missing: {label}.", label=label),
                asking_for(".".join(path), of or self._asset.id),
            )
        numbers = isinstance(value, tuple) and isinstance(value[0], float)
        if isinstance(value, float | str) or numbers:
            label = tr("{label}, as declared", label=label) if "declared" in path else label
            self.step(label, value, unit_of(key), place)
        return value

    def step(self, label: str, value: T, unit: str = "", source: str | None = None) -> T:
        """Add a line to the working, and hand `value` back."""
        shown: Any = value
        step = Step(
            label=label, value=shown if isinstance(shown, str) else figure(shown), unit=unit, source=source
        )
        if step not in self._steps:
            self._steps.append(step)
        return value

    def caveat(self, code: str, message: str) -> None:
        """Put a remark beside the verdict."""
        self._caveats.append(Caveat(code=code, subject=self._asset.id, message=message))

    def chart(self, chart: Chart) -> None:
        self._charts.append(chart)

    def shared(self, work: Callable[[Submission], T]) -> T:
        """`work(submission)`, done once however many rules ask."""
        if work not in self._memo:
            self._memo[work] = work(self.submission)
        result: T = self._memo[work]
        return result

    def passes(self, message: str) -> Outcome:
        return Outcome("pass", message)

    def fails(self, message: str, remedy: str) -> Outcome:
        return Outcome("fail", message, remedy)

    def warns(self, message: str, remedy: str) -> Outcome:
        return Outcome("warning", message, remedy)

    def not_evaluated(self, message: str, remedy: str) -> NoReturn:
        raise Stop(Outcome("not_evaluated", message, remedy))

    def not_applicable(self, message: str) -> NoReturn:
        raise Stop(Outcome("not_applicable", message))

    def equals(self, expected: Figures, what: str, within: Tolerance = EXACT) -> Outcome:
        """Pass if the declared value is `expected`, which `what` describes. Months go one by one."""
        off = self._compare(expected, what, within, lambda value, limit: not within.allows(value, limit))
        if not off:
            return self.passes(tr("It equals {what}.", what=what))
        remedy = tr("Declare {value}, or correct the evidence.", value=self._computed_text())
        return self.fails(tr("It differs from {what}{gap}.", what=what, gap=off), remedy)

    def at_most(self, limit: Figures, what: str, within: Tolerance = EXACT) -> Outcome:
        off = self._compare(limit, what, within, within.exceeds)
        if not off:
            return self.passes(tr("It does not exceed {what}.", what=what))
        remedy = tr("Declare at most {value}, or correct the evidence.", value=self._computed_text())
        return self.fails(tr("It exceeds {what}{gap}.", what=what, gap=off), remedy)

    def at_least(self, limit: Figures, what: str, within: Tolerance = EXACT) -> Outcome:
        off = self._compare(limit, what, within, within.falls_short)
        if not off:
            return self.passes(tr("It reaches {what}.", what=what))
        remedy = tr("Declare at least {value}, or correct the evidence.", value=self._computed_text())
        return self.fails(tr("It falls short of {what}{gap}.", what=what, gap=off), remedy)

    def _compare(
        self, computed: Figures, what: str, within: Tolerance, is_out: Callable[[float, float], bool]
    ) -> str:
        """Words for how far, or in which months, the declared value is out. Empty if it is not."""
        self.computed = computed = tuple(computed) if isinstance(computed, Iterable) else computed
        self.step(tr("Computed: {what}", what=what), computed, self.unit)
        declared = self.declared()
        if isinstance(declared, tuple):
            targets = computed if isinstance(computed, tuple) else (computed,) * 12
            months = months_where(map(is_out, declared, targets))
            return tr(" in {months}", months=months) if months else ""
        assert not isinstance(computed, tuple)
        if within != EXACT:
            self.step(tr("Tolerance (this tool's own)"), round(within.around(computed), 6), self.unit)
        if not is_out(declared, computed):
            return ""
        gap = abs(declared - computed)
        return tr(" by {gap}", gap=f"{number(gap, 3 if gap >= 0.001 else 9)} {unit_shown(self.unit)}".strip())

    def _computed_text(self) -> str:
        """The figure to declare, written so that it can be typed back."""
        return quantity(figure(self.computed), self.unit, typeable)


def months_where(flags: Iterable[bool]) -> str:
    """The names of the months whose flag is set; empty if there are none."""
    names = [name for name, flag in zip(month_names(), flags, strict=True) if flag]
    return tr("every month") if len(names) == 12 else listed(names, 12)


def _trace(read: Callable[[], object]) -> tuple[Node, Node, tuple[str, ...]]:
    """The variable, the last block and the attribute names in `lambda: variable.block.field`.

    A lambda lets mypy check the field, and still tells us its name when its value is None.
    """
    path = read.__code__.co_names
    roots = [cell.cell_contents for cell in read.__closure__ or ()]
    if len(roots) != 1 or not isinstance(roots[0], Node) or not path:
        raise TypeError("need() takes `lambda: asset.field`, where `asset` is a local variable")
    owner = roots[0]
    for name in path[:-1]:
        owner = getattr(owner, name)
    return roots[0], owner, path
