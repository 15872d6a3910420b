"""Each plant's and chain's base ENFICC, for a report."""

from collections.abc import Sequence

from compliance.core.highs import noting_use
from compliance.engine.report import Claim, FirmEnergy, Interpretation, Report, Ruling
from compliance.engine.rulebook import Rulebook
from compliance.engine.run import run
from compliance.language import tr
from compliance.model import Chain, Plant, Submission
from compliance.model.links import plants_of
from compliance.problems import InputError
from compliance.studies.enficc.allowance import one_allowance
from compliance.studies.enficc.notes import OUR_READING
from compliance.studies.enficc.resource import Resource, resource_of

PACK = "creg071"


def run_with_firm_energy(
    submission: Submission,
    rulebook: Rulebook,
    previous: Submission | None = None,
    rulings: Sequence[Ruling] = (),
    year: int | None = None,
) -> Report:
    """A whole check. Its rules and its bases share one allowance of the solver's work."""
    with one_allowance():
        return _with_firm_energy(run(submission, rulebook, previous, rulings, year), submission)


def _with_firm_energy(report: Report, submission: Submission) -> Report:
    """The agent's own plants, then its chains, whichever rules were run."""
    assets: list[Plant | Chain] = [*submission.plants, *submission.chains]
    with noting_use() as use:
        entries = [_entry(asset, report.claims, submission) for asset in assets if asset.owner is None]
    tool = report.tool.model_copy(update={"solver": report.tool.solver or use.solver})
    readings = (*report.interpretations, *_whose_reading(entries, report))
    return report.model_copy(
        update={"firm_energy": tuple(entries), "tool": tool, "interpretations": readings}
    )


def _whose_reading(entries: Sequence[FirmEnergy], report: Report) -> list[Interpretation]:
    """The pack says it, unless its rules were left out."""
    unsaid = {pack.id for pack in report.rule_packs} - {reading.rule for reading in report.interpretations}
    if PACK in unsaid and any(entry.base_kwh_per_day is not None for entry in entries):
        return [Interpretation(rule=PACK, message=tr(OUR_READING))]
    return []


def _entry(asset: Plant | Chain, claims: Sequence[Claim], submission: Submission) -> FirmEnergy:
    base, missing = None, ""
    try:
        base = _as_ruled(asset, claims, submission).base_kwh_per_day
    except InputError as error:
        missing = error.problems[0].message
    return FirmEnergy(
        subject=asset.id,
        base_kwh_per_day=base,
        declared_kwh_per_day=asset.declared.enficc_kwh_per_day,
        missing=missing,
    )


def _as_ruled(asset: Plant | Chain, claims: Sequence[Claim], submission: Submission) -> Resource:
    """Without what an auditor rejected. A chain and its plants share their rulings, so that they add up."""
    whole = submission.chain_of(asset) or asset
    subjects = {whole.id, *(plant.id for plant in plants_of(whole, submission))}
    disbelieved = []
    for claim in claims:
        if claim.decision != "rejected" or claim.subject not in subjects:
            continue
        if claim.kind == "not_centrally_dispatched":
            submission = submission.declaring(claim.subject, {"centrally_dispatched": True})
        elif claim.kind in ("availability", "future_arc"):
            disbelieved.append(claim.item)
    return resource_of(submission, asset.id, without=disbelieved)
