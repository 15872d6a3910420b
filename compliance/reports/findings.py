"""The body of the report: each asset, with its results in words and its pictures."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

from compliance.core.dates import one_or_twelve
from compliance.core.page import Listing
from compliance.engine.figures import quantity
from compliance.engine.report import (
    STATUS_NAMES,
    AssetEntry,
    Figure,
    Report,
    Result,
    Status,
    count_statuses,
)
from compliance.language import month_names, number, tr
from compliance.model.base import unit_shown
from compliance.model.submission import KINDS
from compliance.reports.charts import draw_chart
from compliance.reports.drawing import Picture
from compliance.reports.lettering import shortened
from compliance.reports.pictures import pictures_of
from compliance.reports.wording import is_advisory_gap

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
    gaps: list[tuple[str, str]]  # advisory rules that lacked their data, and what it was
    gaps_line: str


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


def subject_names(report: Report) -> dict[str, str]:
    """By id. One that is not here is an asset of the previous declaration, and goes by its id."""
    return {asset.id: name_of(asset) for asset in report.submission.assets}


def title_of(result: Result) -> str:
    """The result's heading. Unless it passed, "Criterion:" goes first, or the title would read as a fact."""
    return result.title if result.status == "pass" else tr("Criterion: {title}", title=result.title)


def _anchor(index: int) -> str:
    """What links call the result at this index. Users' ids stay out of it."""
    return f"result-{index + 1}"


def dotted(*parts: str | None) -> str:
    return " · ".join(filter(None, parts))


def chapters(report: Report) -> list[Chapter]:
    by_asset: dict[str, dict[int, Result]] = defaultdict(dict)
    for index, result in enumerate(report.results):
        by_asset[result.subject][index] = result
    assets = {asset.id: asset for asset in report.submission.assets}
    return [
        _chapter(f"asset-{place}", id, assets.get(id), by_asset[id], report)
        for place, id in enumerate(assets | by_asset, 1)
        if id in by_asset
    ]


def _chapter(
    anchor: str, id: str, asset: AssetEntry | None, results: Mapping[int, Result], report: Report
) -> Chapter:
    """`asset` is None for one that only the previous declaration has."""
    gaps = [result for result in results.values() if _is_only_counted(result)]
    counts = count_statuses(result for result in results.values() if not is_advisory_gap(result))
    skipped = [result for result in results.values() if result.status == "not_applicable"]
    return Chapter(
        anchor=anchor,
        name=name_of(asset) if asset else shortened(id, NAME_EM),
        about=dotted(tr(_NOUNS[asset.kind]), asset.name and id)
        if asset
        else tr("Of the previous declaration"),
        badge=badge(next(iter(counts), "not_evaluated")),
        tally=tally(counts),
        pictures=[
            *(pictures_of(id, report.checked) if asset and report.checked else []),
            *(draw_chart(chart) for result in skipped for chart in result.charts),
        ],
        findings=list(_findings(results)),
        skipped=_by_reason(skipped),
        gaps=_by_reason(gaps),
        gaps_line=tr("Advisory checks not made, for want of data: {count}", count=len(gaps)),
    )


def _is_only_counted(result: Result) -> bool:
    return is_advisory_gap(result) and not result.charts


def _entries(results: Mapping[int, Result]) -> list[list[int]]:
    """One for each result that applies, except that an asset's results held up by one gap share one."""
    groups: dict[object, list[int]] = defaultdict(list)
    for index, result in results.items():
        if _is_only_counted(result):
            continue
        if result.status == "not_evaluated" and result.computed is None and not result.charts:
            groups[result.subject, result.message, result.remedy, result.binding].append(index)
        elif result.status != "not_applicable":
            groups[index].append(index)
    return list(groups.values())


def anchors(report: Report) -> dict[tuple[str, str], str]:
    """Where each result is set out, by its rule and asset."""
    results = dict(enumerate(report.results))
    return {
        (results[index].rule, results[index].subject): _anchor(entry[0])
        for entry in _entries(results)
        for index in entry
    }


def _findings(results: Mapping[int, Result]) -> Iterator[Finding]:
    before = None
    for first, *others in _entries(results):
        result = results[first]
        yield (
            _gap(first, [results[i] for i in (first, *others)]) if others else _finding(first, result, before)
        )
        before = None if others else result


def _gap(index: int, results: Sequence[Result]) -> Finding:
    first = results[0]
    return Finding(
        anchor=_anchor(index),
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
        anchor=_anchor(index),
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
    """The rows of the working, without the declared value or a long run of steps from the result above."""
    pairs = zip(result.steps, before.steps if before else (), strict=False)
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
    rows, steps = [], result.steps
    if shared >= _REPEATED_STEPS:
        rows.append((tr("The first {count} steps are those of the result above.", count=shared), "", ""))
        steps = steps[shared:]
    return rows + [
        (step.label, step.source or "", figure_text(step.value, step.unit))
        for step in steps
        if not step.declared
    ]


def figure_text(value: Figure | str, unit: str) -> str:
    """A figure with its unit. Months that differ are given as their range, and in full in a table."""
    if months := _by_month(value):
        return tr("{low} to {high}", low=number(min(months)), high=quantity(max(months), unit))
    return quantity(value, unit)


def _by_month(value: Figure | str) -> Sequence[float]:
    months = one_or_twelve(value) if isinstance(value, tuple) and len(value) == 12 else None
    return months if isinstance(months, list) else ()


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


def _by_reason(results: Iterable[Result]) -> list[tuple[str, str]]:
    rules: dict[str, list[str]] = defaultdict(list)
    for result in results:
        rules[result.message].append(result.rule)
    return [(", ".join(ids), reason) for reason, ids in rules.items()]
