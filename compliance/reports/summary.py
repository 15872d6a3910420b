"""The report's first page: the verdict with its caveats, each annex's status, and the fixes."""

from collections import defaultdict
from dataclasses import dataclass

from compliance.engine.report import STATUS_NAMES, Report, Result, Section, count_statuses
from compliance.language import listed, tr
from compliance.reports.findings import (
    Badge,
    anchor_of,
    badge,
    dotted,
    figure_text,
    subject_names,
    tally,
    title_of,
)
from compliance.reports.wording import assumptions, caveat_lines, verdict_name

_MOST_FIXES = 15


@dataclass(frozen=True)
class Line:
    title: str
    badge: Badge
    detail: str


@dataclass(frozen=True)
class Fix:
    anchor: str
    badge: Badge
    heading: str
    message: str
    remedy: str
    origin: str


@dataclass(frozen=True)
class Summary:
    verdict: Badge
    headline: str  # the verdict, for places that have no room for its caveats
    meaning: str
    tally: list[Badge]
    caveats: list[str]
    assumptions: list[str]
    binding: list[Line]
    advisory: list[Line]
    fixes: list[Fix]
    after_fixes: str


def summarise(report: Report) -> Summary:
    names = subject_names(report)
    counts = count_statuses(result for result in report.results if result.binding)
    verdict = verdict_name(report.verdict, [caveat.code for caveat in report.caveats])
    fixes = _fixes(report, names)
    after_fixes = "" if fixes else tr("The rules that were run found nothing to fix.")
    if len(fixes) > _MOST_FIXES:
        after_fixes = tr("And {count} more, each under its asset.", count=len(fixes) - _MOST_FIXES)
    return Summary(
        verdict=Badge(report.verdict, verdict),
        headline=tr("{verdict}, with caveats", verdict=verdict) if report.caveats else verdict,
        meaning=_meaning(report, "not_evaluated" in counts),
        tally=tally(counts),
        caveats=caveat_lines(report.caveats, names),
        assumptions=assumptions(report),
        binding=[_line(section) for section in report.sections if section.binding],
        advisory=[_line(section) for section in report.sections if not section.binding],
        fixes=fixes[:_MOST_FIXES],
        after_fixes=after_fixes,
    )


def _meaning(report: Report, has_gaps: bool) -> str:
    if report.verdict == "non_compliant":
        return tr("At least one binding rule fails.")
    if report.verdict == "compliant" and report.settings.only:
        return tr("Only some rules were run, and none of them fails. This says nothing of the others.")
    if report.verdict == "compliant":
        return tr("Each binding rule that was run and applies was evaluated, and none fails.")
    if has_gaps:
        return tr("No binding rule fails, but some could not be evaluated. This is not a pass.")
    return tr("No binding rule applied. This is not a pass.")


def _line(section: Section) -> Line:
    if section.status == "not_evaluated" and not section.counts:
        return Line(section.title, badge(section.status), tr("Left out of this run"))
    # Advice that lacked optional data must not hide a warning.
    status = "warning" if not section.binding and "warning" in section.counts else section.status
    return Line(section.title, badge(status), dotted(*(count.name for count in tally(section.counts))))


def _fixes(report: Report, names: dict[str, str]) -> list[Fix]:
    """The worst first. A gap is asked for once. In a long list, so is each rule's fault."""
    wanted = [
        (index, result)
        for index, result in enumerate(report.results)
        if result.status in ("fail", "warning") or (result.status == "not_evaluated" and result.binding)
    ]
    wanted.sort(key=lambda pair: (list(STATUS_NAMES).index(pair[1].status), not pair[1].binding))
    crowded = sum(result.status != "not_evaluated" for _, result in wanted) > _MOST_FIXES
    groups: dict[object, dict[int, Result]] = defaultdict(dict)
    for index, result in wanted:
        fault = (result.rule, result.status) if crowded else index
        groups[result.message if result.status == "not_evaluated" else fault][index] = result
    return [_fix(min(group), list(group.values()), names) for group in groups.values()]


def _fix(index: int, results: list[Result], names: dict[str, str]) -> Fix:
    """Several results are told by the first of them."""
    first = results[0]
    subjects = [names.get(id, id) for id in dict.fromkeys(result.subject for result in results)]
    topic, origin = first.parameter or title_of(first).rstrip("."), dotted(first.reference, first.source)
    figures = ((tr("Declared"), first.declared), (tr("Computed"), first.computed))
    words = [f"{label}: {figure_text(value, first.unit)}." for label, value in figures if value is not None]
    if first.status == "not_evaluated" and len(results) > 1:
        topic, origin, words = "", tr("Results held up: {count}", count=len(results)), []
    if len(subjects) > 1:
        words.insert(0, tr("For example, {name}.", name=subjects[0]))
    return Fix(
        anchor=anchor_of(index),
        badge=badge(first.status),
        heading=dotted(listed(subjects, 3), topic),
        message=" ".join([*words, first.message]),
        remedy=first.remedy,
        origin=origin,
    )
