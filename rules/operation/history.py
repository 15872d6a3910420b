"""Whether the declared figures explain what the reservoir really did."""

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Outcome, Reservoir, rule, tr
from compliance.kit import cascade, later

from ._months import when


@rule(
    "history_reproduced",
    on=Reservoir,
    reading=later(
        "We measure the error of the simulated levels as their root-mean-square difference from "
        "the recorded ones."
    ),
)
def history_reproduced(reservoir: Reservoir, case: Case) -> Outcome:
    """Replaying the recorded energy gives the recorded levels, to {history_error_pct} % of the range."""
    cascade.chart(reservoir, case)  # the pack's last rule on a reservoir
    if reservoir.recorded_levels is None:
        case.not_applicable(tr("It has no recorded levels."))
    found = cascade.replay(reservoir, case)
    fit = _fit(found.best_scale, found.best_efficiency, case)
    case.source, case.unit = reservoir.where("recorded_levels"), "m"
    case.chart(found.chart)
    misses_m = found.simulated_m - found.recorded_m
    error_m, bias_m = _note_errors(misses_m, found.recorded_m, case)
    case.computed = error_m
    percent = case.parameters["history_error_pct"]
    allowed_m = case.step(
        tr("{percent} % of the operating range", percent=percent), percent / 100 * found.range_m, "m"
    )
    message = tr(
        "The replay misses the recorded levels by {error:2} m, with a bias of {bias:2} m.",
        error=error_m,
        bias=bias_m,
    )
    if error_m <= allowed_m + case.tolerances.level.around(0):
        return case.passes(f"{message} {fit}")
    months = when(found.months[np.abs(misses_m) > allowed_m], case)
    off = tr("It is off by over {limit:2} m in {months}.", limit=allowed_m, months=months)
    return case.warns(
        f"{message} {off} {fit}",
        tr("Check the efficiency, the survey, the inflows and the losses."),
    )


def _note_errors(
    misses_m: NDArray[np.float64], recorded_m: NDArray[np.float64], case: Case
) -> tuple[float, float]:
    """Puts three scores in the working, and gives the first two. To judge by the first is our choice.

    RMSE = √mean(e²), in m
    bias = mean(e), in m
    NSE  = 1 − RMSE² ÷ variance(h), the Nash-Sutcliffe efficiency, with no unit

    e  `misses_m`: each simulated level less the recorded one, m
    h  `recorded_m`: the recorded levels, m
    """
    case.step(tr("Recorded levels compared"), float(len(misses_m)))
    error_m = case.step(tr("Root-mean-square error"), np.sqrt(np.mean(misses_m**2)), "m")
    bias_m = case.step(tr("Bias (simulated less recorded)"), misses_m.mean(), "m")
    variance = recorded_m.var()
    score = 1 - error_m**2 / variance if variance > 1e-12 else tr("undefined: the levels do not vary")
    case.step(tr("Nash-Sutcliffe efficiency"), score)
    return error_m, bias_m


def _fit(scale: float | None, efficiency: float | None, case: Case) -> str:
    """The efficiency that would fit, in words. A plant that runs on its factor gets a factor."""
    if scale is None:
        return tr("No plausible efficiency fits better.")
    if efficiency is not None:
        case.step(tr("Efficiency that would fit"), round(efficiency, 3))
        return tr("An efficiency of {efficiency} would fit best.", efficiency=efficiency)
    case.step(tr("Multiple of the efficiency or the factor that would fit"), scale)
    return tr("{scale} times the efficiency or the factor would fit best.", scale=scale)
