"""One table under two assets, which counts the same water, storage or energy twice."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from compliance import Case, Chain, MinorSeries, Outcome, Plant, Reservoir, River, Submission, rule, tr
from compliance.kit import Asset, listed, tables

# Plants may share a river below them, a design or a plan. Every other kind of table is one asset's alone.
_MAY_BE_SHARED = ("tailwater_curve", "conversion_factor_curve", "energy_target_mwh")
_FLOWS = ("flows", "monthly_mean_m3s")
_RUN_MONTHS = 6  # no two gauges read the same for so long
_FEWEST_RUNS = 24
_LEAST_SHARED_RUNS = 0.8  # of the shorter record's


@dataclass(frozen=True, eq=False)
class _AssetTable:
    asset: Asset
    key: str
    keys: NDArray[Any]  # its times or levels
    values: NDArray[np.float64]

    @cached_property
    def runs(self) -> set[bytes]:
        """Each stretch of consecutive values, whatever its dates."""
        starts = range(len(self.values) - _RUN_MONTHS + 1)
        return {self.values[start : start + _RUN_MONTHS].tobytes() for start in starts}


@rule(
    "repeated_table",
    on=(Reservoir, Plant, Chain, River, MinorSeries),
    reading="We take two tables as copies if they differ only in rounding and in a few rows. Two series of "
    "flows are also copies if they are within {copy_pct} % of each other. A chain and its plants may share "
    "a meter, and plants may share a tailwater curve, a curve of the conversion factor or an energy target.",
)
def repeated_table(asset: Asset, case: Case) -> Outcome:
    """No table of an asset is also that of another."""
    if not any(table.asset.id == asset.id for table in case.shared(_tables)):
        case.not_applicable(tr("It has no table that must be its own."))
    copies = case.shared(_Copies(case.parameters["copy_pct"])).get(asset.id)
    if not copies:
        return case.passes(tr("No other asset has its tables."))
    sentences = (
        tr("{label}: the same table as that of {others}.", label=asset.label(key), others=listed(ids))
        for key, ids in copies.items()
    )
    return case.warns(
        " ".join(sentences),
        tr("Give each asset its own table, or remove the asset that is listed twice."),
        at=asset.where(next(iter(copies))),
    )


@dataclass(frozen=True)
class _Copies:
    """By asset and key, the other assets that have that table. `case.shared` works it out once."""

    flows_within_pct: float

    def __call__(self, submission: Submission) -> dict[str, dict[str, list[str]]]:
        found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for one, other in combinations(_tables(submission), 2):
            if (
                one.key == other.key
                and self._are_one(one, other)
                and not _share_a_meter(one, other, submission)
            ):
                found[one.asset.id][one.key].append(other.asset.id)
                found[other.asset.id][one.key].append(one.asset.id)
        return found

    def _are_one(self, one: _AssetTable, other: _AssetTable) -> bool:
        if np.array_equal(one.values, other.values) and np.array_equal(one.keys, other.keys):
            return True  # however short or flat
        if one.key == "flows" and _is_redated(one, other):
            return True
        within_pct = self.flows_within_pct if one.key in _FLOWS else 0
        return tables.is_copy(one.keys, one.values, other.keys, other.values, within_pct)


def _is_redated(one: _AssetTable, other: _AssetTable) -> bool:
    shorter = min(len(one.runs), len(other.runs))
    return len(one.runs & other.runs) >= max(_FEWEST_RUNS, _LEAST_SHARED_RUNS * shorter)


def _tables(submission: Submission) -> list[_AssetTable]:
    """Each by its first two columns. One of zeros adds nothing, and is left out."""
    found = [
        _AssetTable(owner, key, table.frame.iloc[:, 0].to_numpy(), table.frame.iloc[:, 1].to_numpy(float))
        for owner, key, _, table in submission.tables()
        if isinstance(owner, Asset) and key not in _MAY_BE_SHARED
    ]
    found += [
        _AssetTable(series, "monthly_mean_m3s", np.arange(12), np.array(series.monthly_mean_m3s))
        for series in submission.minor_series
        if series.monthly_mean_m3s
    ]
    return [table for table in found if table.values.any()]


def _share_a_meter(one: _AssetTable, other: _AssetTable, submission: Submission) -> bool:
    first, second = (submission.chain_of(table.asset) or table.asset for table in (one, other))
    return one.key == "metering" and first.id == second.id
