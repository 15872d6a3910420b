"""Where an imported SDDP case departs from a declaration.

The model is compared on its own terms: on its datum, at its five points, net of returns, and to the digits
that its fields hold. What it has no field for is no departure, and is listed apart.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from compliance.diff.sites import (
    LINKS,
    Side,
    curve_value,
    inflow_value,
    pair_sites,
    tables_left,
)
from compliance.diff.tables import NOISE, differ, moved_rows
from compliance.diff.values import (
    Change,
    ComparedValue,
    Comparison,
    change_between,
    is_figures,
    months_apart,
    values_of,
)
from compliance.diff.years import LIMITS, in_force
from compliance.engine.tolerances import standard_tolerances
from compliance.formats.sddp.columns import rounding
from compliance.formats.sddp.curves import curves_of, spans
from compliance.formats.sddp.layouts import NUMBER_WIDTH, PLANT, SCHEDULES, TABLES
from compliance.formats.sddp.sites import SddpSite
from compliance.hydraulics.curve import Curve
from compliance.language import listed, tr
from compliance.model import Submission

_LOW, _HIGH = "declared.min_technical_volume_hm3", "declared.max_technical_volume_hm3"
_USEFUL, _FLOOD = "declared.useful_volume_hm3", "declared.flood_volume_hm3"
_STORAGE = (_LOW, _HIGH, _USEFUL)
_LEVELS = {"declared.min_technical_level_m": _LOW, "declared.max_physical_level_m": _HIGH}
_SIZE = ("declared.net_capacity_mw", "declared.generation_arc_m3s")
# To SDDP a blank is a zero, so a model without one of these says that there is none.
_REQUIRED = {
    *_STORAGE,
    *_SIZE,
    *LIMITS,
    *LINKS,
    "conversion_factor_mw_per_m3s",
    "evaporation_mm",
    "min_outflow_m3s",
}
_IMPORTED = {
    *_REQUIRED,
    *_LEVELS,
    *(field for field, _, _ in TABLES.values()),
    *("id", "name", "draws_from", "efficiency", "tailwater_level_m", "initial_level_m", "from", "flows"),
    *("flows_to", "declared.demand_m3s", "regulation_over_one_day", "in_operation_since"),
    "centrally_dispatched",
}
_WIDTHS = {key: SCHEDULES[file].width for key, file in LIMITS.items()}
_WIDTHS["evaporation_mm"] = PLANT.by_key["evaporation_mm"][0].width
T = TypeVar("T")


def is_planning_model(submission: Submission) -> bool:
    """Every plant came from `import sddp`, and nothing has been added that SDDP could not hold."""
    if not (submission.plants and all("source" in (plant.sddp or {}) for plant in submission.plants)):
        return False
    keys = {key for asset in submission.assets for key in values_of(asset, asset)}
    return all(key in _IMPORTED or key.startswith("sddp.") for key in keys)


def compare_with_model(old: Submission, new: Submission, model: Literal["old", "new"]) -> Comparison:
    return _Comparer(old, new, model).run()


class _Comparer:
    """Its methods take the declaration's part first, whichever side it was given on."""

    def __init__(self, old: Submission, new: Submission, model: Literal["old", "new"]) -> None:
        self.result = Comparison(planning_model=model)
        self.model_is_new = model == "new"
        declaration, planning_model = (old, new) if self.model_is_new else (new, old)
        self.ours, self.theirs = Side(declaration), Side(planning_model)
        self.pairs = pair_sites(self.ours, self.theirs)
        self.renamed = {site.asset.id: other.asset.id for site, other in self.pairs.items()}

    def old_and_new(self, ours: T, theirs: T) -> tuple[T, T]:
        return (ours, theirs) if self.model_is_new else (theirs, ours)

    def run(self) -> Comparison:
        result, submission = self.result, self.ours.submission
        for site in self.ours.sites.all:
            if other := self.pairs.get(site):
                result.pairs.append(self.old_and_new(site.asset.id, other.asset.id))
                self.values(site, other)
                self.curves(site, other)
                self.inflows(site, other)
            else:
                result.differences.append(self.alone(site.asset, ours=True))
        held = {site.reservoir.id for site in self.ours.sites.all if site.reservoir}
        unheld = [reservoir for reservoir in submission.reservoirs if reservoir.id not in held]
        unheld_water = [
            asset
            for asset, outlet in (
                *((stream, stream.flows_to) for stream in (*submission.rivers, *submission.minor_series)),
                *((withdrawal, withdrawal.from_) for withdrawal in submission.withdrawals),
            )
            if not self.ours.sites.reached_by(outlet)
        ]
        for asset in (*unheld, *submission.chains, *unheld_water, *submission.conduits, *submission.pumps):
            result.not_compared.append(self.alone(asset, ours=True))
        paired = set(self.pairs.values())
        result.not_compared += [
            self.alone(s.asset, ours=False) for s in self.theirs.sites.all if s not in paired
        ]
        return result

    def alone(self, asset: Any, ours: bool) -> Change:
        if ours == self.model_is_new:
            return Change("removed", asset, old_source=asset.where())
        return Change("added", asset, new_source=asset.where())

    def add(
        self,
        site: SddpSite,
        ours: ComparedValue | None,
        theirs: ComparedValue | None,
        departs: bool,
        **more: Any,
    ) -> None:
        """The change goes by the declaration's asset, which is the one that its reader knows."""
        old, new = self.old_and_new(ours, theirs)
        change = change_between(old, new, **more)
        of_plant = theirs and theirs.owner and theirs.owner.block == "plants"
        owner = ours.owner if ours else site.asset if of_plant else site.reservoir or site.asset
        changes = self.result.differences if departs else self.result.not_compared
        changes.append(replace(change, owner=owner))

    def values(self, site: SddpSite, other: SddpSite) -> None:
        ours, theirs = self.ours.values(site), self.theirs.values(other)
        years = self.theirs.submission.declared_on.year, self.ours.submission.declared_on.year
        for key in ours | theirs:
            one, two, others = ours.get(key), theirs.get(key), list[int]()
            if two:
                two, others = in_force(two, other, *years)
            if one and two and not (agrees := self.agreement(one, two, ours, site)).all():
                self.add(site, one, two, departs=True, months=months_apart(agrees))
            elif not (one and two) and (value := one or two) and not _says_nothing(value):
                departs = key in _REQUIRED if one else self.binds_unasked(key, site, theirs)
                self.add(site, one, two, departs)
            elif others:
                details = (tr("The model holds other values in {years}.", years=listed(others)),)
                self.add(site, one, two, departs=bool(one) or key in LIMITS, details=details)

    def binds_unasked(self, key: str, site: SddpSite, theirs: Mapping[str, ComparedValue]) -> bool:
        """Whether the model departs by holding a value that the declaration lacks."""
        if site.is_anothers:  # it is listed for the topology, and need not give its figures
            return False
        if key in _STORAGE:
            return not site.reservoir and _USEFUL in theirs and bool(theirs[_USEFUL].content)
        if key in _SIZE:  # a list of reservoirs, such as PARATEC's, does not deny that they have plants
            return not site.plant and bool(self.ours.submission.plants)
        return key in LIMITS

    def agreement(
        self, one: ComparedValue, two: ComparedValue, ours: Mapping[str, ComparedValue], site: SddpSite
    ) -> np.ndarray:
        """Whether the two agree, for each of their figures."""
        if one.is_link:
            return np.array(self.renamed.get(one.content) == two.content)
        if one.content == two.content and is_figures(one.content):
            return np.array(True)
        if not (is_figures(one.content) and is_figures(two.content)) or np.size(one.content) != np.size(
            two.content
        ):
            return np.array(
                str(one.content).lower() == str(two.content).lower() or isinstance(one.content, dict)
            )
        return self._figures_agree(one, two, ours, site)

    def _figures_agree(
        self, one: ComparedValue, two: ComparedValue, ours: Mapping[str, ComparedValue], site: SddpSite
    ) -> np.ndarray:
        """To within what printing them in SDDP's fields may have rounded off."""
        key = one.key
        margin = rounding(one.content, _WIDTHS.get(key, NUMBER_WIDTH))
        volumes = [ours[part].content for part in (_LOW, _HIGH) if part in ours]
        if key in (_USEFUL, _FLOOD):  # differences of printed volumes
            margin = margin + sum(rounding(volume, NUMBER_WIDTH) for volume in volumes)
        if key == _FLOOD and volumes:  # what is printed is the storage that it leaves
            margin = margin + rounding(np.subtract(volumes[-1], one.content), _WIDTHS[key])
        allowed = [one.content]
        # The model has no field for these. They follow from its volumes, which were declared rounded.
        tolerance = standard_tolerances().volume
        if key == _USEFUL and volumes[1:] and tolerance.allows(volumes[1] - volumes[0], one.content):
            allowed.append(volumes[1] - volumes[0])
        if _LEVELS.get(key) in ours and (levels := curves_of(site).get("level_table")):
            volume_hm3 = ours[_LEVELS[key]].content
            level_m, slack_m = _at(levels, volume_hm3)
            margin = np.maximum(margin, slack_m)
            if tolerance.allows(float(np.interp(one.content, levels.y, levels.x)), volume_hm3):
                allowed.append(level_m)
        close = [np.isclose(each, two.content, rtol=NOISE, atol=margin + NOISE) for each in allowed]
        return np.array(np.any(close, axis=0))

    def curves(self, site: SddpSite, other: SddpSite) -> None:
        ours, theirs = curves_of(site), tables_left(other) | curves_of(other)
        for key, (field, x, y) in TABLES.items():
            one, two = (
                curve_value(each, field) if key in has else None
                for each, has in ((site, ours), (other, theirs))
            )
            at = [point for point in theirs[key].x if spans(ours[key], point, point)] if one and two else []
            if at:
                expected, margin = _at(ours[key], np.array(at))
                found = np.interp(at, theirs[key].x, theirs[key].y)
                self.rows(site, one, two, [{x: at, y: expected}, {x: at, y: found}], margin)
            elif one or two:
                is_lost = key == "seepage_table" and one and _seeps(site, ours[key])
                self.add(site, one, two, departs=bool((one and two) or is_lost))

    def inflows(self, site: SddpSite, other: SddpSite) -> None:
        ours, theirs = self.ours.inflow_m3s(site), self.theirs.modelled_inflow_m3s(other)
        if len(common := ours.index.intersection(theirs.index)):
            shared = [flows.reindex(common).to_numpy() for flows in (ours, theirs)]
            margin = self.theirs.inflow_rounding_m3s(other, common)
            columns = [{"month": common, "flow_m3s": flows_m3s} for flows_m3s in shared]
            self.rows(site, inflow_value(site), inflow_value(other), columns, margin)
        if len(ours) > len(common) and (rest := ours.drop(common)).any():
            self.add(site, inflow_value(site, rest), None, departs=False)
        if len(theirs) > len(common) and (rest := theirs.drop(common)).any():
            self.add(site, None, inflow_value(other, rest), departs=False)

    def rows(
        self, site: SddpSite, one: ComparedValue | None, two: ComparedValue | None, columns: Any, margin: Any
    ) -> None:
        """`columns` has each side's keys, which are the same, and then its figures."""
        (_, figures), (_, other_figures) = (side.values() for side in self.old_and_new(*columns))
        if not differ(figures, other_figures, margin).any():  # as in most, which then need no frame
            return
        old, new = map(pd.DataFrame, self.old_and_new(*columns))
        sides = self.old_and_new(tr("the declaration"), tr("the model"))
        if details := tuple(moved_rows(old, new, sides, margin)):
            self.add(site, one, two, departs=True, details=details)


def _says_nothing(value: ComparedValue) -> bool:
    """Whether a value is left out of the comparison: SDDP's own settings, and figures that print as zero."""
    if value.key.startswith("sddp."):
        return True
    margin = rounding(0, _WIDTHS.get(value.key, NUMBER_WIDTH))
    return (
        value.key in _REQUIRED and is_figures(value.content) and bool(np.abs(value.content).max() <= margin)
    )


def _seeps(site: SddpSite, curve: Curve) -> bool:
    """Whether the reservoir loses, when full, enough for SDDP's field to show it."""
    top_hm3 = site.reservoir and site.reservoir.declared.max_technical_volume_hm3
    return bool(np.interp(top_hm3 or curve.x[-1], curve.x, curve.y) > rounding(0, NUMBER_WIDTH))


def _at(curve: Curve, x: Any) -> tuple[Any, Any]:
    """The curve's value, and how far the printing of both coordinates could move it."""
    step = rounding(x, NUMBER_WIDTH)
    y, *around = np.interp([x, x - step, x + step], curve.x, curve.y)
    return y, rounding(y, NUMBER_WIDTH) + np.abs(np.array(around) - y).max(axis=0)
