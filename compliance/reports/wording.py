"""What the terminal, the report and an audit all say alike: the verdict, claims and assumptions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from compliance.engine.report import VERDICT_NAMES, Caveat, Claim, Report, Result
from compliance.language import later, tr

DECISION_NAMES = {"accepted": later("Accepted"), "rejected": later("Rejected")}


def verdict_name(verdict: str, caveat_codes: Iterable[str]) -> str:
    """A run of only some rules can show that a submission fails, but never that it complies."""
    if verdict == "compliant" and "only" in caveat_codes:
        return tr("The selected rules hold")
    return tr(VERDICT_NAMES[verdict])


def caveat_lines(caveats: Iterable[Caveat], names: Mapping[str, str]) -> list[str]:
    """Every caveat, after its assets' names or ids. One that holds for several assets is said once."""
    subjects: dict[str, list[str]] = defaultdict(list)
    for caveat in caveats:
        subjects[caveat.message] += [names.get(caveat.subject, caveat.subject)] if caveat.subject else []
    return [f"{', '.join(whose)}: {message}" if whose else message for message, whose in subjects.items()]


def awaits_a_ruling(claim: Claim) -> bool:
    return bool(claim.doubt) and claim.decision is None


def claim_state(claim: Claim) -> str:
    if claim.decision:
        return tr(DECISION_NAMES[claim.decision])
    return tr("Awaits a ruling") if claim.doubt else tr("Caveat only")


def is_advisory_gap(result: Result) -> bool:
    """Advice that lacked its data. It is counted, and never set out like a finding."""
    return result.status == "not_evaluated" and not result.binding


def assumptions(report: Report) -> list[str]:
    """What was assumed in reading the tables, where it could change the verdict and is not a caveat."""
    said = (f"{table.file}: {text}" for table in report.submission.tables for text in table.assumptions)
    caveats = {caveat.message for caveat in report.caveats}
    return [text for text in dict.fromkeys(said) if text not in caveats]
