"""What the study takes from the rules of `creg071`, so that the two cannot disagree."""

from collections.abc import Callable, Iterable, Iterator

from compliance.engine.judge import Judge
from compliance.engine.report import Result
from compliance.engine.rulebook import open_rulebook
from compliance.model import Asset, Submission

ENFICC = "enficc_kwh_per_day"


def replaced_by_the_base(assets: Iterable[Asset], submission: Submission) -> frozenset[str]:
    """The ids of those whose declared ENFICC art. 35 does not allow."""
    results = _results(assets, submission, lambda key: key == ENFICC)
    return frozenset(result.subject for result in results if result.status == "fail")


def without_evidence(assets: Iterable[Asset], submission: Submission) -> list[Result]:
    """A result for each declared figure that the audit could not check."""
    results = _results(assets, submission, lambda key: key != ENFICC)
    unchecked = (r for r in results if r.status == "not_evaluated" and r.declared is not None)
    return list({(result.subject, result.checks): result for result in unchecked}.values())


def _results(
    assets: Iterable[Asset], submission: Submission, wanted: Callable[[str], bool]
) -> Iterator[Result]:
    rulebook = open_rulebook(["creg071"], bind=["creg071"])
    judge = Judge(submission, rulebook.tolerances, rulebook=rulebook)
    for asset in assets:
        for pack, rule in rulebook.rules():
            if isinstance(asset, rule.on) and rule.checks and wanted(rule.checks):
                yield judge.apply(pack, rule, asset).result
