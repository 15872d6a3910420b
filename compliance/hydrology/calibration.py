"""Finding a runoff model's parameters by differential evolution."""

from collections.abc import Callable

import numpy as np

from compliance.hydrology.records import Floats
from compliance.hydrology.runoff import Model

GENERATIONS = 50
_CANDIDATES_A_PARAMETER = 10
# Nash-Sutcliffe alone trades volume for peaks, and volume is energy. Here a bias of 10 % costs 0.02 of it.
_BIAS_WEIGHT = 2


def calibrate(
    model: Model,
    rain_mm: Floats,
    pet_mm: Floats,
    observed_mm: Floats,
    seed: int,
    advance: Callable[[], object] = lambda: None,
) -> dict[str, float]:
    """The best parameters found. Steps observed as NaN are run but not scored."""
    from scipy.optimize import differential_evolution

    seen = ~np.isnan(observed_mm)
    observed = observed_mm[seen, None]

    def values(positions: Floats) -> dict[str, Floats]:
        return {key: p.at(row) for (key, p), row in zip(model.parameters.items(), positions, strict=True)}

    def misfit(positions: Floats) -> Floats:
        errors = model.run(rain_mm, pet_mm, values(positions)).runoff_mm[seen] - observed
        advance()
        bias = errors.mean(axis=0) / observed.mean()
        return np.asarray((errors**2).mean(axis=0) / observed.var() + _BIAS_WEIGHT * bias**2)

    best = differential_evolution(
        misfit,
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
