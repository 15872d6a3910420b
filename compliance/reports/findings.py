"""The body of the report: each asset, with its results in words and its pictures."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

from compliance.core.page import Listing
from compliance.engine.case import quantity
from compliance.engine.report import (
    STATUS_NAMES,
    AssetEntry,
    Figure,
    Report,
    Result,
    Status,
    Step,
    count_statuses,
)
from compliance.language import month_names, number, tr
from compliance.model.base import unit_shown
from compliance.model.submission import KINDS
from compliance.reports.charts import draw_chart
from compliance.reports.drawing import Picture
from compliance.reports.lettering import shortened
from compliance.reports.pictures import pictures_of

Row = tuple[str, str, str]  # a label, its place or clause, and a value
NAME_EM = 70  # a longer name is cut short; the JSON has all of it
_REPEATED_STEPS = 8
_NOUNS = {kind.block: kind.noun for kind in KINDS}


@dataclass(frozen=True)
class Badge:
    status: str
    name: str


@dataclass(frozen=True)
class Finding:
    anchor: str
    badge: Badge
    title: str
    message: str
    remedy: str
    origin: str  # the clause, the rule and the place in the agent's files
    declared: str = ""
    computed: str = ""
    steps: Sequence[Row] = ()
    held_up: Sequence[Row] = ()  # the requirements that one gap leaves unevaluated
    months: Sequence[Listing] = ()
    pictures: Sequence[Picture] = ()


@dataclass(frozen=True)
class Chapter:
    anchor: str
    name: str
    about: str
    badge: Badge  # its worst result
    tally: list[Badge]
    pictures: list[Picture]
    findings: list[Finding]
    skipped: list[tuple[str, str]]  # rules that do not apply, and why


def badge(status: Status) -> Badge:
    return Badge(status, tr(STATUS_NAMES[status]))


def tally(counts: Mapping[Status, int]) -> list[Badge]:
    """How many results have each status, leaving out those that do not apply."""
    return [
        Badge(status, f"{tr(STATUS_NAMES[status])}: {count}")
        for status, count in counts.items()
        if status != "not_applicable"
    ]


def name_of(asset: AssetEntry) -> str:
    return shortened(asset.name or asset.id, NAME_EM)


def title_of(result: Result) -> str:
    """A rule's title is a statement, which over a result that did not pass must not read as a fact."""
    return result.title if result.status == "pass" else tr("Criterion: {title}", title=result.title)


def anchor_of(index: int) -> str:
    """What links call the result at this index. Users' ids stay out of it."""
    return f"result-{index + 1}"


def dotted(*parts: str | None) -> str:
    return " · ".join(filter(None, parts))


def chapters(report: Report) -> list[Chapter]:
    by_asset: dict[str, dict[int, Result]] = defaultdict(dict)
    for index, result in enumerate(report.results):
        by_asset[result.subject][index] = result
    return [
        Chapter(
            anchor=f"asset-{place}",
            name=name_of(asset),
            about=dotted(tr(_NOUNS[asset.kind]), asset.id if asset.name else None),
            badge=badge(next(iter(counts))),
            tally=tally(counts),
            pictures=[
                *(pictures_of(asset.id, report.checked) if report.checked else []),
                *(draw_chart(c) for r in results.values() if r.status == "not_applicable" for c in r.charts),
            ],
            findings=list(_findings(results)),
            skipped=_skipped(results.values()),
        )
        for place, asset in enumerate(report.submission.assets, 1)
        if (counts := count_statuses((results := by_asset[asset.id]).values()))
    ]


def _findings(results: Mapping[int, Result]) -> Iterator[Finding]:
    """One for each result that applies, except that those held up by the same gap share one."""
    groups: dict[object, list[int]] = defaultdict(list)
    for index, result in results.items():
        if result.status == "not_evaluated" and result.computed is None and not result.charts:
            groups[result.message, result.remedy, result.binding].append(index)
        elif result.status != "not_applicable":
            groups[index].append(index)
    before = None
    for first, *others in groups.values():
        result = results[first]
        yield (
            _gap(first, [results[i] for i in (first, *others)]) if others else _finding(first, result, before)
        )
        before = None if others else result


