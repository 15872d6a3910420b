"""Each plant's and chain's base ENFICC, for a report."""

from compliance.core.highs import noting_use
from compliance.engine.report import FirmEnergy, Report
from compliance.model import Chain, Plant, Submission
from compliance.problems import InputError
from compliance.studies.enficc.resource import resource_of


def with_firm_energy(report: Report, submission: Submission) -> Report:
    """The agent's own plants, then its chains, whichever rules were run."""
    # Where the rule worked a base out, that one also heeds an auditor's rulings.
    judged = {result.subject: result.computed for result in report.results if result.rule == "creg071.enficc"}
    assets: list[Plant | Chain] = [*submission.plants, *submission.chains]
    with noting_use() as use:
        entries = [_entry(asset, judged.get(asset.id), submission) for asset in assets if asset.owner is None]
    tool = report.tool.model_copy(update={"solver": report.tool.solver or use.solver})
    return report.model_copy(update={"firm_energy": tuple(entries), "tool": tool})


def _entry(asset: Plant | Chain, judged: object, submission: Submission) -> FirmEnergy:
    base, missing = None, ""
    try:
        base = (
            int(judged) if isinstance(judged, float) else resource_of(submission, asset.id).base_kwh_per_day
        )
    except InputError as error:
        missing = error.problems[0].message
    return FirmEnergy(
        subject=asset.id,
        base_kwh_per_day=base,
        declared_kwh_per_day=asset.declared.enficc_kwh_per_day,
        missing=missing,
    )
