"""How often the `hydrology` pack warns on sound records, and how often it finds a step or a wild value.

python benchmarks/hydrology.py [TRIALS]

The records are generated. Each row of the output is TRIALS submissions (default 1000), judged by the pack's
own statistics and parameters. No table is written or read.
"""

import sys
import tomllib
from pathlib import Path

import compliance_rules.hydrology
import numpy as np
from compliance_rules.hydrology import _homogeneity as homogeneity
from compliance_rules.hydrology import _regional as regional
from compliance_rules.hydrology._years import Floats, complete_years

from compliance.kit import inflows

PARAMETERS = Path(compliance_rules.hydrology.__file__).with_name("parameters.toml")
GIVEN = {name: entry["value"] for name, entry in tomllib.loads(PARAMETERS.read_text("utf-8")).items()}
RULES = ("trend", "jump", "double_mass", "wild_values")
GOAL_ALARMS, GOAL_FOUND = 0.2, 0.8


def region(
    random: np.random.Generator,
    rivers: int = 5,
    years: int = 40,
    persistence: float = 0.3,
    shared: float = 0.0,
    scatter: float = 0.2,
    shape: str = "lognormal",
    monthly_scatter: float = 0.15,
) -> Floats:
    """Monthly flows with two wet seasons, a row for each river. `shared` is their correlation."""
    z = random.normal(size=(rivers + 1, years))
    for year in range(1, years):
        z[:, year] = persistence * z[:, year - 1] + (1 - persistence**2) ** 0.5 * z[:, year]
    z = scatter * (shared**0.5 * z[0] + (1 - shared) ** 0.5 * z[1:])
    levels = np.exp(z) if shape == "lognormal" else np.maximum(1 + z, 0.05)
    angle = np.arange(12 * years) * np.pi / 6
    season = 1 + 0.4 * np.sin(angle) + 0.3 * np.sin(2 * angle)
    return levels.repeat(12, axis=1) * season * random.lognormal(0, monthly_scatter, (rivers, 12 * years))


def warnings(flows_m3s: Floats) -> np.ndarray:
    """Whether each of `RULES` warns: a row for each river."""

    def standard(rule: str) -> homogeneity.Standard:
        return homogeneity.Standard.among(len(flows_m3s), GIVEN[f"{rule}_alarms_pct"], GIVEN)

    months = np.datetime64("1961-01") + np.arange(flows_m3s.shape[1])
    records = {str(row): complete_years(months, flows) for row, flows in enumerate(flows_m3s)}
    limits = regional.Limits(standard("double_mass"), GIVEN["min_years"], GIVEN["min_slope_change_pct"])
    curves = regional.double_mass(records, limits)
    return np.array(
        [
            (
                homogeneity.linear_trend(annual.years, annual.means_m3s, standard("trend")).t.significant,
                homogeneity.find_break(annual.years, annual.means_m3s, standard("jump")).k.significant,
                id in curves and curves[id].breaks,
                bool(inflows.wild_rows(months, flows)),
            )
            for (id, annual), flows in zip(records.items(), flows_m3s, strict=True)
        ]
    )


def false_alarms(trials: int, **kind: object) -> float:
    random = np.random.default_rng(0)
    warned = np.array([warnings(region(random, **kind)).any(axis=0) for _ in range(trials)])
    return _row(kind, warned)


def steps_found(trials: int, factor: float = 1.4, after_years: int = 20, **kind: object) -> float:
    """Of the first river's warnings alone."""
    random, warned = np.random.default_rng(1), []
    for _ in range(trials):
        flows_m3s = region(random, **kind)
        flows_m3s[0, 12 * after_years :] *= factor
        warned.append(warnings(flows_m3s)[0])
    return _row({"factor": factor, "after_years": after_years, **kind}, np.array(warned))


def slips_found(trials: int, factor: float, monthly_scatter: float) -> float:
    random, found = np.random.default_rng(2), 0
    months = np.datetime64("1961-01") + np.arange(480)
    for flows_m3s in region(random, trials, monthly_scatter=monthly_scatter):
        flows_m3s[row := random.integers(480)] *= factor
        found += inflows.wild_rows(months, flows_m3s) == [row]
    return found / trials


def _row(kind: dict[str, object], warned: np.ndarray) -> float:
    shares = [warned.any(axis=1).mean(), *warned.mean(axis=0)]
    print(*(f"{share:11.1%}" for share in shares), "", *(f"{k}={v}" for k, v in kind.items()), flush=True)
    return float(shares[0])


def main() -> int:
    trials = int(sys.argv[1]) if sys.argv[1:] else 1000
    print(*(f"{name:>11}" for name in ("any", *RULES)))
    print(f"Sound submissions with a warning (goal: at most {GOAL_ALARMS:.0%})")
    kinds = [{"years": years, "shared": shared} for years in (20, 40, 60) for shared in (0, 0.8)]
    kinds += [
        {"shape": "normal"},
        {"shape": "normal", "shared": 0.5},
        {"scatter": 0.4, "monthly_scatter": 0.5},
    ]
    kinds += [{"persistence": 0}, {"rivers": 1}, {"rivers": 2}, {"rivers": 15}]
    alarms = [false_alarms(trials, **kind) for kind in kinds]
    print(f"Steps found (goal: at least {GOAL_FOUND:.0%})")
    kinds = [{}, {"scatter": 0.15}, {"shape": "normal"}, {"factor": 0.6}, {"shared": 0.8}, {"rivers": 1}]
    found = [steps_found(trials, **kind) for kind in kinds]
    print("Harder cases, with no goal: stronger persistence in sound rivers, and then steps")
    false_alarms(trials, persistence=0.5)
    for kind in ({"scatter": 0.25}, {"scatter": 0.25, "shared": 0.8}, {"after_years": 10}):
        steps_found(trials, **kind)
    for scatter in (0.15, 0.3):
        shares = (
            f"x{factor:g} {slips_found(trials, factor, scatter):.0%}" for factor in (10, 100, 0.01, 0.001)
        )
        print(f"One wild month found, with monthly scatter of {scatter:.0%}:", ", ".join(shares))
    return 0 if max(alarms) <= GOAL_ALARMS and min(found) >= GOAL_FOUND else 1


if __name__ == "__main__":
    sys.exit(main())
