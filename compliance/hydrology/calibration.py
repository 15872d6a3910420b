"""Finding a runoff model's parameters by differential evolution."""

from collections.abc import Callable

import numpy as np

from compliance.hydrology.records import Floats
from compliance.hydrology.runoff import RunoffModel

GENERATIONS = 50
_CANDIDATES_A_PARAMETER = 10
# Nash-Sutcliffe alone trades volume for peaks, and volume is energy. Here a bias of 10 % costs 0.02 of it.
_BIAS_WEIGHT = 2
# It also ignores low flows, which size a plant. Here a duration curve that is 20 % out costs about 0.02.
_DURATION_WEIGHT = 0.5
# With two years of record, a parameter must cut the misfit by 7 % to stray 0.3 of its range from the usual.
# It fades with the square of the years: on a long record it would only cost the fit of the low flows.
_PENALTY_WEIGHT = 3
_STEPS_A_YEAR = {"D": 365.25, "M": 12}


def misfit(modelled_mm: Floats, observed_mm: Floats) -> Floats:
    """What the calibration minimises, for each row of `modelled_mm`. It has no unit, and 0 is a perfect fit.

    misfit = (1 − NSE) + 2 × b² + 0.5 × mean(ln²((M + t) ÷ (O + t)))

    NSE   the Nash-Sutcliffe efficiency
    b     the mean error ÷ the mean observed runoff
    M, O  the modelled and the observed runoff, each sorted into its duration curve, mm a step
    t     1 % of the mean observed runoff, mm a step

    The terms and their weights are ours. docs/dev/validation.md says what each guards.
    """
    errors, mean_mm = modelled_mm - observed_mm, observed_mm.mean()
    trickle_mm = mean_mm / 100  # so that a dry river has a logarithm
    ratios = (np.sort(modelled_mm) + trickle_mm) / (np.sort(observed_mm) + trickle_mm)
    return np.asarray(
        (errors**2).mean(axis=1) / observed_mm.var()
        + _BIAS_WEIGHT * (errors.mean(axis=1) / mean_mm) ** 2
        + _DURATION_WEIGHT * (np.log(ratios) ** 2).mean(axis=1)
    )


def squared_distance_from_usual(model: RunoffModel, positions: Floats) -> Floats:
    """Each candidate's squared distance from the usual values, with every range as one unit."""
    squares = (
        (row - p.position(p.usual)) ** 2
        for p, row in zip(model.parameters.values(), positions, strict=True)
        if p.usual is not None
    )
    return sum(squares, np.zeros(positions.shape[1]))


def calibrate(
    model: RunoffModel,
    rain_mm: Floats,
    pet_mm: Floats,
    observed_mm: Floats,
    seed: int,
    advance: Callable[[], object] = lambda: None,
) -> dict[str, float]:
    """The best parameters found. Steps observed as NaN are run but not scored.

    It minimises misfit × exp(3 × d² ÷ n²), a penalty of our own for unusual parameters.

    d  the distance from the usual values, with each parameter's range as one unit
    n  the length of the observed record, years
    """
    from scipy.optimize import differential_evolution

    seen = ~np.isnan(observed_mm)
    weight = _PENALTY_WEIGHT * (_STEPS_A_YEAR[model.step] / seen.sum()) ** 2

    def values(positions: Floats) -> dict[str, Floats]:
        return {key: p.at(row) for (key, p), row in zip(model.parameters.items(), positions, strict=True)}

    def generation(positions: Floats) -> Floats:
        modelled_mm = model.run(rain_mm, pet_mm, values(positions)).runoff_mm[seen]
        advance()
        # A factor and not a term: the closer the model can fit, the more the record is believed.
        penalty: Floats = np.exp(weight * squared_distance_from_usual(model, positions))
        return misfit(np.ascontiguousarray(modelled_mm.T), observed_mm[seen]) * penalty

    best = differential_evolution(
        generation,
        [(0, 1)] * len(model.parameters),
        maxiter=GENERATIONS - 1,  # the first generation is drawn at random
        popsize=_CANDIDATES_A_PARAMETER,
        mutation=(0.4, 0.8),
        recombination=0.9,
        tol=0,
        seed=seed,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    # Rounded, so that the figures people read and save are exactly the ones that run.
    return {key: float(f"{value:.4g}") for key, value in values(best.x).items()}
