"""What calls for action, merged so that a wrong figure is told once however many rules found it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from compliance.engine.report import STATUS_NAMES, Figure, Result


@dataclass(frozen=True)
class Fault:
    """All that was found against one figure, or all the results that one gap holds up."""

    results: tuple[Result, ...]  # the most telling first

    @property
    def lead(self) -> Result:
        return self.results[0]

    @property
    def further_words(self) -> list[str]:
        """What the other results add, each with its own fix if that is another."""
        told = [self.lead]
        for result in self.results[1:]:
            if not any(_repeats(result, earlier) for earlier in told):
                told.append(result)
        return [
            result.message if result.remedy == self.lead.remedy else f"{result.message} {result.remedy}"
            for result in told[1:]
        ]

    @property
    def is_only_a_gap(self) -> bool:
        return all(result.status == "not_evaluated" for result in self.results)

    @property
    def clauses(self) -> str:
        return "; ".join(dict.fromkeys(result.reference for result in self.results if result.reference))


def faults(results: Sequence[Result]) -> list[Fault]:
    """The results that call for action, grouped into faults: binding ones first, then the worst first.

    An advisory rule that only lacked its data is no fault.
    """
    wrong = {_topic(result) for result in results if result.status in ("fail", "warning")}
    groups: dict[object, list[Result]] = defaultdict(list)
    for result in filter(_calls_for_action, results):
        gap = (result.subject, result.message, result.remedy)
        groups[_topic(result) if _topic(result) in wrong else gap].append(result)
    found = [Fault(tuple(sorted(group, key=precedence))) for group in groups.values()]
    return sorted(found, key=lambda fault: severity(fault.lead))


def _topic(result: Result) -> tuple[str, str]:
    """The asset and its figure. A rule that checks no single figure stands for its own finding."""
    return result.subject, result.checks or result.message


def _calls_for_action(result: Result) -> bool:
    return result.status in ("fail", "warning") or (result.status == "not_evaluated" and result.binding)


def _repeats(result: Result, earlier: Result) -> bool:
    """Whether a result says what an earlier one did: in the same words, or as another pack's same figure."""
    if result.message == earlier.message:
        return True
    is_another_pack = result.rule.partition(".")[0] != earlier.rule.partition(".")[0]
    return is_another_pack and result.computed is not None and result.computed == earlier.computed


def severity(result: Result) -> tuple[bool, int]:
    """Sorts binding rules first, then the worst status."""
    return not result.binding, list(STATUS_NAMES).index(result.status)


def precedence(result: Result) -> tuple[bool, int, bool, float]:
    """Sorts by severity, then the widest failure or the closest pass."""
    gap = difference(result.declared, result.computed)
    room = -abs(gap or 0) if result.status == "fail" else abs(gap or 0)
    return *severity(result), gap is None, room


def difference(declared: Figure, computed: Figure) -> float | None:
    """Declared less computed. Of twelve months, that of the month where they differ most."""
    if declared is None or computed is None:
        return None
    first, second = _twelve(declared), _twelve(computed)
    if len(first) != len(second):
        return None
    widest = max((a - b for a, b in zip(first, second, strict=True)), key=abs)
    return round(widest, 9) + 0.0


def _twelve(value: float | tuple[float, ...]) -> Sequence[float]:
    return value if isinstance(value, tuple) else (value,) * 12