def _gap(index: int, results: Sequence[Result]) -> Finding:
    first = results[0]
    return Finding(
        anchor=anchor_of(index),
        badge=badge(first.status),
        title=first.message,
        message=tr("Results held up: {count}", count=len(results)) + ".",
        remedy=first.remedy,
        origin=first.source,
        held_up=[(r.title, dotted(r.reference, r.rule), _declared(r)) for r in results],
    )


def _declared(result: Result) -> str:
    return "" if result.declared is None else f"{tr('Declared')}: {figure_text(result.declared, result.unit)}"


def _finding(index: int, result: Result, before: Result | None) -> Finding:
    steps = _steps(result, before)
    return Finding(
        anchor=anchor_of(index),
        badge=badge(result.status),
        title=title_of(result),
        declared=figure_text(result.declared, result.unit),
        computed=figure_text(result.computed, result.unit),
        message=result.message,
        remedy=result.remedy,
        origin=dotted(result.reference, result.rule, result.source),
        steps=steps,
        months=_months(result) if result.steps else (),
        pictures=[draw_chart(chart) for chart in result.charts],
    )


def _steps(result: Result, before: Result | None) -> list[Row]:
    """The working, less what is in sight: the declared value, and a long run from the result above."""
    pairs = zip(result.steps, before.steps if before else (), strict=False)
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
    rows, steps = [], result.steps
    if shared >= _REPEATED_STEPS:
        rows.append((tr("The first {count} steps are those of the result above.", count=shared), "", ""))
        steps = steps[shared:]
    return rows + [
        (step.label, step.source or "", figure_text(step.value, step.unit))
        for step in steps
        if not _is_the_declared_value(step, result)
    ]


def _is_the_declared_value(step: Step, result: Result) -> bool:
    """The same figure from the same place. One line may hold several, so the step must also name it."""
    same = (step.value, step.source) == (result.declared, result.source)
    return same and bool(result.parameter) and result.parameter in step.label


def figure_text(value: Figure | str, unit: str) -> str:
    """A figure with its unit. Months that differ are given as their range, and in full in a table."""
    if months := _by_month(value):
        return tr("{low} to {high}", low=number(min(months)), high=quantity(max(months), unit))
    return quantity(value, unit)


def _by_month(value: Figure | str) -> Sequence[float]:
    return value if isinstance(value, tuple) and len(value) == 12 and len(set(value)) > 1 else ()


def _months(result: Result) -> list[Listing]:
    """The figures that vary by month: the year in one table or, if they are wide, in several."""
    pair = [(tr("Declared"), result.declared, result.unit), (tr("Computed"), result.computed, result.unit)]
    shown = [(value, unit) for _, value, unit in pair]
    steps = [(s.label, s.value, s.unit) for s in result.steps if (s.value, s.unit) not in shown]
    rows = [
        [f"{label} ({unit_shown(unit)})" if unit else label, *map(number, months)]
        for label, value, unit in steps + pair
        if (months := _by_month(value))
    ]
    if not rows:
        return []
    widest = max(len(cell) for row in rows for cell in row[1:])
    count = 12 if widest <= 6 else 6 if widest <= 13 else 3
    return [
        Listing(
            "",
            ["", *month_names()[start : start + count]],
            [[row[0], *row[1:][start : start + count]] for row in rows],
        )
        for start in range(0, 12, count)
    ]


def _skipped(results: Iterable[Result]) -> list[tuple[str, str]]:
    rules: dict[str, list[str]] = defaultdict(list)
    for result in results:
        if result.status == "not_applicable":
            rules[result.message].append(result.rule)
    return [(", ".join(ids), reason) for reason, ids in rules.items()]
