"""The report's first page: the verdict with its caveats, firm energy, the fixes, and each annex's status."""

from collections import defaultdict
from dataclasses import dataclass

from compliance.engine.report import Report, Section, count_statuses
from compliance.language import listed, tr
from compliance.reports.faults import Fault, faults
from compliance.reports.findings import (
    Badge,
    anchors,
    badge,
    dotted,
    figure_text,
    subject_names,
    tally,
    title_of,
)
from compliance.reports.firm_energy import FirmEnergyTable, firm_energy_table
from compliance.reports.wording import assumptions, caveat_lines, verdict_name

_MOST_FIXES = 15


@dataclass(frozen=True)
class Line:
    title: str
    badge: Badge
    detail: str
    left_out: bool = False


@dataclass(frozen=True)
class Fix:
    anchor: str
    badge: Badge
    heading: str
    message: str
    remedy: str
    further: list[str]  # what other rules add about the same figure
    origin: str


@dataclass(frozen=True)
class Summary:
    verdict: Badge
    headline: str  # the verdict, for places that have no room for its caveats
    meaning: str
    tally: list[Badge]
    caveats: list[str]
    assumptions: list[str]
    firm_energy: FirmEnergyTable
    binding: list[Line]
    advisory: list[Line]
    inapplicable: str  # the annexes and packs that do not apply, in one line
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
    applicable = [section for section in report.sections if section.status != "not_applicable"]
    return Summary(
        verdict=Badge(report.verdict, verdict),
        headline=tr("{verdict}, with caveats", verdict=verdict) if report.caveats else verdict,
        meaning=_meaning(report, "not_evaluated" in counts),
        tally=tally(counts),
        caveats=caveat_lines(report.caveats, names),
        assumptions=assumptions(report),
        firm_energy=firm_energy_table(report.firm_energy, names),
        binding=[_line(section) for section in applicable if section.binding],
        advisory=[_line(section) for section in applicable if not section.binding],
        inapplicable="; ".join(s.title for s in report.sections if s.status == "not_applicable"),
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
        return Line(section.title, badge(section.status), tr("Left out of this run"), left_out=True)
    # Advice that lacked optional data must not hide a warning.
    status = "warning" if not section.binding and "warning" in section.counts else section.status
    return Line(section.title, badge(status), dotted(*(count.name for count in tally(section.counts))))


def _fixes(report: Report, names: dict[str, str]) -> list[Fix]:
    """The list of fixes. A missing value that several assets share is listed once.

    If the list would be long, the faults that one rule found on several assets are listed once too.
    """
    found = faults(report.results)
    crowded = sum(not fault.is_only_a_gap for fault in found) > _MOST_FIXES
    groups: dict[object, list[Fault]] = defaultdict(list)
    for place, fault in enumerate(found):
        if fault.is_only_a_gap:
            groups[fault.lead.message].append(fault)
        elif crowded:
            groups[fault.lead.rule, fault.lead.status].append(fault)
        else:
            groups[place].append(fault)
    links = anchors(report)
    return [_fix(group, links, names) for group in groups.values()]


def _fix(alike: list[Fault], links: dict[tuple[str, str], str], names: dict[str, str]) -> Fix:
    """The faults of several assets are told by the first of them."""
    fault, lead = alike[0], alike[0].lead
    subjects = [names.get(id, id) for id in dict.fromkeys(each.lead.subject for each in alike)]
    topic, origin = lead.parameter or title_of(lead).rstrip("."), dotted(fault.clauses, lead.source)
    figures = ((tr("Declared"), lead.declared), (tr("Computed"), lead.computed))
    words = [f"{label}: {figure_text(value, lead.unit)}." for label, value in figures if value is not None]
    count = sum(len(each.results) for each in alike)
    if fault.is_only_a_gap:
        topic = lead.parameter  # the message names what is missing
    if fault.is_only_a_gap and count > 1:
        topic, origin, words = "", tr("Results held up: {count}", count=count), []
    if len(subjects) > 1:
        words.insert(0, tr("For example, {name}.", name=subjects[0]))
    return Fix(
        anchor=links[lead.rule, lead.subject],
        badge=badge(lead.status),
        heading=dotted(listed(subjects, 3), topic),
        message=" ".join([*words, lead.message]),
        remedy=lead.remedy,
        further=fault.further_words,
        origin=origin,
    )
