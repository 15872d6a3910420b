"""Whether the declared figures explain what the reservoir really did."""

from compliance import Case, Outcome, Plant, Reservoir, rule, tr
from compliance.core.chart import Series
from compliance.language import later
from compliance.simulator.charts import level_chart
from compliance.simulator.replay import Replay, replay

from ._runs import chart_unjudged, model_for, simulating, when

ALLOWED_SHARE = 0.05  # of the operating range


@rule(
    "history_reproduced",
    on=Reservoir,
    reading=later("The miss between simulated and recorded levels is their root-mean-square difference."),
)
def history_reproduced(reservoir: Reservoir, case: Case) -> Outcome:
    """Replaying the recorded energy gives the recorded levels, to 5 % of the operating range."""
    chart_unjudged(reservoir, case)  # the pack's last rule on a reservoir
    if reservoir.recorded_levels is None:
        case.not_applicable(tr("It has no recorded levels."))
    model = model_for(reservoir, case)
    with simulating(case):
        found = replay(model, reservoir, reservoir.recorded_levels)
        fit = _fit(found, case)
    case.source, case.unit = reservoir.where("recorded_levels"), "m"
    months = found.trace.scenario.period.months
    recorded = Series(tr("Recorded level"), months[found.rows], found.recorded_m, "points")
    case.chart(
        level_chart(
            found.trace, reservoir.id, tr("Replay of the recorded energy at {id}", id=reservoir.id), recorded
        )
    )
    case.step(tr("Recorded levels compared"), float(len(found.rows)))
    case.computed = case.step(tr("Root-mean-square error"), found.rms_error_m, "m")
    case.step(tr("Bias (simulated less recorded)"), found.bias_m, "m")
    score = found.nash_sutcliffe
    case.step(
        tr("Nash-Sutcliffe efficiency"), tr("undefined: the levels do not vary") if score is None else score
    )
    allowed_m = case.step(tr("5 % of the operating range"), ALLOWED_SHARE * found.range_m, "m")
    message = tr(
        "The replay misses the recorded levels by {error:2} m, with a bias of {bias:2} m.",
        error=found.rms_error_m,
        bias=found.bias_m,
    )
    if found.rms_error_m <= allowed_m + case.tolerances.level.around(0):
        return case.passes(f"{message} {fit}")
    off = tr(
        "It is off by over {limit:2} m in {months}.",
        limit=allowed_m,
        months=when(found.trace, found.off_by(allowed_m), case),
    )
    return case.warns(
        f"{message} {off} {fit}",
        tr("Check the efficiency, the survey, the inflows and the losses."),
    )


def _fit(found: Replay, case: Case) -> str:
    """The efficiency that would fit, in words. A plant that runs on its factor gets a factor."""
    plants = [plant for plant in found.store.plants if plant.generates]
    if not plants or (scale := found.best_scale()) is None:
        return tr("No plausible efficiency fits better.")
    (first, *others) = plants
    if not others and first.tailwater_m is not None:
        efficiency = scale * (case.submission.get(Plant, first.id).efficiency or 0.0)
        case.step(tr("Efficiency that would fit"), round(efficiency, 3))
        return tr("An efficiency of {efficiency} would fit best.", efficiency=efficiency)
    case.step(tr("Multiple of the efficiency or the factor that would fit"), scale)
    return tr("{scale} times the efficiency or the factor would fit best.", scale=scale)
