"""What the official audit would hold against the figures on the forms."""

from compliance.engine.report import Result
from compliance.engine.rulebook import open_rulebook
from compliance.engine.run import run
from compliance.model import Submission


def discrepancies(submission: Submission) -> list[Result]:
    """The failures of the `creg071` pack, but for the ENFICC: an excess of that is no discrepancy."""
    for asset in (*submission.plants, *submission.chains):
        submission = submission.declaring(asset.id, {"enficc_kwh_per_day": None})
    results = run(submission, open_rulebook(["creg071"], bind=["creg071"])).results
    return [result for result in results if result.status == "fail"]
